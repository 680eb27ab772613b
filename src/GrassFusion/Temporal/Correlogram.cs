using System.Runtime.CompilerServices;
using GrassFusion.LinearAlgebra;

namespace GrassFusion.Temporal;

/// <summary>How each feature's correlation with itself fades in time, for kriging a gap from its neighbours.</summary>
/// <param name="means">Each feature's mean.</param>
/// <param name="variances">Each feature's variance.</param>
/// <param name="correlations">A row for each feature, and a column for each of the <see cref="Knots"/>.</param>
internal sealed class Correlogram(double[] means, double[] variances, Matrix correlations)
{
    /// <summary>The lags are the powers of two from 1/32 of a step to 4,096 steps.</summary>
    public const int Knots = 18, LowestOctave = -5;

    /// <summary>Keeps the kriging equations from being singular.</summary>
    public const double Highest = 1 - 1e-9;

    private readonly double[] _knots = correlations.Data;

    public double[] Means => means;

    public double[] Variances => variances;

    public Matrix Correlations { get; } = correlations;

    /// <summary>Standardised features that know nothing of their past.</summary>
    public static Correlogram White(int features) =>
        new(new double[features], [.. Enumerable.Repeat(1.0, features)], new Matrix(features, Knots));

    /// <summary>Linear between the knots, and zero beyond the last.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double At(int feature, double lag)
    {
        const long Mantissa = (1L << 52) - 1;
        long bits = BitConverter.DoubleToInt64Bits(lag);
        int knot = (int)(bits >> 52) - 1023 - LowestOctave;
        if ((uint)knot >= Knots - 1)
        {
            return knot < 0 ? _knots[feature * Knots] : 0;
        }

        double below = _knots[(feature * Knots) + knot];
        return below + ((_knots[(feature * Knots) + knot + 1] - below) * (bits & Mantissa) * (1.0 / (1L << 52)));
    }

    /// <summary>
    /// Simple kriging from the values before and after a gap, of which either may be infinitely far. It returns the
    /// estimate, and the share of the feature's variance that is left.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (double Mean, double Share) Krige(int feature, Neighbour before, Neighbour after)
    {
        if (after.Age < float.PositiveInfinity)
        {
            return Between(feature, before, after);
        }

        double mean = means[feature], correlation = At(feature, before.Age);
        return (mean + (correlation * (before.Value - mean)), 1 - (correlation * correlation));
    }

    /// <summary>Makes a value a feature's last, and notes how large a step it was.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Take(int feature, ref FeaturePast past, float value)
    {
        const float Gain = 0.3f;
        if (past.Value.Age < float.PositiveInfinity)
        {
            past.Activity +=
                Gain * ((float)StepSize(feature, value - past.Value.Value, past.Value.Age) - past.Activity);
        }

        past.Value = new(value, 0);
    }

    /// <summary>
    /// How much a feature moves around a gap, as a multiple of the usual. It is near zero while it rests.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Activity(int feature, in FeaturePast before, in FeaturePast after)
    {
        double across = before.Value.Age + after.Value.Age;
        return double.IsFinite(across)
            ? (before.Activity + after.Activity + StepSize(feature, after.Value.Value - before.Value.Value, across)) / 3
            : float.IsFinite(after.Value.Age) ? after.Activity : before.Activity;
    }

    private (double Mean, double Share) Between(int feature, Neighbour before, Neighbour after)
    {
        // Correlations that were estimated apart must still fit together.
        double mean = means[feature], first = At(feature, before.Age), second = At(feature, after.Age);
        double slack = Math.Sqrt((1 - (first * first)) * (1 - (second * second))) * 0.999;
        double across = Math.Clamp(
            At(feature, before.Age + after.Age), (first * second) - slack, (first * second) + slack);
        double later = (second - (first * across)) / (1 - (across * across)), earlier = first - (later * across);
        return (
            mean + (earlier * (before.Value - mean)) + (later * (after.Value - mean)),
            Math.Max(1 - (earlier * first) - (later * second), 1 - Highest));
    }

    /// <summary>
    /// A squared step over the usual one, with a floor that keeps sums from fading into denormal numbers.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double StepSize(int feature, double step, double lag) =>
        double.MinNative(step * step / (2 * variances[feature] * (1 - At(feature, lag))), 1e3) + 1e-6;
}

/// <summary>A feature's nearest known value on one side of a record, and its distance in steps.</summary>
internal record struct Neighbour(float Value, float Age)
{
    public static Neighbour None => new(0, float.PositiveInfinity);
}
