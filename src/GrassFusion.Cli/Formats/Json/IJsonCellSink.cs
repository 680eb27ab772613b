using GrassFusion.Cli.Formats.Tables;

namespace GrassFusion.Cli.Formats.Json;

/// <summary>Takes the cells of one JSON record.</summary>
internal interface IJsonCellSink
{
    /// <summary>A member of the record, or of its <c>values</c> object.</summary>
    void Member(ReadOnlySpan<byte> key, bool inValues, Cell cell);

    /// <summary>A nested object or array, whose members come next under longer keys.</summary>
    void Parent(ReadOnlySpan<byte> key)
    {
    }

    /// <summary>An item of the record's array of values.</summary>
    void Item(int index, Cell cell);
}
