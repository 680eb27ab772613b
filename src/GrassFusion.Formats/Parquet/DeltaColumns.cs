using Parquet;
using Parquet.Meta;
using Parquet.Schema;
using StoredType = Parquet.Meta.Type;

namespace GrassFusion.Formats.Parquet;

/// <summary>
/// Writers of Parquet's second version store dates and decimals as differences, which Parquet.Net decodes only for whole numbers.
/// Such a column is therefore read as the whole numbers that it is made of.
/// </summary>
internal static class DeltaColumns
{
    public static bool Applies(ParquetRowGroupReader group, DataField field) =>
        (field.ClrType == typeof(DateTime) || field.ClrType == typeof(DateOnly) || field.ClrType == typeof(decimal))
        && group.GetMetadata(field)?.MetaData is { Type: StoredType.INT32 or StoredType.INT64 } column
        && column.Encodings.Contains(Encoding.DELTA_BINARY_PACKED);

    public static DataField AsWholeNumbers(DataField field)
    {
        bool isLong = field.SchemaElement!.Type == StoredType.INT64;

        // The library reads only fields that belong to a schema.
        return new ParquetSchema(new DataField(field.Name, isLong ? typeof(long) : typeof(int), field.IsNullable)).DataFields[0];
    }

    public static object? ValueOf(long? stored, DataField field) => stored is not { } count ? null : field.SchemaElement switch
    {
        { } decimals when field.ClrType == typeof(decimal) => count * new decimal(1, 0, 0, isNegative: false, (byte)(decimals.Scale ?? 0)),
        { Type: StoredType.INT32 } => DateOnly.FromDateTime(DateTime.UnixEpoch.AddDays(count)),
        { LogicalType.TIMESTAMP.Unit.NANOS: not null } => DateTime.UnixEpoch.AddTicks(count / TimeSpan.NanosecondsPerTick),
        { LogicalType.TIMESTAMP.Unit.MILLIS: not null } or { ConvertedType: ConvertedType.TIMESTAMP_MILLIS } => DateTime.UnixEpoch.AddTicks(count * TimeSpan.TicksPerMillisecond),
        _ => DateTime.UnixEpoch.AddTicks(count * TimeSpan.TicksPerMicrosecond),
    };
}
