using System.Numerics;
using System.Runtime.CompilerServices;
using GrassFusion.LinearAlgebra;
using static GrassFusion.Tuning.FitTuning.Tail;

namespace GrassFusion.Completion;

/// <summary>
/// The Student t law of a record about its subspace: each record has a noise level of its own. Few degrees of
/// freedom mean heavy tails, and many mean Gaussian noise.
/// </summary>
internal sealed class Tail
{
    /// <summary>Fewer degrees of freedom would leave fills without a variance.</summary>
    public const double Heaviest = 3;

    /// <summary>Gaussian for every purpose, except that a gross spike still has a bounded pull.</summary>
    public const double Lightest = 1000;

    private readonly double[] _logConstants;

    public Tail(double freedom, int featureCount)
    {
        Freedom = freedom;

        // log Γ((ν + d)/2) − log Γ(ν/2) − (d/2) log πν, two values of d at a time.
        _logConstants = new double[featureCount + 2];
        double logScale = Math.Log(Math.PI * freedom);
        _logConstants[1] = LogGammaHalfStep(freedom / 2) - (logScale / 2);
        for (int d = 2; d < _logConstants.Length; d++)
        {
            _logConstants[d] = _logConstants[d - 2] + Math.Log((freedom + d - 2) / 2) - logScale;
        }
    }

    public double Freedom { get; }

    /// <summary>
    /// The degrees of freedom that explain how much log(misfit / observed) varies beyond what χ² alone gives.
    /// </summary>
    public static double FreedomFor(double excessVariance) =>
        excessVariance <= 2 / Lightest ? Lightest : Math.Clamp((2 / excessVariance) + 1, Heaviest, Lightest);

    /// <summary>
    /// The variance of the logarithm of a χ² variable: the trigamma function at half its degrees of freedom.
    /// </summary>
    public static double LogVariance(double freedom) =>
        (2 / freedom) + (2 / (freedom * freedom)) + (4 / (3 * freedom * freedom * freedom));

    /// <summary>The part of the log density that depends on the number of observed values alone.</summary>
    public double LogConstant(int observed) => _logConstants[observed];

    /// <summary>The log density, less <see cref="LogConstant"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<double> LogKernel(Vector<double> misfit, Vector<double> logVolume, Vector<double> observed) =>
        -0.5 * (logVolume
            + ((observed + new Vector<double>(Freedom)) * LaneMath.Log(Vector<double>.One + (misfit / Freedom))));

    public double LogDensity(double misfit, double logVolume, int observed) =>
        LogConstant(observed) - (0.5 * (logVolume + ((observed + Freedom) * Math.Log(1 + (misfit / Freedom)))));

    /// <summary>A record's expected precision, relative to its cluster's.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Weight(double misfit, int observed) => (Freedom + observed) / (Freedom + misfit);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<double> Weight(Vector<double> misfit, Vector<double> observed) =>
        (new Vector<double>(Freedom) + observed) / (new Vector<double>(Freedom) + misfit);

    /// <summary>
    /// How much a record counts when its cluster is fitted. Only gross misfits count less: full t weights would
    /// fit the easy records ever closer, at the cost of the fills of the others.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Influence(double weight) => double.MinNative(1, FullInfluence * weight);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Influence(Vector<double> weight) =>
        LaneMath.AtMost(FullInfluence * weight, Vector<double>.One);

    /// <summary>The factor on the variance of a record's fills.</summary>
    public double VarianceFactor(double misfit, int observed) => (Freedom + misfit) / (Freedom + observed - 2);

    /// <summary>
    /// A misfit in standard normal deviations, whatever the number of observed values: the signed root of the
    /// deviance of its F distribution, corrected for skew.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double OutlierScore(double misfit, int observed)
    {
        const double LeastRatio = 1e-6;
        double ratio = Math.Max(misfit / observed, LeastRatio), total = Freedom + observed;
        double deviance = (total * Math.Log((Freedom + (ratio * observed)) / total)) - (observed * Math.Log(ratio));
        double skew = (Freedom - observed) * Math.Sqrt(2 / (9 * Freedom * observed * total));
        return Math.CopySign(Math.Sqrt(Math.Max(deviance, 0)), ratio - 1) + skew;
    }

    /// <summary>
    /// log Γ(x + ½) − log Γ(x), by its asymptotic series. A general log gamma would cost each short run of the tool a
    /// library's loading.
    /// </summary>
    private static double LogGammaHalfStep(double x)
    {
        const double SeriesFrom = 20;
        double shift = 0;
        for (; x < SeriesFrom; x++)
        {
            shift += Math.Log(x / (x + 0.5));
        }

        return shift + (Math.Log(x) / 2) - (1 / (8 * x)) + (1 / (192 * x * x * x));
    }
}
