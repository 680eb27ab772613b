using System.Globalization;
using System.Numerics;
using GrassFusion.Formats.Tables;
using Parquet;
using Parquet.Schema;

namespace GrassFusion.Formats.Parquet;

/// <summary>One column of one row group, as numbers or as text.</summary>
internal sealed class ParquetColumn
{
    private static readonly Dictionary<Type, Func<ParquetRowGroupReader, DataField, ParquetColumn>> Readers = new()
    {
        [typeof(double)] = Numbers<double>,
        [typeof(float)] = Numbers<float>,
        [typeof(decimal)] = Texts<decimal>,
        [typeof(long)] = LongNumbers<long>,
        [typeof(ulong)] = LongNumbers<ulong>,
        [typeof(int)] = Numbers<int>,
        [typeof(uint)] = Numbers<uint>,
        [typeof(short)] = Numbers<short>,
        [typeof(ushort)] = Numbers<ushort>,
        [typeof(sbyte)] = Numbers<sbyte>,
        [typeof(byte)] = Numbers<byte>,
        [typeof(bool)] = Texts<bool>,
        [typeof(Guid)] = Texts<Guid>,
        [typeof(DateTime)] = Texts<DateTime>,
        [typeof(DateOnly)] = Texts<DateOnly>,
        [typeof(TimeSpan)] = Texts<TimeSpan>,
        [typeof(string)] = Texts<ReadOnlyMemory<char>>,
        [typeof(ReadOnlyMemory<char>)] = Texts<ReadOnlyMemory<char>>,
    };

    private double[]? _numbers;
    private string?[]? _texts;

    public static bool CanRead(Field field) => field is DataField { IsArray: false } data && Readers.ContainsKey(data.ClrType);

    /// <summary>Only dates are certain. Numbers and strings are judged as in any table.</summary>
    public static ColumnKind? KindOf(DataField field) =>
        field is TimeDataField || field.ClrType == typeof(DateTime) || field.ClrType == typeof(DateOnly) ? ColumnKind.Date : null;

    public static ParquetColumn Read(ParquetRowGroupReader group, DataField field) => field switch
    {
        // Arrow's null type, which the library would read as zeros.
        { SchemaElement.LogicalType.UNKNOWN: not null } => new() { _texts = new string?[group.RowCount] },
        TimeDataField time => TimesOfDay(Readers[field.ClrType](group, field), time.Precision),
        _ when DeltaColumns.Applies(group, field) => new() { _texts = Array.ConvertAll(Counts(group, field), count => Text(DeltaColumns.ValueOf(count, field))) },
        _ => Readers[field.ClrType](group, field),
    };

    public Cell Store(int row, TableChunk chunk) => _numbers is not null ? chunk.Store(_numbers[row]) : chunk.Store(_texts![row]);

    private static ParquetColumn TimesOfDay(ParquetColumn counts, TimeUnitPrecision unit)
    {
        double inSecond = unit switch { TimeUnitPrecision.Millis => 1e3, TimeUnitPrecision.Micros => 1e6, _ => 1e9 };
        return counts._numbers is { } numbers ? Texts(Array.ConvertAll(numbers, count => double.IsNaN(count) ? (TimeSpan?)null : TimeSpan.FromSeconds(count / inSecond))) : counts;
    }

    private static ParquetColumn Numbers<T>(ParquetRowGroupReader group, DataField field)
        where T : struct, INumber<T> => Numbers(Values<T>(group, field));

    private static ParquetColumn Numbers<T>(T?[] values)
        where T : struct, INumber<T> => new() { _numbers = Array.ConvertAll(values, value => value is { } number ? double.CreateTruncating(number) : double.NaN) };

    private static ParquetColumn LongNumbers<T>(ParquetRowGroupReader group, DataField field)
        where T : struct, INumber<T>
    {
        T?[] values = Values<T>(group, field);
        return Array.Exists(values, value => Math.Abs(double.CreateTruncating(value.GetValueOrDefault())) >= TableChunk.LargestWhole) ? Texts(values) : Numbers(values);
    }

    private static ParquetColumn Texts<T>(ParquetRowGroupReader group, DataField field)
        where T : struct => Texts(Values<T>(group, field));

    private static ParquetColumn Texts<T>(T?[] values)
        where T : struct => new() { _texts = Array.ConvertAll(values, value => Text(value)) };

    private static string? Text(object? value) => value switch
    {
        null => null,
        DateTime date => IsoDate.Format(date),
        DateOnly day => day.ToString("O", CultureInfo.InvariantCulture),
        bool truth => truth ? "true" : "false",
        _ => Convert.ToString(value, CultureInfo.InvariantCulture)?.Trim(),
    };

    private static long?[] Counts(ParquetRowGroupReader group, DataField field)
    {
        DataField whole = DeltaColumns.AsWholeNumbers(field);
        return whole.ClrType == typeof(long) ? Values<long>(group, whole) : Array.ConvertAll(Values<int>(group, whole), count => (long?)count);
    }

    private static T?[] Values<T>(ParquetRowGroupReader group, DataField field)
        where T : struct
    {
        if (field.IsNullable)
        {
            var values = new T?[group.RowCount];
            group.ReadAsync<T>(field, values.AsMemory()).AsTask().GetAwaiter().GetResult();
            return values;
        }

        var required = new T[group.RowCount];
        group.ReadAsync<T>(field, required.AsMemory()).AsTask().GetAwaiter().GetResult();
        return Array.ConvertAll(required, value => (T?)value);
    }
}
