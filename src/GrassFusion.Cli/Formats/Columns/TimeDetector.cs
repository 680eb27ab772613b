using GrassFusion.Cli.Formats.Tables;
using GrassFusion.Shared.Text;
using GrassFusion.Shared.Times;
using Part = GrassFusion.Cli.Formats.Tables.TimeColumns.Part;

namespace GrassFusion.Cli.Formats.Columns;

/// <summary>Finds the columns that give a record's time, and how to read them.</summary>
/// <remarks>
/// Dates in no order, such as dates of birth, are only carried, unless their column is called just time, date or the
/// like. A lone year or hour in no order stays a feature. Beside a time or another calendar column it is carried, as
/// weekday, week and quarter are.
/// </remarks>
internal sealed class TimeDetector(SampledRows sample)
{
    // A table of text has no more times for having more columns.
    private const int MostTried = 32;

    // So many parts are a calendar in any order of rows.
    private const int TellingParts = 3;

    /// <summary>
    /// The columns that were found to hold a time or a part of one, whether or not it is the records'.
    /// </summary>
    public HashSet<Column> Timed { get; } = [];

    /// <summary>What was guessed of the time that was last given, or null.</summary>
    public string? Doubt { get; private set; }

    /// <summary>
    /// Reads the columns that a flag or a model names: by their names, else by their cells and order.
    /// </summary>
    /// <exception cref="TableException">They hold no times, and <paramref name="isFlag"/> is set.</exception>
    public TimeColumns? OfNamed(IReadOnlyList<Column> columns, bool isFlag)
    {
        (TimeStyle style, Doubt) = TimeStyleDetector.Detect(sample, columns[0]);
        var parts = new List<Part>();
        foreach (Column column in columns)
        {
            parts.Add(new(column, PartOf(column, parts.LastOrDefault()?.Kind, columns.Count)));
        }

        var time = new TimeColumns([.. parts], style);
        int first = sample.FirstFilled(columns[0]);
        if (first < 0 || !Array.TrueForAll(sample.Times(time), double.IsNaN))
        {
            return time;
        }

        string cells = string.Join(' ', columns.Select(column => sample.Chunk.String(sample.CellOf(first, column))));
        return !isFlag ? null : throw new TableException(
            $"--time-column: {UserText.Quote(cells)} on line {sample.Chunk.Rows[first].Line:N0} is no date, time or "
            + $"number, and nor is any other cell at the top of {UserText.Quote(time.Names)}");
    }

    /// <summary>Of the times that move one way, the one that tells most rows apart.</summary>
    /// <param name="columns">Those that have no other role.</param>
    /// <param name="hasNames">Whether the table names them.</param>
    /// <param name="stepsInUnits">How times move within the unit that they would have.</param>
    public TimeColumns? Find(IReadOnlyList<Column> columns, bool hasNames, Func<double[], TimeSteps> stepsInUnits)
    {
        var calendar = new CalendarColumns(sample, columns, hasNames);
        TimeColumns? best = null;
        (bool, bool, int) bestRank = default;
        foreach (var (time, doubt) in Candidates(columns, calendar).Where(way => !IsSpurious(way.Time, calendar)))
        {
            double[] times = sample.Times(time);
            Column first = time.Parts[0].Column;
            bool isOrdered = TimeSteps.Of(times).IsOrdered
                || (stepsInUnits(times) is { IsOrdered: true } steps && steps.Rises + steps.Falls >= steps.Units);
            bool isLoneStamp = time.Parts is [{ Kind: TimePart.Stamp }];
            bool mayBeTime = isOrdered || (isLoneStamp && StampNames.IsTime(first.Name));
            if (mayBeTime || (hasNames && time.Parts.Length >= TellingParts))
            {
                Timed.UnionWith(time.Parts.Select(part => part.Column));
            }

            // A pump's running time rises too, and may tell more rows apart than the real time does.
            bool isRunningTime = isLoneStamp && !StampNames.IsTime(first.Name)
                && sample.Profile(first) is { Texts: 0, IsEpoch: false, IsCompactDate: false };
            var rank = (isOrdered, !isRunningTime, times.Distinct().Count());
            if (mayBeTime && rank.CompareTo(bestRank) > 0)
            {
                (best, Doubt, bestRank) = (time, doubt, rank);
            }
        }

        Timed.UnionWith(best is not null || calendar.Unambiguous.Count > 1 ? calendar.Unambiguous : []);
        return best;
    }

    /// <summary>Beside dates that all differ, numbers under a name such as time are more likely a duration.</summary>
    private bool IsSpurious(TimeColumns time, CalendarColumns calendar) =>
        time.Parts is [_, .., { Kind: TimePart.Hour or TimePart.HourMinute or TimePart.HourMinuteSecond } last]
        && !calendar.Unambiguous.Contains(last.Column)
        && sample.Profile(last.Column) is var profile && profile.Least < profile.Most
        && TimeSteps.Of(sample.Times(time with { Parts = time.Parts[..^1] })).Repeats == 0;

    /// <summary>The fuller ways first, since of equals the first is taken.</summary>
    private IEnumerable<(TimeColumns Time, string? Doubt)> Candidates(
        IReadOnlyList<Column> columns, CalendarColumns calendar)
    {
        foreach (Column column in columns.Where(HoldsStamps).Take(MostTried))
        {
            var (style, doubt) = TimeStyleDetector.Detect(sample, column);
            bool hasOnlyDays = sample.IsMostly(column, (chunk, cell) =>
                TimeColumns.ReadStamp(chunk, cell, style)?.Seconds % Calendar.SecondsInDay == 0);
            foreach (Part[] clock in (hasOnlyDays ? calendar.Clocks(column) : []).Append([]))
            {
                yield return (new([new(column, TimePart.Stamp), .. clock], style), doubt);
            }
        }

        foreach (Part[] date in calendar.Dates().Append([]))
        {
            bool takesClock = date is [] or [.., { Kind: TimePart.Day or TimePart.DayOfYear }];
            foreach (Part[] clock in (takesClock ? calendar.Clocks(date: null) : []).Append([]))
            {
                // Alone, a short name such as dd or hr is more likely a measurement's.
                Part[] parts = [.. date, .. clock];
                if (parts.Length > 1 || parts is [{ Kind: TimePart.Clock }]
                    || (parts is [var only] && calendar.Unambiguous.Contains(only.Column)))
                {
                    yield return (new(parts), null);
                }
            }
        }
    }

    /// <summary>An id, or text beside JSON's values, may be a time as well.</summary>
    private bool HoldsStamps(Column column)
    {
        ColumnProfile profile = sample.Profile(column);
        bool mayHold = column.Kind == ColumnKind.Date
            || (column.Kind == ColumnKind.Text && profile.Numbers == 0)
            || (column.Kind != ColumnKind.Feature
                && KindDetector.Detect(column.Name, profile, isIndex: false) == ColumnKind.Date);
        return mayHold && sample.IsMostly(column, (chunk, cell) =>
            TimeColumns.ReadStamp(chunk, cell, default) is { HasDate: true });
    }

    private TimePart PartOf(Column column, TimePart? before, int count)
    {
        ColumnProfile profile = sample.Profile(column);
        TimePart? named = CalendarNames.Find(column.Name, before == TimePart.Hour) is var (found, isSure)
            && (isSure || count > 1) ? found : null;
        bool isStamp = profile.Numbers == 0 ? named != TimePart.Month : profile.IsCompactDate || profile.IsEpoch;
        if (before is null && isStamp)
        {
            return TimePart.Stamp;
        }

        TimePart part = named ?? before switch
        {
            null => count > 2 ? TimePart.Year : TimePart.Stamp,
            TimePart.Stamp or TimePart.DayOfYear => TimePart.Hour,
            _ => CalendarColumns.UsualOrder.FirstOrDefault(next => next > before, TimePart.Second),
        };
        return part != TimePart.Hour ? part
            : profile.Numbers == 0 ? TimePart.Clock
            : CalendarColumns.HourPart(sample, column) ?? TimePart.Second;
    }
}
