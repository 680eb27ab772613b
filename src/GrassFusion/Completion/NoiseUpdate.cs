using System.Runtime.CompilerServices;
using GrassFusion.LinearAlgebra;
using static GrassFusion.Tuning.FitTuning.NoiseUpdate;

namespace GrassFusion.Completion;

/// <summary>
/// For each feature of one cluster: the expected sum of squared residuals, and the number of values in it.
/// </summary>
internal sealed record ResidualSums(double[] Squares, double[] Counts);

/// <summary>The step that sets noise variances and the weight of the tails.</summary>
internal static class NoiseUpdate
{
    /// <summary>One variance for every cluster and feature, which keeps clusters competing on equal terms.</summary>
    public static void Common(Mixture mixture, ResidualSums[] residuals, double floor)
    {
        double noise = Math.Max(Pooled(residuals), floor);
        foreach (Subspace subspace in mixture.Subspaces)
        {
            Array.Fill(subspace.Noise, noise);
        }
    }

    /// <summary>
    /// A variance for each cluster, times a factor for each feature, times one for each pair. Each level is shrunk
    /// toward the one above as far as its differences look like chance, so even noise stays even.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Adaptive(Mixture mixture, ResidualSums[] residuals, double floor)
    {
        int features = mixture.Records.FeatureCount, clusters = residuals.Length;
        double pooled = Math.Max(Pooled(residuals), floor);
        double[] levels = new double[clusters], squares = new double[features], counts = new double[features],
            factors = new double[features];
        for (int k = 0; k < clusters; k++)
        {
            // The prior is worth one value, since a tight cluster may be far below the pool.
            double count = Vectors.Sum(residuals[k].Counts);
            levels[k] = Math.Max((Vectors.Sum(residuals[k].Squares) + pooled) / (count + 1), floor);
            Vectors.AddScaled(residuals[k].Squares, 1 / levels[k], squares);
            Vectors.AddScaled(residuals[k].Counts, 1, counts);
        }

        if (mixture.Subspaces.Any(subspace => subspace.EvenNoise))
        {
            foreach ((Subspace subspace, double level) in mixture.Subspaces.Zip(levels))
            {
                subspace.EvenNoise = true;
                Array.Fill(subspace.Noise, level);
            }

            return;
        }

        double sharedCost = VarianceShrinkage.Estimate(squares, counts, LeastPriorValues, factors);
        for (int k = 0; k < clusters; k++)
        {
            Subspace subspace = mixture.Components[k].Subspace;
            for (int j = 0; j < features; j++)
            {
                squares[j] = residuals[k].Squares[j] / (levels[k] * factors[j]);
            }

            subspace.Cost += (sharedCost / clusters)
                + VarianceShrinkage.Estimate(squares, residuals[k].Counts, LeastPriorValues, subspace.Noise);
            for (int j = 0; j < features; j++)
            {
                subspace.Noise[j] = Math.Max(subspace.Noise[j] * levels[k] * factors[j], floor);
            }
        }
    }

    /// <summary>Sets the tails from how unevenly the members fit, which does not depend on the noise level.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void LearnTail(Mixture mixture)
    {
        double total = 0, excess = 0;
        foreach (Component component in mixture.Components)
        {
            double weights = 0, sum = 0, squares = 0, chance = 0;
            foreach (int i in Workspace.Current.RecordsAbove(component.Membership, 0.5))
            {
                int observed = mixture.Records.Observed(i);
                if (observed > 1)
                {
                    double log = Math.Log(Math.Max(component.Misfits[i] / observed, LeastRatio)) + (1.0 / observed);
                    weights += observed;
                    sum += observed * log;
                    squares += observed * log * log;
                    chance += observed * Tail.LogVariance(observed);
                }
            }

            total += weights;
            excess += weights > 0 ? squares - (sum * sum / weights) - chance : 0;
        }

        mixture.Tail = new Tail(Tail.FreedomFor(total > 0 ? excess / total : 0), mixture.Records.FeatureCount);
    }

    private static double Pooled(ResidualSums[] residuals)
    {
        double count = residuals.Sum(r => Vectors.Sum(r.Counts));
        return count > 0 ? residuals.Sum(r => Vectors.Sum(r.Squares)) / count : 1;
    }
}
