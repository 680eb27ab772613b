using GrassFusion.Cli.Formats.Tables;
using GrassFusion.Shared.Times;
using Part = GrassFusion.Cli.Formats.Tables.TimeColumns.Part;

namespace GrassFusion.Cli.Formats.Columns;

/// <summary>The columns that each hold one part of a time, as both their names and their cells say.</summary>
internal sealed class CalendarColumns
{
    private readonly SampledRows _sample;
    private readonly List<Part> _parts = [];

    public CalendarColumns(SampledRows sample, IReadOnlyList<Column> columns, bool hasNames)
    {
        _sample = sample;
        for (int i = 0; i < columns.Count; i++)
        {
            Column column = columns[i];
            bool followsHour = _parts is [.., { Kind: TimePart.Hour } hour] && hour.Column.Source == column.Source - 1;
            if (column.Kind != ColumnKind.Feature && IsClock(sample, column))
            {
                _parts.Add(new(column, TimePart.Clock));
            }
            else if (hasNames && CalendarNames.Find(column.Name, followsHour) is var (named, isSure)
                && Confirm(column, named, isSure) is { } part)
            {
                _parts.Add(new(column, part));
                Unambiguous.AddRange(isSure ? [column] : []);
            }
        }

        if (!hasNames)
        {
            FindNameless(columns);
        }
    }

    public static TimePart[] UsualOrder =>
        [TimePart.Year, TimePart.Month, TimePart.Day, TimePart.Hour, TimePart.Minute, TimePart.Second];

    /// <summary>Those whose names can mean little else.</summary>
    public List<Column> Unambiguous { get; } = [];

    public static bool HoldsYears(ColumnProfile profile) =>
        profile is { IsCount: true, Numbers: > 0, Least: >= 1700, Most: <= 2200 };

    private static bool IsClock(SampledRows sample, Column column) =>
        sample.IsMostly(column, (chunk, cell) => TimeColumns.ReadClock(chunk, cell) is not null);

    /// <summary>
    /// How a column of numbers gives the time of day: as 18, as 1830 or as 183000. Null if it does not.
    /// </summary>
    public static TimePart? HourPart(SampledRows sample, Column column)
    {
        ColumnProfile profile = sample.Profile(column);
        bool IsPacked(int padding) => profile.IsCount && profile.Most >= 100 && Array.TrueForAll(sample.Rows, row =>
            TimeColumns.ReadWhole(sample.Chunk, sample.CellOf(row, column)) is not { } digits
            || Calendar.PackedClock(digits * padding) is not null);

        int first = sample.FirstFilled(column);
        bool hasSeconds = first >= 0 && sample.CellOf(first, column).Length == "183000".Length;
        return !hasSeconds && IsPacked(100) ? TimePart.HourMinute
            : IsPacked(1) ? TimePart.HourMinuteSecond
            : profile is { Numbers: > 0, Least: >= 0, Most: <= 24 } ? TimePart.Hour
            : null;
    }

    /// <summary>The ways to give a time of day, except by the column that holds the date.</summary>
    public IEnumerable<Part[]> Clocks(Column? date)
    {
        Part? whole = _parts.Find(part => part.Column != date
            && part.Kind is TimePart.Clock or TimePart.HourMinute or TimePart.HourMinuteSecond);
        return ((Part[][])[whole is null ? [] : [whole], Run(TimePart.Hour, TimePart.Minute, TimePart.Second)])
            .Where(parts => parts.Length > 0);
    }

    /// <summary>The ways to give a date or the start of one, each from its largest part to its smallest.</summary>
    public IEnumerable<Part[]> Dates() => ((Part[][])
        [
            Run(TimePart.Year, TimePart.Month, TimePart.Day), Run(TimePart.Year, TimePart.DayOfYear),
            Run(TimePart.Month, TimePart.Day), Run(TimePart.DayOfYear), Run(TimePart.Day),
        ]).Where(parts => parts.Length > 0);

    /// <summary>The columns of these parts, up to the first that the table lacks.</summary>
    private Part[] Run(params TimePart[] wanted) =>
        [.. wanted.Select(kind => _parts.Find(part => part.Kind == kind)).TakeWhile(part => part is not null)!];

    private TimePart? Confirm(Column column, TimePart part, bool isSure)
    {
        ColumnProfile profile = _sample.Profile(column);
        bool Spans(int least, int most) =>
            profile is { IsCount: true, Numbers: > 0 } && profile.Least >= least && profile.Most <= most;
        bool NamesMonths() => profile.Numbers == 0
            && _sample.IsMostly(column, (chunk, cell) => TimeColumns.ReadWhole(chunk, cell) is not null);

        return part switch
        {
            TimePart.Year when HoldsYears(profile) || Spans(0, 99) => part,
            TimePart.Month when Spans(1, 12) || NamesMonths() => part,
            TimePart.Day when Spans(1, 31) => part,
            TimePart.Day or TimePart.DayOfYear when isSure && Spans(0, 366) => TimePart.DayOfYear,
            TimePart.Hour => HourPart(_sample, column),
            TimePart.Minute when Spans(0, 59) => part,
            TimePart.Second when profile is { Numbers: > 0, Least: >= 0, Most: < 61 } => part,
            TimePart.Derived when Spans(0, 53) => part,
            _ => null,
        };
    }

    /// <summary>
    /// Without names, a year of four digits with a month and a day behind it, and as much clock as is needed.
    /// </summary>
    private void FindNameless(IReadOnlyList<Column> columns)
    {
        IEnumerable<Column> fromYear = columns.SkipWhile(column => !HoldsYears(_sample.Profile(column)));
        var run = new List<Part>();
        foreach (var (column, wanted) in fromYear.Zip(UsualOrder))
        {
            bool isEnough = wanted >= TimePart.Hour && TimeSteps.Of(_sample.Times(new([.. run]))).Repeats == 0;
            if (isEnough || Confirm(column, wanted, isSure: false) != wanted || !_sample.Profile(column).IsCount)
            {
                break;
            }

            run.Add(new(column, wanted));
        }

        _parts.AddRange(run.Count >= 3 && _sample.Rows.Length >= KindDetector.TellingCount ? run : []);
    }
}
