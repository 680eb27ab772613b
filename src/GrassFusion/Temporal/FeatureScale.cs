using System.Runtime.CompilerServices;
using GrassFusion.Kalman;

namespace GrassFusion.Temporal;

/// <summary>
/// The scale on which time sees one feature. Values are standardised, and a feature that moves more when it is
/// higher is forecast by its square root.
/// </summary>
/// <param name="Centre">In the user's units.</param>
/// <param name="Spread">In the user's units. Zero for a feature that time leaves alone.</param>
/// <param name="Least">A standardised value below this is wild.</param>
/// <param name="Most">And above this.</param>
/// <param name="Origin">The standardised value from which the root is taken, or NaN for no root.</param>
internal readonly record struct FeatureScale(double Centre, double Spread, double Least, double Most, double Origin)
{
    /// <summary>The least value seen lies this far above the origin. Below it the root goes on as a line.</summary>
    public const double Knee = 0.1;

    private static readonly double RootOfKnee = Math.Sqrt(Knee);

    public static FeatureScale Unused => new(0, 0, 0, 0, double.NaN);

    /// <summary>A standardised step beyond this is no step that the feature takes.</summary>
    public double Leap { get; init; } = double.PositiveInfinity;

    public bool IsUsed => Spread > 0;

    /// <summary>NaN for an unused feature.</summary>
    public double InverseSpread { get; } = Spread > 0 ? 1 / Spread : double.NaN;

    /// <summary>NaN for a gap, and for any value of an unused feature.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Standardise(double value)
    {
        // The last term makes an infinity a gap, and keeps a gap one whatever the processor's minimum does with it.
        double standardised = (value - Centre) * InverseSpread;
        return double.MaxNative(double.MinNative(standardised, KalmanFilter.LargestValue), -KalmanFilter.LargestValue)
            + (0 * value * InverseSpread);
    }

    public bool IsWild(double standardised) => (standardised < Least) | (standardised > Most);

    /// <summary>Zero stays zero with a slope of 1, so that rooted features keep about unit variance.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Warp(double standardised)
    {
        if (double.IsNaN(Origin))
        {
            return standardised;
        }

        double height = standardised - Origin, middle = Math.Sqrt(-Origin);
        double root = height >= Knee ? Math.Sqrt(height) : RootOfKnee + ((height - Knee) / (2 * RootOfKnee));
        return 2 * middle * (root - middle);
    }

    /// <summary>The mean and variance of the standardised value, from those of the warped one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Estimate Unwarp(double mean, double variance)
    {
        if (double.IsNaN(Origin))
        {
            return new(mean, variance);
        }

        double middle = Math.Sqrt(-Origin), root = middle + (mean / (2 * middle)), doubt = variance / (-4 * Origin);
        double bent = Math.Max(root, RootOfKnee), height = (bent * bent) + (2 * RootOfKnee * (root - bent));
        return new(Origin + height + doubt, (4 * bent * bent * doubt) + (2 * doubt * doubt));
    }
}
