using GrassFusion.Cli.Formats.Tables;
using GrassFusion.Shared.Times;

namespace GrassFusion.Cli.Formats.Columns;

/// <summary>Settles a table's time and unit, and takes the columns that hold them out of the features.</summary>
internal sealed class StampDetector(SampledRows sample, bool hasNames, Notes notes)
{
    /// <summary>The time's columns that a flag or the model names, or none.</summary>
    public IReadOnlyList<Column> NamedTime { get; init; } = [];

    /// <summary>Whether a flag names them, so that they must hold times.</summary>
    public bool IsTimeFlagged { get; init; }

    public Column? NamedUnit { get; init; }

    /// <param name="columns">The table's columns. Those that turn out to be no features are replaced.</param>
    /// <param name="isFree">Whether a column has no other role.</param>
    public StampLayout Detect(List<Column> columns, Predicate<Column> isFree)
    {
        List<Column> free = columns.FindAll(column => isFree(column) && column != NamedUnit);
        if (NamedTime.Count == 0 && (columns.Count == 1 || !free.Exists(MayStamp)))
        {
            return new(Unit: NamedUnit);
        }

        var (times, units) = (new TimeDetector(sample), new UnitDetector(sample));
        TimeSteps StepsInUnits(double[] found) => units.Steps(NamedUnit ?? units.Find(free, found), found);

        // Calendar columns are no features beside a named time either.
        TimeColumns? time = times.Find(free, hasNames, StepsInUnits);
        time = NamedTime.Count > 0 ? times.OfNamed(NamedTime, IsTimeFlagged) : time;
        if (times.Doubt is { } doubt)
        {
            notes.Add(doubt);
        }

        Column? unit = NamedUnit ?? units.Find(
            free.FindAll(column => !times.Timed.Contains(column) && !NamedTime.Contains(column)),
            time is null ? Array.ConvertAll(sample.Rows, _ => double.NaN) : sample.Times(time));

        Column Settled(Column column) =>
            times.Timed.Contains(column) && (column.Kind != ColumnKind.Id || time?.Parts.Length > 1)
                ? column with { Kind = ColumnKind.Date }
            : column == unit && column.Kind == ColumnKind.Feature ? column with { Kind = ColumnKind.Id }
            : column;
        for (int i = 0; i < columns.Count; i++)
        {
            columns[i] = Settled(columns[i]);
        }

        Column Current(Column column) => columns.Find(other => other.Source == column.Source)!;
        TimeColumns.Part[] parts = [.. (time?.Parts ?? []).Select(part => part with { Column = Current(part.Column) })];
        return new(time is null ? null : time with { Parts = parts }, unit is null ? null : Current(unit));
    }

    /// <summary>A table of plain measurements should not pay for the search.</summary>
    private bool MayStamp(Column column) => column.Kind switch
    {
        ColumnKind.Feature => hasNames
            ? CalendarNames.Find(column.Name, followsHour: false) is not null
            : CalendarColumns.HoldsYears(sample.Profile(column)),
        ColumnKind.Id => !column.Name.Equals("id", StringComparison.OrdinalIgnoreCase),
        _ => true,
    };
}
