namespace GrassFusion.Alarms;

/// <summary>
/// How far healthy records of an ordered stream stray from a model that did not learn from them. A frozen model raises
/// its alarms by these limits. It never changes.
/// </summary>
internal sealed record Baseline
{
    /// <summary>The share of held-out records beyond each limit, before its margin.</summary>
    public const double UsualRate = 0.005;

    /// <summary>The <see cref="Quantiles"/> are at the rates 1/2, 1/4 and so on, this many times.</summary>
    public const int Halvings = 20;

    public required FeatureLimits[] Features { get; init; }

    /// <summary>The mean misfit of a value.</summary>
    public double UsualMisfit { get; init; } = 1;

    /// <summary>A record adds no more than this to the running mean, so that one spike leaves no long trail.</summary>
    public double MisfitCap { get; init; } = double.MaxValue;

    /// <summary>The limit on one record's misfit.</summary>
    public double Misfit { get; init; } = double.MaxValue;

    /// <summary>The limit on its running mean.</summary>
    public double MeanMisfit { get; init; } = double.MaxValue;

    /// <summary>Of the held-out records' evidence, which is 1 at the limits.</summary>
    public double[] Quantiles { get; init; } = [];

    /// <summary>The factor on all limits for another rate of false alarms.</summary>
    public double FactorFor(double rate) => Quantile(rate) / Quantile(UsualRate);

    private double Quantile(double rate)
    {
        double place = Math.Clamp(-Math.Log2(rate) - 1, 0, Halvings - 1);
        int below = Math.Min((int)place, Halvings - 2);
        return double.Lerp(Quantiles[below], Quantiles[below + 1], place - below);
    }
}

/// <summary>One feature's part of a <see cref="Baseline"/>, in standardised units.</summary>
/// <param name="Tolerance">
/// Is added to its noise variance, since no plant keeps to its past as closely as a fit does.
/// </param>
/// <param name="Grid">
/// In the user's units. A value on this grid has been rounded more than those learnt from; or zero.
/// </param>
/// <param name="UsualStep">Its mean squared step.</param>
internal readonly record struct FeatureLimits(double Tolerance, double Grid, double UsualStep)
{
    /// <summary>The limit on the running mean of its residual.</summary>
    public double Level { get; init; } = double.MaxValue;

    /// <summary>The limit on the running mean of its squared steps, as a multiple of the usual.</summary>
    public double Dispersion { get; init; } = double.MaxValue;

    /// <summary>The limit on the number of times that it repeats a value.</summary>
    public double Repeats { get; init; } = double.MaxValue;
}
