using GrassFusion.Cli.Formats.Tables;
using GrassFusion.Shared.Text;
using GrassFusion.Shared.Times;

namespace GrassFusion.Cli.Formats.Columns;

/// <summary>Tells the order of a column's day, month and year.</summary>
/// <remarks>
/// Where the rows do not tell, the month comes first for slashes with a 12-hour clock or without leading zeros, and
/// otherwise the day does.
/// </remarks>
internal static class TimeStyleDetector
{
    /// <summary>The order under which most cells are dates, and then that under which they follow on best.</summary>
    /// <returns>The style, and a note if it is only the custom for such dates.</returns>
    public static (TimeStyle Style, string? Doubt) Detect(SampledRows sample, Column column)
    {
        int first = sample.FirstFilled(column);
        string example = first < 0 ? "" : sample.Chunk.String(sample.CellOf(first, column));
        string[] parts = example.Split(['/', '.', '-', ' '], 3);
        if (sample.Profile(column) is { Numbers: > 0, Texts: 0 } || parts is not [{ Length: 1 or 2 }, _, _]
            || !int.TryParse(parts[1], out _))
        {
            return (new(IsDayFirst: false, sample.Profile(column).IsCompactDate), null);
        }

        // Americans write slashes, and often no leading zeros or a 12-hour clock. Points are never theirs.
        char separator = example[parts[0].Length];
        bool looksAmerican = separator == '/' && (parts[0].Length + parts[1].Length < 4 || example.EndsWith('M'));
        TimeStyle usual = new(!looksAmerican, IsCompact: false), other = new(looksAmerican, IsCompact: false);
        TimeStyle yearFirst = usual with { IsYearFirst = true };
        var (usualFaults, otherFaults) = (Faults(sample, column, usual), Faults(sample, column, other));
        var (best, faults) = otherFaults.CompareTo(usualFaults) < 0 ? (other, otherFaults) : (usual, usualFaults);
        if (parts[0].Length == 2 && Faults(sample, column, yearFirst).CompareTo(faults) < 0)
        {
            return (yearFirst, null);
        }

        return (best, usualFaults != otherFaults || separator == '.' ? null
            : $"{UserText.Quote(example)} in column {UserText.Quote(column.Name)} is read with the "
                + $"{(best.IsDayFirst ? "day" : "month")} first, since the first rows do not tell");
    }

    /// <summary>A day read as a month, or a month as a day, leaves a long hole among the times.</summary>
    private static (int Misread, int Back, double LongestHole) Faults(
        SampledRows sample, Column column, TimeStyle style)
    {
        double[] times = Array.ConvertAll(sample.Rows, row =>
            TimeColumns.ReadStamp(sample.Chunk, sample.CellOf(row, column), style) is { IsSwapped: false } time
                ? time.Seconds
                : double.NaN);
        int back = TimeSteps.Of(times).Back, misread = times.Count(double.IsNaN);
        Array.Sort(times);
        double hole = 0;
        for (int i = misread + 1; i < times.Length; i++)
        {
            hole = Math.Max(hole, times[i] - times[i - 1]);
        }

        return (misread, back, hole);
    }
}
