using System.Globalization;
using System.Numerics;
using System.Text.Unicode;
using GrassFusion.Cli.Formats.Tables;
using Parquet.Meta;
using static System.Buffers.Binary.BinaryPrimitives;
using StoredType = Parquet.Meta.Type;

namespace GrassFusion.Cli.Formats.Parquet;

/// <summary>What a column's stored values mean.</summary>
/// <param name="Store">Makes a cell of a value in its plain encoding.</param>
/// <param name="IsNumber">Whether the cells are numbers.</param>
/// <param name="Kind">Only dates are certain. Numbers and strings are judged as in any table.</param>
internal sealed record ParquetType(
    Func<ReadOnlySpan<byte>, TableChunk, Cell> Store, bool IsNumber = false, ColumnKind? Kind = null)
{
    // The widest decimal has 76 digits in 32 bytes.
    private const int MostDecimalBytes = 32, MostScale = 76;

    // Powers of ten are exact doubles up to here.
    private const int MostExactScale = 22;

    // An int96 counts its days from the start of the Julian period.
    private const int JulianDayOfEpoch = 2_440_588;

    private const long Milli = 1_000_000, Micro = 1_000, Day = 86_400_000 * Milli;

    /// <summary>Null for what is binary.</summary>
    public static ParquetType? Of(SchemaElement leaf) => (leaf.Type, leaf.LogicalType, leaf.ConvertedType) switch
    {
        // Arrow's null type, which some writers store as zeros.
        (_, { UNKNOWN: not null }, _) => Number((_, _) => default),
        (StoredType.BOOLEAN, _, _) => new((value, chunk) => chunk.Store(value[0] == 0 ? "false"u8 : "true"u8)),
        (StoredType.FLOAT, _, _) => Number((value, chunk) => chunk.Store(ReadSingleLittleEndian(value))),
        (StoredType.DOUBLE, _, _) => Number((value, chunk) => chunk.Store(ReadDoubleLittleEndian(value))),
        (StoredType.INT96, _, _) => Date((value, chunk) => chunk.Store(Stamp(SinceEpoch(value)))),
        (_, { DECIMAL: not null }, _) or (_, _, ConvertedType.DECIMAL) => Decimals(leaf),
        (StoredType.INT32 or StoredType.INT64, _, _) => OfWholeNumbers(leaf.LogicalType, leaf.ConvertedType),
        (_, { FLOAT16: not null }, _) => Number((value, chunk) => chunk.Store((double)ReadHalfLittleEndian(value))),
        (_, { UUID: not null }, _) => new((value, chunk) => chunk.Store(new Guid(value, bigEndian: true).ToString())),
        (_, { STRING: not null } or { ENUM: not null } or { JSON: not null }, _)
            or (_, _, ConvertedType.UTF8 or ConvertedType.ENUM or ConvertedType.JSON) => new(Text),
        _ => null,
    };

    private static ParquetType OfWholeNumbers(LogicalType? logical, ConvertedType? old) => (logical, old) switch
    {
        ({ DATE: not null }, _) or (_, ConvertedType.DATE) =>
            Date((value, chunk) => chunk.Store(Stamp((Int128)Whole(value) * Day).Split('T')[0])),
        ({ TIMESTAMP.Unit: { } unit }, _) => Stamps(Nanoseconds(unit)),
        (_, ConvertedType.TIMESTAMP_MILLIS) => Stamps(Milli),
        (_, ConvertedType.TIMESTAMP_MICROS) => Stamps(Micro),
        ({ TIME.Unit: { } unit }, _) => TimesOfDay(Nanoseconds(unit)),
        (_, ConvertedType.TIME_MILLIS) => TimesOfDay(Milli),
        (_, ConvertedType.TIME_MICROS) => TimesOfDay(Micro),
        ({ INTEGER.IsSigned: false }, _) or (_, ConvertedType.UINT_32 or ConvertedType.UINT_64) =>
            Number((value, chunk) => chunk.StoreWhole(
                value.Length == sizeof(uint) ? ReadUInt32LittleEndian(value) : ReadUInt64LittleEndian(value))),
        _ => Number((value, chunk) => chunk.StoreWhole(Whole(value))),
    };

    private static ParquetType Number(Func<ReadOnlySpan<byte>, TableChunk, Cell> store) => new(store, IsNumber: true);

    private static ParquetType Date(Func<ReadOnlySpan<byte>, TableChunk, Cell> store) =>
        new(store, Kind: ColumnKind.Date);

    private static ParquetType Stamps(long unit) =>
        Date((value, chunk) => chunk.Store(Stamp((Int128)Whole(value) * unit)));

    private static ParquetType TimesOfDay(long unit) => Date((value, chunk) => chunk.Store(
        new TimeSpan(long.CreateSaturating((Int128)Whole(value) * unit / TimeSpan.NanosecondsPerTick)).ToString()));

    private static long Nanoseconds(TimeUnit unit) =>
        unit.MILLIS is not null ? Milli : unit.MICROS is not null ? Micro : 1;

    private static long Whole(ReadOnlySpan<byte> value) =>
        value.Length == sizeof(int) ? ReadInt32LittleEndian(value) : ReadInt64LittleEndian(value);

    private static Int128 SinceEpoch(ReadOnlySpan<byte> int96) =>
        ReadInt64LittleEndian(int96)
        + (((Int128)ReadInt32LittleEndian(int96[sizeof(long)..]) - JulianDayOfEpoch) * Day);

    /// <summary>Databases store an open end as a time past any calendar, which must not cost the file.</summary>
    private static string Stamp(Int128 nanoseconds)
    {
        Int128 ticks = DateTime.UnixEpoch.Ticks + (nanoseconds / TimeSpan.NanosecondsPerTick);
        return ticks < 0 ? "before the year 1"
            : ticks > DateTime.MaxValue.Ticks ? "after the year 9999"
            : IsoDate.Format(new DateTime((long)ticks));
    }

    private static ParquetType? Decimals(SchemaElement element)
    {
        int scale = element.LogicalType?.DECIMAL?.Scale ?? element.Scale ?? 0;
        bool isBigEndian = element.Type is not (StoredType.INT32 or StoredType.INT64);
        double divisor = Math.Pow(10, scale);
        return scale is < 0 or > MostScale ? null : Number((value, chunk) =>
        {
            BigInteger digits = value.Length <= MostDecimalBytes
                ? new(value, isUnsigned: false, isBigEndian)
                : throw new InvalidDataException("a decimal is too long");
            return BigInteger.Abs(digits) < TableChunk.LargestWhole && scale <= MostExactScale
                ? chunk.Store((double)digits / divisor)
                : scale == 0 ? chunk.Store(digits.ToString(CultureInfo.InvariantCulture))
                : chunk.Store(double.Parse(
                    string.Create(CultureInfo.InvariantCulture, $"{digits}e-{scale}"), CultureInfo.InvariantCulture));
        });
    }

    private static Cell Text(ReadOnlySpan<byte> value, TableChunk chunk) => value.Length > TableLimits.LongestLine
        ? throw new InvalidDataException($"a text is longer than {TableLimits.LongestLineInMiB} MiB")
        : Utf8.IsValid(value) ? chunk.Store(value[System.Text.Ascii.Trim(value)])
        : chunk.Store(System.Text.Encoding.UTF8.GetString(value).Trim());
}
