using System.Runtime.CompilerServices;
using GrassFusion.Kinds;
using static GrassFusion.Tuning.KindTuning.ScalingEstimate;

namespace GrassFusion.Completion;

/// <summary>
/// Chooses a <see cref="FeatureScaling"/> that changes no more than the data demand. Centring on means that are
/// only chance would lift subspaces off the origin, and scaling by chance would make even noise uneven.
/// </summary>
internal static class ScalingEstimate
{
    /// <summary>
    /// Spreads outside this range would overflow or vanish when inverted, so such a feature counts as constant.
    /// </summary>
    private const double LeastSpread = 1e-290, MostSpread = 1e290;

    public static FeatureScaling From(IReadOnlyList<ReadOnlyMemory<double>> records, int featureCount) =>
        From(records, FeatureForms.Plain(featureCount));

    /// <param name="records">Already mapped.</param>
    /// <param name="forms">By which they were mapped.</param>
    public static FeatureScaling From(IReadOnlyList<ReadOnlyMemory<double>> records, FeatureForms forms) =>
        From(TableSample.ColumnsOf(records.ToArray()), records.Count, forms);

    public static FeatureScaling From(ColumnReader columns, int records, FeatureForms forms)
    {
        Summary[] summaries = Summarise(columns, records, forms);
        Summary[] varying = Array.FindAll(summaries, s => s.Spread > 0);
        double[] spreads = Array.ConvertAll(varying, s => s.Spread);
        Array.Sort(spreads);
        double usual = spreads.Length > 0 ? spreads[spreads.Length / 2] : 0;
        bool centred = varying.Sum(s => s.Count * Math.Pow(s.Mean / s.Spread, 2)) > ChanceMeans * varying.Length;

        // A feature that is rarely away from its resting value has a small spread, but shows its unit in its range.
        return new FeatureScaling(
            Array.ConvertAll(summaries, s => centred || s.Spread == 0 ? s.Mean : 0),
            Array.ConvertAll(summaries, s => Math.Clamp(
                usual, s.Spread / SameUnitFactor, Math.Max(s.Spread * SameUnitFactor, s.Range / SameUnitFactor))),
            Array.ConvertAll(summaries, s => s.Floor),
            Array.ConvertAll(summaries, s => s.Ceiling),
            forms);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Summary[] Summarise(ColumnReader columns, int records, FeatureForms forms)
    {
        var summaries = new Summary[forms.Count];
        double[] column = new double[records + 1];
        for (int j = 0; j < forms.Count; j++)
        {
            int count = columns(j, column);
            var (least, most) = (double.PositiveInfinity, double.NegativeInfinity);
            foreach (double value in column.AsSpan(0, count))
            {
                (least, most) = (double.MinNative(least, value), double.MaxNative(most, value));
            }

            summaries[j] = Summarise(Thin(column.AsSpan(0, count)));
            summaries[j] = count == 0 ? summaries[j] : WithLimits(summaries[j], least, most, forms[j]);
        }

        return summaries;
    }

    /// <summary>
    /// The limits are those of the feature's kind or of a pile of values, and no value lies beyond them.
    /// </summary>
    private static Summary WithLimits(Summary summary, double least, double most, FeatureForm form)
    {
        double full = most <= 1 ? 1 : 100;
        bool isSignless = least >= 0 && summary.Count >= FewestPiled;
        bool isShare = isSignless && form.Transform is null && most <= full && most >= NearlyFull * full
            && least <= full / 2;
        var (floor, ceiling) = (form.Given, form.Transform) switch
        {
            (FeatureKind.Real, _) or (_, AngleTransform) => (double.NegativeInfinity, double.PositiveInfinity),
            (FeatureKind.Positive, _) => (0, double.PositiveInfinity),
            (FeatureKind.Bounded, _) => (least, most),
            (FeatureKind.Binary, _) => (0, 1),
            _ => (
                isSignless ? Math.Max(summary.Floor, 0) : summary.Floor,
                isShare ? Math.Min(summary.Ceiling, full) : summary.Ceiling),
        };
        return summary with { Floor = Math.Min(floor, least), Ceiling = Math.Max(ceiling, most) };
    }

    /// <summary>Evenly spaced values, or all of them where thinning could hide a rare change.</summary>
    private static Span<double> Thin(Span<double> values)
    {
        int step = (values.Length + MostValues - 1) / MostValues, kept = 0;
        bool varies = false;
        for (int i = step; step > 1 && i < values.Length && !varies; i += step)
        {
            varies = values[i] != values[0];
        }

        for (int i = 0; varies && i < values.Length; i += step)
        {
            values[kept++] = values[i];
        }

        return varies ? values[..kept] : values;
    }

    private static Summary Summarise(Span<double> values)
    {
        if (values.IsEmpty)
        {
            return new Summary(0, double.NaN, 0, 0);
        }

        values.Sort();
        double pile = Math.Max(FewestPiled, PileShare * values.Length);
        double floor = values.Count(values[0]) >= pile ? values[0] : double.NegativeInfinity;
        double ceiling = values.Count(values[^1]) >= pile ? values[^1] : double.PositiveInfinity;
        int ends = values.Length < FewestForSpikes ? 0 : (int)Math.Ceiling(SpikeShare * values.Length);
        double low = values[ends], high = values[^(ends + 1)], median = values[values.Length / 2];

        // In a feature that mostly rests at one value, such as a blank pixel, the rare others are signal and not
        // spikes.
        if (2 * values.Count(median) <= values.Length && high > low)
        {
            foreach (ref double value in values)
            {
                value = Math.Clamp(value, low - (high - low), high + (high - low));
            }
        }

        double range = values[^1] - values[0];
        if (range is not (> LeastSpread and < MostSpread))
        {
            return new Summary(values.Length, median, 0, 0);
        }

        // About the median and over the range, so that neither a large offset nor an extreme unit loses digits.
        double sum = 0, squares = 0;
        foreach (double value in values)
        {
            double unit = (value - median) / range;
            sum += unit;
            squares += unit * unit;
        }

        double mean = sum / values.Length;
        return new Summary(
            values.Length,
            median + (range * mean),
            range * Math.Sqrt((squares - (sum * mean)) / (values.Length - 1)),
            range,
            floor,
            ceiling);
    }

    private readonly record struct Summary(
        int Count,
        double Mean,
        double Spread,
        double Range,
        double Floor = double.NegativeInfinity,
        double Ceiling = double.PositiveInfinity);
}
