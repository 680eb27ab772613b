using static GrassFusion.Tuning.AlarmTuning.ControlCharts;

namespace GrassFusion.Alarms;

/// <summary>
/// One unit's evidence of a fault, added up over time in EWMA control charts (Roberts, 1959): one for the misfit of its
/// records, and for each feature one for its residual, one for its dispersion and a count of its repeats.
/// </summary>
internal sealed class ControlCharts
{
    private readonly FeatureChart[] _features;

    public ControlCharts(Baseline baseline)
    {
        (Baseline, MeanMisfit, _features) =
            (baseline, baseline.UsualMisfit, new FeatureChart[baseline.Features.Length]);
        Array.Fill(_features, new FeatureChart(0, 1, 0, float.NaN));
    }

    public Baseline Baseline { get; }

    public double MeanMisfit { get; private set; }

    public ReadOnlySpan<FeatureChart> Features => _features;

    /// <summary>
    /// Takes the next record. Returns the strongest evidence, which is 1 at a limit, and any feature that it is about.
    /// </summary>
    /// <param name="misfit">For each of its values.</param>
    /// <param name="residuals">In noise deviations, and NaN for gaps.</param>
    /// <param name="values">Standardised.</param>
    /// <param name="steps">Since the unit's last record.</param>
    /// <param name="factor">On the limits.</param>
    public (double Evidence, Suspects Suspects) Take(
        double misfit, ReadOnlySpan<double> residuals, ReadOnlySpan<double> values, double steps, double factor = 1)
    {
        MeanMisfit += MisfitGain * (Math.Min(misfit, Baseline.MisfitCap * Math.Max(factor, 1)) - MeanMisfit);
        var (strongest, leader) = (0.0, 0);
        for (int j = 0; j < _features.Length; j++)
        {
            ref FeatureChart chart = ref _features[j];
            ref readonly FeatureLimits limits = ref Baseline.Features[j];
            if (double.IsNaN(residuals[j]))
            {
                continue;
            }

            double level =
                chart.Level + (FeatureGain * (Math.Clamp(residuals[j], -WinsorLimit, WinsorLimit) - chart.Level));
            double reach = Math.Min(Headroom * limits.Level * Math.Sqrt(factor), WinsorLimit),
                step = (float)values[j] - chart.Last;
            double size = Math.Min(step * step / (limits.UsualStep * Math.Max(steps, 1)), WinsorLimit * WinsorLimit);
            double dispersion =
                double.IsNaN(size) ? chart.Dispersion : chart.Dispersion + (FeatureGain * (size - chart.Dispersion));
            chart = new(
                (float)Math.Clamp(level, -reach, reach),
                (float)Math.Min(dispersion, Headroom * factor * limits.Dispersion),
                step == 0 ? chart.Repeats + 1 : 0,
                (float)values[j]);
            double evidence = Math.Max(
                Math.Pow(level / limits.Level, 2),
                Math.Max(
                    dispersion / limits.Dispersion, Math.Min(chart.Repeats / limits.Repeats, WinsorLimit * factor)));
            (strongest, leader) = evidence > strongest ? (evidence, j) : (strongest, leader);
        }

        double whole = Math.Max(misfit / Baseline.Misfit, MeanMisfit / Baseline.MeanMisfit);
        bool isStuck = _features[leader].Repeats > factor * Baseline.Features[leader].Repeats;
        bool leads = strongest > factor && (isStuck || misfit < factor * Baseline.Misfit);
        return (Math.Max(whole, strongest) / factor, leads ? default(Suspects).And(leader) : default);
    }

    internal readonly record struct FeatureChart(float Level, float Dispersion, int Repeats, float Last);
}
