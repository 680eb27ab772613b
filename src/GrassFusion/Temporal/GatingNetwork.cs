using System.Runtime.CompilerServices;
using GrassFusion.Kalman;
using GrassFusion.LinearAlgebra;
using static GrassFusion.Tuning.FilterTuning.GatingNetwork;

namespace GrassFusion.Temporal;

/// <summary>
/// Weighs a gap's three estimates into one, by a softmax gate that was trained on hidden cells, as in a mixture of
/// experts (Jacobs, Jordan, Nowlan and Hinton, 1991). A source's logit is its record for this feature and this age of
/// gap, less a multiple of its log variance and of a warning.
/// </summary>
/// <param name="logits">
/// A row for each feature, with an entry for each band and source. Logarithms are to base 2.
/// </param>
/// <param name="slopes">Each source's multiple of its log variance, and then each one's of its warning.</param>
/// <param name="spreads">As the logits: the factor that makes each source's variance an honest one.</param>
internal sealed class GatingNetwork(Matrix logits, double[] slopes, Matrix spreads)
{
    public const int Sources = 3, Bands = 4;

    private const double LeastVariance = 1e-14;

    private static ReadOnlySpan<double> Fading => [1, 1.0 / 2, 1.0 / 3, 1.0 / 4];

    public Matrix Logits => logits;

    public double[] Slopes => slopes;

    public Matrix Spreads => spreads;

    public static GatingNetwork Neutral(int features) => new(
        new Matrix(features, Bands * Sources),
        new double[2 * Sources],
        new Matrix(features, Bands * Sources, [.. Enumerable.Repeat(1.0, features * Bands * Sources)]));

    /// <summary>The band of a cell this many steps into a gap, or of a gap twice as long whose end is known.</summary>
    public static int BandOf(double age) => (age < 2.5 ? 0 : 1) + (age < 10 ? 0 : 1) + (age < 40 ? 0 : 1);

    /// <summary>
    /// A logarithm that is linear between powers of two. The gate is trained with it, so its error is no loss.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double LogVariance(double variance) =>
        (BitConverter.DoubleToInt64Bits(variance + LeastVariance) * (1.0 / (1L << 52))) - 1023;

    /// <summary>A subspace can be sure and wrong, which shows in its distance from what time says.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Disagreement(in GapEstimates gap)
    {
        Estimate time = gap.Forecast.IsKnown ? gap.Forecast : gap.Neighbours;
        double distance = gap.Subspace.Mean - time.Mean, usual = DisagreementScale * time.Variance;
        return LogVariance(usual + (distance * distance)) - LogVariance(usual);
    }

    /// <summary>A feature's neighbours are the less use the more it moves, which says less the older the gap.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double LogActivity(in GapEstimates gap) =>
        LogVariance(gap.Activity + RestingActivity) * Fading[gap.Band];

    /// <summary>Turns logits into weights. An unknown estimate gets none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Weights Softmax(in GapEstimates gap, double first, double second, double third)
    {
        const double Never = -1e9;
        first = gap.Subspace.IsKnown ? first - (gap.IsExact ? Never : 0) : Never;
        third = gap.Forecast.IsKnown ? third : Never;
        double top = double.MaxNative(first, double.MaxNative(second, third));
        first = Power(first - top);
        second = Power(second - top);
        third = Power(third - top);
        double scale = 1 / (first + second + third);
        return new(first * scale, second * scale, third * scale);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static double Power(double exponent) =>
            exponent > -200
                ? BitConverter.Int64BitsToDouble(double.ConvertToIntegerNative<long>((exponent + 1023) * (1L << 52)))
                : 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Weights Weigh(in GapEstimates gap)
    {
        ReadOnlySpan<double> logit = logits.Data.AsSpan(((gap.Feature * Bands) + gap.Band) * Sources, Sources);
        ReadOnlySpan<double> slope = slopes.AsSpan(0, 2 * Sources);
        return Softmax(
            gap,
            logit[0] - (slope[0] * LogVariance(gap.Subspace.Variance)) - (slope[3] * Disagreement(gap)),
            logit[1] - (slope[1] * LogVariance(gap.Neighbours.Variance)) - (slope[4] * LogActivity(gap)),
            logit[2] - (slope[2] * LogVariance(gap.Forecast.Variance)));
    }

    /// <summary>That of the mixture of the sources: their own variances, and their distances from its mean.</summary>
    public double Variance(in GapEstimates gap, Weights weights)
    {
        ReadOnlySpan<double> spread = spreads.Data.AsSpan(((gap.Feature * Bands) + gap.Band) * Sources, Sources);
        double mean = weights.Mean(gap);
        return Doubt(gap.Subspace, weights.Subspace, spread[0]) + Doubt(gap.Neighbours, weights.Neighbours, spread[1])
            + Doubt(gap.Forecast, weights.Forecast, spread[2]);

        double Doubt(Estimate source, double weight, double factor) =>
            weight > 0 ? weight * ((factor * source.Variance) + ((source.Mean - mean) * (source.Mean - mean))) : 0;
    }
}

/// <summary>The sources' shares in a fill.</summary>
internal readonly record struct Weights(double Subspace, double Neighbours, double Forecast)
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Mean(in GapEstimates gap) =>
        (Subspace * gap.Subspace.Mean) + (Neighbours * gap.Neighbours.Mean) + (Forecast * gap.Forecast.Mean);
}

/// <summary>What each source says of one gap, on the feature's standardised scale.</summary>
/// <param name="Feature">The gap's feature.</param>
/// <param name="Band">The band of its age.</param>
/// <param name="Subspace">From the record's other values, plus the feature's lasting residual.</param>
/// <param name="Neighbours">From the feature's own nearest values. It is always known.</param>
/// <param name="Forecast">From the Kalman filter over all features and the seasonality.</param>
/// <param name="Activity">How much the feature has moved around the gap, as a multiple of the usual.</param>
internal readonly record struct GapEstimates(
    int Feature, int Band, Estimate Subspace, Estimate Neighbours, Estimate Forecast, double Activity)
{
    /// <summary>
    /// Whether the record is at rest, so that the subspace knows the value. Its gain is too small for hidden cells to
    /// teach, and yet the fills of a machine that is switched off should be its exact readings.
    /// </summary>
    public bool IsExact { get; init; }

    /// <summary>The feature's last value, or NaN.</summary>
    public float Last { get; init; }

    public Estimate this[int source] => source switch { 0 => Subspace, 1 => Neighbours, _ => Forecast };
}
