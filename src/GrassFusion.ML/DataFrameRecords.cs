using System.Globalization;
using GrassFusion.Streaming;
using Microsoft.Data.Analysis;

namespace GrassFusion.ML;

/// <summary>Takes data frames in.</summary>
public static class DataFrameRecords
{
    /// <summary>
    /// The frame's rows as records, for a <see cref="StreamClusterer"/>, a <see cref="ModelFitter"/> or any other
    /// taker. Cells are read as by <see cref="StreamRecord.FromDictionary"/>, so null and NaN are gaps.
    /// </summary>
    /// <param name="frame">It is read as the records are enumerated.</param>
    /// <param name="features">The default is every other column of numbers or booleans.</param>
    /// <param name="idColumn">The default is one called <c>id</c>, in any case.</param>
    /// <param name="timeColumn">The default is one called <c>time</c> or <c>timestamp</c>.</param>
    /// <param name="unitColumn">The default is one called <c>unit</c>.</param>
    /// <exception cref="ArgumentException">
    /// A named column is missing, there is no feature, or a feature has one of those four names.
    /// </exception>
    public static IEnumerable<StreamRecord> ToRecords(
        this DataFrame frame,
        IReadOnlyList<string>? features = null,
        string? idColumn = null,
        string? timeColumn = null,
        string? unitColumn = null)
    {
        ArgumentNullException.ThrowIfNull(frame);
        (string Key, DataFrameColumn? Column)[] roles =
        [
            ("id", Find(frame, idColumn, "id")),
            ("time", Find(frame, timeColumn, "time", "timestamp")),
            ("unit", Find(frame, unitColumn, "unit")),
        ];
        var numbers = frame.Columns.Where(column =>
            HoldsNumbers(column) && !HasRoleName(column) && !roles.Any(role => ReferenceEquals(role.Column, column)));
        DataFrameColumn[] columns = [.. features?.Select(name => Named(frame, name)) ?? numbers];
        if (columns.Length == 0)
        {
            throw new ArgumentException("The frame has no column of numbers to take as a feature.", nameof(frame));
        }

        if (columns.FirstOrDefault(HasRoleName) is { } taken)
        {
            throw new ArgumentException($"A feature cannot be called '{taken.Name}'. Rename it.", nameof(features));
        }

        return Rows(frame, [.. columns.Select(column => (column.Name, column)), .. roles]);
    }

    /// <summary>
    /// A frame for an ML.NET pipeline, which would read each null as a zero. A column of numbers or booleans with nulls
    /// becomes one with NaN in their place: of floats if it was, and otherwise of doubles. Other columns are shared.
    /// </summary>
    public static DataFrame NullsAsNaN(this DataFrame frame)
    {
        ArgumentNullException.ThrowIfNull(frame);
        return new(frame.Columns.Select(column => column switch
        {
            _ when column.NullCount == 0 || !HoldsNumbers(column) => column,
            PrimitiveDataFrameColumn<float> floats =>
                new SingleDataFrameColumn(column.Name, floats.Select(cell => cell ?? float.NaN)),
            _ => new DoubleDataFrameColumn(column.Name, column.Cast<object?>().Select(cell =>
                Convert.ToDouble(cell ?? double.NaN, CultureInfo.InvariantCulture))),
        }));
    }

    private static bool HoldsNumbers(DataFrameColumn column) =>
        Type.GetTypeCode(column.DataType) is TypeCode.Boolean or (>= TypeCode.SByte and <= TypeCode.Decimal);

    private static bool HasRoleName(DataFrameColumn column) => IsCalled(column, "id", "time", "timestamp", "unit");

    private static bool IsCalled(DataFrameColumn column, params string[] names) =>
        names.Contains(column.Name, StringComparer.OrdinalIgnoreCase);

    private static DataFrameColumn Named(DataFrame frame, string name) => frame.Columns.IndexOf(name) >= 0
        ? frame[name]
        : throw new ArgumentException($"The frame has no column '{name}'.", nameof(frame));

    private static DataFrameColumn? Find(DataFrame frame, string? given, params string[] usual) =>
        given is null ? frame.Columns.FirstOrDefault(column => IsCalled(column, usual)) : Named(frame, given);

    private static IEnumerable<StreamRecord> Rows(DataFrame frame, (string Key, DataFrameColumn? Column)[] cells)
    {
        for (long row = 0; row < frame.Rows.Count; row++)
        {
            yield return StreamRecord.FromDictionary(
                cells.Select(cell => KeyValuePair.Create(cell.Key, cell.Column?[row])));
        }
    }
}
