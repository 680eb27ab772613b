using GrassFusion.Cli.Formats.Tables;
using GrassFusion.Cli.Report.Findings;
using GrassFusion.Cli.Summary;

namespace GrassFusion.Cli.Report.Collecting;

/// <summary>A uniform sample of the cells of <c>--hide</c>, each with its fill.</summary>
internal sealed class HiddenCells
{
    /// <summary>More dots would only cover each other.</summary>
    private const int MostCells = 1200;

    /// <summary>
    /// The worst filled are listed. The page would otherwise grow by a megabyte for the widest table.
    /// </summary>
    private const int MostFeatures = 1000;

    private readonly List<(int Feature, double Hidden, double Filled)> _cells = [];
    private readonly Random _random = new(0);
    private long _offered;

    public void Add(TableBatch batch)
    {
        foreach (var (cell, hidden) in batch.Hidden)
        {
            double filled = batch.Records.Filled[cell];
            if (!double.IsFinite(filled))
            {
                continue;
            }

            var dot = (cell % batch.Records.Features, hidden, filled);
            if (++_offered <= MostCells)
            {
                _cells.Add(dot);
            }
            else if (_random.NextInt64(_offered) is var slot and < MostCells)
            {
                _cells[(int)slot] = dot;
            }
        }
    }

    public FillsView View(FillSummary fills, IReadOnlyList<string> names)
    {
        float Standardise(int feature, double value) =>
            (float)((value - fills.Features[feature].Mean) / fills.Features[feature].Deviation);
        return new FillsView(
            fills.Cells,
            (float)fills.Error,
            (float)fills.ColumnMeanError,
            [.. _cells.Where(cell => fills.Features[cell.Feature].Deviation > 0).Select(
                cell => new[] { Standardise(cell.Feature, cell.Hidden), Standardise(cell.Feature, cell.Filled) })],
            [.. fills.Features.Zip(
                names, (feature, name) => new FeatureError(name, (float)feature.Error, (float)feature.ColumnMeanError))
                .Where(feature => float.IsFinite(feature.Error)).OrderByDescending(feature => feature.Error)
                .Take(MostFeatures)]);
    }
}
