using GrassFusion.Cli.Formats.Tables;
using GrassFusion.Shared.Times;

namespace GrassFusion.Cli.Formats.Columns;

/// <summary>
/// Finds the column that says which unit a record is from: by its name, or as the one that puts times in order.
/// </summary>
internal sealed class UnitDetector(SampledRows sample)
{
    // A wide table has no more units for having more columns.
    private const int MostTried = 32;

    // A unit leaves no more than this share of the disorder.
    private const double Unexplained = 0.1;

    // Units that take turns put at least one record in this many out of order.
    private const int RowsForEachTurn = 5;

    /// <param name="columns">Those that have no other role.</param>
    /// <param name="times">Those of the sampled rows, NaN where there are none.</param>
    public Column? Find(IReadOnlyList<Column> columns, double[] times)
    {
        TimeSteps alone = TimeSteps.Of(times);
        var (named, steps) = columns
            .Where(column => column.Kind is ColumnKind.Id or ColumnKind.Text && StampNames.IsUnit(column.Name))
            .Take(MostTried)
            .Select(column => (Column: column, Steps: Steps(column, times)))
            .Where(tried => tried.Steps.Units < times.Length || !StampNames.Words(tried.Column.Name).Contains("serial"))
            .OrderBy(tried => tried.Steps.OutOfOrder)
            .ThenByDescending(tried => tried.Steps.Units)
            .FirstOrDefault();
        bool isSettled = alone.OutOfOrder == 0
            || (named is not null && steps.OutOfOrder <= Unexplained * alone.OutOfOrder);
        return isSettled ? named : FindByOrder(columns, times, alone) ?? named;
    }

    public TimeSteps Steps(Column? unit, double[] times) => TimeSteps.Of(times, unit is null ? null : Keys(unit));

    private ulong[] Keys(Column column) =>
        Array.ConvertAll(sample.Rows, row => StampLayout.ReadUnit(sample.Chunk, row, column));

    /// <summary>
    /// Where times repeat or go back, the column with the fewest values within each of which they move on.
    /// </summary>
    private Column? FindByOrder(IReadOnlyList<Column> columns, double[] times, TimeSteps alone)
    {
        // Any column with many values parts repeated times by chance. Units are about as many as share a time.
        int mostAtOnce = times.Where(time => !double.IsNaN(time)).CountBy(time => time).Max(group => group.Value);
        int mostUnits = Math.Min(times.Length / 2, 2 * Math.Max(mostAtOnce, alone.Back + 1));
        bool takeTurns = RowsForEachTurn * alone.OutOfOrder >= times.Length;
        bool Parts(Column column, TimeSteps steps)
        {
            // A column of numbers stops being a feature, so it must leave no doubt.
            bool isFeature = column.Kind == ColumnKind.Feature;
            return steps.Units <= mostUnits && steps.OutOfOrder <= (isFeature ? 0 : Unexplained * alone.OutOfOrder)
                && (takeTurns || (alone.Back >= (isFeature ? 2 : 1) && Stretches(Keys(column)) == steps.Units));
        }

        return columns
            .Where(column => column.Kind is ColumnKind.Id or ColumnKind.Text
                || (column.Kind == ColumnKind.Feature && sample.Profile(column) is { IsCount: true } profile
                    && profile.Numbers == times.Length))
            .Take(MostTried)
            .Select(column => (Column: column, Steps: Steps(column, times)))
            .Where(tried => Parts(tried.Column, tried.Steps))
            .OrderBy(tried => tried.Column.Kind == ColumnKind.Feature)
            .ThenBy(tried => tried.Steps.Units)
            .FirstOrDefault().Column;
    }

    private static int Stretches(ulong[] keys) => keys.Where((key, i) => i == 0 || key != keys[i - 1]).Count();
}
