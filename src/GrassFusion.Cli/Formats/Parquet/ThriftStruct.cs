namespace GrassFusion.Cli.Formats.Parquet;

/// <summary>A struct's whole numbers, booleans as 1 and 0, and inner structs, by the numbers of their fields.</summary>
internal sealed class ThriftStruct
{
    public Dictionary<int, long> Numbers { get; } = [];

    public Dictionary<int, ThriftStruct> Structs { get; } = [];
}
