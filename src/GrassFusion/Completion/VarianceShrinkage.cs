using System.Runtime.CompilerServices;

namespace GrassFusion.Completion;

/// <summary>
/// Estimates many variances that are 1 a priori, and keeps as much of their differences as chance does not explain.
/// </summary>
internal static class VarianceShrinkage
{
    /// <summary>A prior worth this many values makes all the variances 1.</summary>
    private const double MostPriorValues = 1e6;

    /// <summary>Returns what the estimates cost in evidence.</summary>
    /// <param name="squares">Each variance's sum of squares.</param>
    /// <param name="counts">The number of values in each sum.</param>
    /// <param name="leastPriorValues">
    /// The prior is worth at least this many values, so that a few equal ones cannot make a variance zero.
    /// </param>
    /// <param name="variances">The estimates.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Estimate(
        ReadOnlySpan<double> squares, ReadOnlySpan<double> counts, double leastPriorValues, Span<double> variances)
    {
        // By chance alone the logarithm of a mean of n squares has variance 2/n. The rest is the prior's own.
        double excess = 0, total = 0;
        for (int j = 0; j < squares.Length; j++)
        {
            if (counts[j] > 1)
            {
                double log = Math.Log((squares[j] + 1) / (counts[j] + 1));
                excess += (counts[j] * log * log) - 2;
                total += counts[j];
            }
        }

        // The cost is that of a log-normal prior. A steeper one would pay directions to stand in for the largest
        // variances.
        double found = excess > 0 ? Math.Min(2 * total / excess, MostPriorValues) : MostPriorValues,
            prior = Math.Max(found, leastPriorValues), cost = 0;
        for (int j = 0; j < squares.Length; j++)
        {
            double log = Math.Log(variances[j] = (squares[j] + prior) / (counts[j] + prior));
            cost += Math.Log(1 + (counts[j] / found)) + (found * log * log / 2);
        }

        return cost / 2;
    }
}
