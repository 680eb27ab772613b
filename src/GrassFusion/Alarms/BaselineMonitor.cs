namespace GrassFusion.Alarms;

/// <summary>
/// Judges a unit's records by a frozen model's <see cref="Baseline"/>. It serves one caller at a time.
/// </summary>
/// <param name="model">The model.</param>
/// <param name="baseline">Its baseline.</param>
/// <param name="rate">The share of healthy records that may be flagged, or null for the usual one.</param>
internal sealed class BaselineMonitor(SubspaceModel model, Baseline baseline, double? rate)
{
    private readonly TolerantFit _fit = new(model, baseline.Features);
    private readonly double _factor = rate is { } given ? baseline.FactorFor(given) : 1;

    /// <summary>The model by which it measures, and by which blame should be laid.</summary>
    public SubspaceModel Tolerant => _fit.Model;

    /// <summary>The placement with this verdict, and a score on the scale of the model's threshold.</summary>
    public Placement Judge(Placement placement, ReadOnlySpan<double> record, ref ControlCharts? charts, double steps)
    {
        double misfit = _fit.Measure(record);
        if (!placement.HasCluster || double.IsNaN(misfit))
        {
            return placement;
        }

        charts = ReferenceEquals(charts?.Baseline, baseline) ? charts : new(baseline);
        var (evidence, suspects) = charts!.Take(misfit, _fit.Residuals, _fit.Values, steps, _factor);
        return placement with
        {
            Status = evidence > 1 ? RecordStatus.Outlier : RecordStatus.Assigned,
            OutlierScore = model.OutlierThreshold * Math.Sqrt(evidence),
            Suspects = suspects,
        };
    }
}
