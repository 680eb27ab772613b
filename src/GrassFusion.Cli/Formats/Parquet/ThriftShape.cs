namespace GrassFusion.Cli.Formats.Parquet;

/// <summary>What Parquet's footer and page headers are made of, as the format's parquet.thrift declares it.</summary>
/// <param name="Type">
/// The type. <see cref="ThriftType.Int64"/> stands for all integers of varying length, and
/// <see cref="ThriftType.True"/> for both booleans.
/// </param>
/// <param name="Parts">A list's item, or a struct's fields from the one numbered 1.</param>
internal sealed record ThriftShape(ThriftType Type, params ThriftShape[] Parts)
{
    private static readonly ThriftShape Bool = new(ThriftType.True), Byte = new(ThriftType.Byte),
        Int = new(ThriftType.Int64);
    private static readonly ThriftShape Real = new(ThriftType.Double), Text = new(ThriftType.Binary), Empty = Struct();
    private static readonly ThriftShape KeyValues = List(Struct(Text, Text));
    private static readonly ThriftShape Statistics = Struct(Text, Text, Int, Int, Text, Text, Bool, Bool);
    private static readonly ThriftShape Time = Struct(Bool, Struct(Empty, Empty, Empty));

    private static readonly ThriftShape LogicalType = Struct(
        Empty, Empty, Empty, Empty, Struct(Int, Int), Empty, Time, Time, Empty, Struct(Byte, Bool), Empty, Empty, Empty,
        Empty, Empty, Struct(Byte), Struct(Text), Struct(Text, Int));

    private static readonly ThriftShape SchemaElement = Struct(
        Int, Int, Int, Text, Int, Int, Int, Int, Int, LogicalType);
    private static readonly ThriftShape SizeStatistics = Struct(Int, List(Int), List(Int));
    private static readonly ThriftShape GeospatialStatistics = Struct(
        Struct(Real, Real, Real, Real, Real, Real, Real, Real), List(Int));

    private static readonly ThriftShape ColumnMetaData = Struct(
        Int, List(Int), List(Text), Int, Int, Int, Int, KeyValues, Int, Int, Int, Statistics,
        List(Struct(Int, Int, Int)), Int, Int, SizeStatistics, GeospatialStatistics);

    private static readonly ThriftShape ColumnChunk = Struct(
        Text, Int, ColumnMetaData, Int, Int, Int, Int, Struct(Empty, Struct(List(Text), Text)), Text);
    private static readonly ThriftShape RowGroup = Struct(
        List(ColumnChunk), Int, Int, List(Struct(Int, Bool, Bool)), Int, Int, Int);
    private static readonly ThriftShape Cipher = Struct(Text, Text, Bool);

    public static ThriftShape FileMetaData { get; } = Struct(
        Int,
        List(SchemaElement),
        Int,
        List(RowGroup),
        KeyValues,
        Text,
        List(Struct(Empty)),
        Struct(Cipher, Cipher),
        Text);

    public static ThriftShape PageHeader { get; } = Struct(
        Int, Int, Int, Int, Struct(Int, Int, Int, Int, Statistics), Empty, Struct(Int, Int, Bool),
        Struct(Int, Int, Int, Int, Int, Int, Bool, Statistics));

    public bool Allows(ThriftType type) => Type == type switch
    {
        ThriftType.False => ThriftType.True,
        ThriftType.Int16 or ThriftType.Int32 => ThriftType.Int64,
        _ => type,
    };

    private static ThriftShape Struct(params ThriftShape[] fields) => new(ThriftType.Struct, fields);

    private static ThriftShape List(ThriftShape item) => new(ThriftType.List, item);
}
