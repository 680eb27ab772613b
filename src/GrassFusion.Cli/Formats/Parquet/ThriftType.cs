namespace GrassFusion.Cli.Formats.Parquet;

/// <summary>
/// The types of Thrift's compact protocol, by their codes. A field of <see cref="True"/> or <see cref="False"/> has no
/// further bytes.
/// </summary>
internal enum ThriftType
{
    Stop,
    True,
    False,
    Byte,
    Int16,
    Int32,
    Int64,
    Double,
    Binary,
    List,
    Set,
    Map,
    Struct,
}
