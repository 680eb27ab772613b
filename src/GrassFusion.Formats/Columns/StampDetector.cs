using GrassFusion.Formats.Tables;
using GrassFusion.Formats.Times;

namespace GrassFusion.Formats.Columns;

/// <summary>Finds the time and the unit among a table's carried columns, where no flag names them.</summary>
internal sealed class StampDetector(TableChunk sample, Notes notes)
{
    /// <summary>A column holds times if this share of its cells can be read as such.</summary>
    private const double ReadableShare = 0.8;

    /// <summary>A table of text has no more times or units for having more columns.</summary>
    private const int MostTried = 32;

    private readonly int[] _rows = [.. Enumerable.Range(0, sample.Count).Where(row => sample.Rows[row].Problem is null)];

    /// <param name="carried">The columns that may be either.</param>
    /// <param name="time">The one or two that are known to be the time, or none.</param>
    /// <param name="unit">The one that is known to be the unit.</param>
    public StampLayout Detect(IReadOnlyList<Column> carried, IReadOnlyList<Column> time, Column? unit)
    {
        StampLayout layout = time.Count > 0 ? Named(time) : FindTime([.. carried.Where(column => column != unit).Take(MostTried)]);
        Column[] others = [.. carried.Where(column => column != layout.Time && column != layout.Clock && column.Kind != ColumnKind.Date)];
        unit ??= Array.Find(others, column => StampNames.IsUnit(column.Name)) ?? FindUnit(layout, others.Take(MostTried));
        return layout with { Unit = unit };
    }

    private static double Distance(IEnumerable<double> times) => times.Zip(times.Skip(1), (a, b) => Math.Abs(b - a)).Sum();

    private StampLayout Named(IReadOnlyList<Column> time)
    {
        var layout = new StampLayout(time[0], time.ElementAtOrDefault(1), StyleOf(time[0]));
        bool isFilled = _rows.Any(row => !sample.Cells(row)[time[0].Source].IsEmpty);
        int first = Array.Find(_rows, row => !sample.Cells(row)[time[0].Source].IsEmpty);
        return !isFilled || _rows.Any(row => !double.IsNaN(layout.Read(sample, row).Time))
            ? layout
            : throw new TableException(
                $"--time-column: {UserText.Quote(string.Join(' ', time.Select(column => sample.String(sample.Cells(first)[column.Source]))))} "
                + $"on line {sample.Rows[first].Line:N0} is no date, time or number, and nor is any other cell at the top of {UserText.Quote(layout.Names.Time!)}");
    }

    /// <summary>The column that tells most rows apart, with a column of times of day if it has only dates.</summary>
    private StampLayout FindTime(Column[] candidates)
    {
        Column? clock = Array.Find(candidates, column => IsMostly(column, row => StampLayout.ReadClock(sample, row, column) is not null));
        var (best, bestCount) = (new StampLayout(), 0);
        foreach (Column column in candidates.Where(column => column.Kind == ColumnKind.Date || IsWrittenDate(column)))
        {
            var layout = new StampLayout(column, Style: StyleOf(column));
            if (!IsMostly(column, row => StampLayout.ReadTime(sample, row, column, layout.Style) is not null))
            {
                continue;
            }

            bool IsDayOnly(int row) => StampLayout.ReadTime(sample, row, column, layout.Style) is { HasDate: true } time && time.Seconds % 86_400 == 0;
            Column? partner = column == clock ? Array.Find(candidates, other => other != column && IsMostly(other, row => StampLayout.ReadClock(sample, row, other) is not null)) : clock;
            layout = IsMostly(column, IsDayOnly) ? layout with { Clock = partner } : layout;
            int count = (2 * _rows.Select(row => layout.Read(sample, row).Time).Distinct().Count()) + (column == clock && layout.Clock is null ? 0 : 1);
            (best, bestCount) = count > bestCount ? (layout, count) : (best, bestCount);
        }

        return best;
    }

    /// <summary>Such as "Mar 1, 2024", which does not begin with a digit as other dates do.</summary>
    private bool IsWrittenDate(Column column) => column.Kind == ColumnKind.Text && IsMostly(column, row =>
        sample.Cells(row)[column.Source] is { IsBinary: false } cell && char.IsAsciiLetter((char)sample.Bytes(cell)[0])
        && TimeText.Parse(sample.Bytes(cell), default) is { HasDate: true });

    private bool IsMostly(Column column, Func<int, bool> holds)
    {
        // A few rows rule most columns out, and a short run should not pay for the rest.
        const int Glance = 8;
        int filled = 0, held = 0;
        foreach (int row in _rows)
        {
            if (!sample.Cells(row)[column.Source].IsEmpty)
            {
                (filled, held) = (filled + 1, held + (holds(row) ? 1 : 0));
            }

            if (filled == Glance && held == 0)
            {
                return false;
            }
        }

        return held > 0 && held >= ReadableShare * filled;
    }

    /// <summary>Of 01/02 and 02/01, the reading under which the rows lie closer together.</summary>
    private TimeStyle StyleOf(Column column)
    {
        double[] Times(TimeStyle style) => [.. _rows.Select(row => StampLayout.ReadTime(sample, row, column, style)?.Seconds).OfType<double>()];
        bool isCompact = IsMostly(column, row => StampLayout.ReadTime(sample, row, column, new(false, true)) != StampLayout.ReadTime(sample, row, column, default))
            && Times(new(false, true)).Zip(Times(default)).All(pair => pair.First != pair.Second);
        double[] dayFirst = Times(new(true, isCompact)), monthFirst = Times(new(false, isCompact));
        if (dayFirst.SequenceEqual(monthFirst))
        {
            // Cells that can be read only one way show which way that is.
            string[] parts = sample.String(sample.Cells(_rows.FirstOrDefault())[column.Source]).Split('/', '.', '-');
            return new(int.TryParse(parts[0], out int first) && first is > 12 and <= 31, isCompact);
        }

        if (Distance(dayFirst) != Distance(monthFirst))
        {
            return new(Distance(dayFirst) < Distance(monthFirst), isCompact);
        }

        string example = sample.String(sample.Cells(_rows[0])[column.Source]);
        bool isDayFirst = !example.Contains('/') || !example.EndsWith('M');
        notes.Add($"{UserText.Quote(example)} in column {UserText.Quote(column.Name)} is read with the {(isDayFirst ? "day" : "month")} first, since the first rows do not tell");
        return new(isDayFirst, isCompact);
    }

    /// <summary>Where times repeat or go back, the column with the fewest values within each of which they move on.</summary>
    private Column? FindUnit(StampLayout layout, IEnumerable<Column> candidates)
    {
        const double Disorder = 0.002, Explained = 0.1;
        const int FewestRecords = 4;
        if (layout.Time is null)
        {
            return null;
        }

        double[] times = Array.ConvertAll(_rows, row => layout.Read(sample, row).Time);
        (int OutOfOrder, int Units) Judge(Column? column)
        {
            var (last, rises, falls, pairs) = (new Dictionary<ulong, double>(), 0, 0, 0);
            foreach (var (row, time) in _rows.Zip(times).Where(pair => !double.IsNaN(pair.Second)))
            {
                ulong unit = column is null ? 0 : StampLayout.ReadUnit(sample, row, column);
                if (last.TryGetValue(unit, out double before))
                {
                    (rises, falls, pairs) = (rises + (time > before ? 1 : 0), falls + (time < before ? 1 : 0), pairs + 1);
                }

                last[unit] = time;
            }

            return (pairs - Math.Max(rises, falls), last.Count);
        }

        int without = Judge(null).OutOfOrder;
        return without < Math.Max(2, Disorder * _rows.Length) ? null : candidates
            .Select(column => (Column: column, Fit: Judge(column)))
            .Where(tried => tried.Fit.OutOfOrder <= Explained * without && FewestRecords * tried.Fit.Units <= _rows.Length)
            .OrderBy(tried => tried.Fit.Units)
            .FirstOrDefault().Column;
    }
}
