using System.Runtime.CompilerServices;
using GrassFusion.LinearAlgebra;
using static GrassFusion.Tuning.FitTuning.FeatureProfile;

namespace GrassFusion.Completion;

/// <summary>What a set of standardised records, and every part of it, knows about the features as a whole.</summary>
internal sealed class FeatureProfile
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public FeatureProfile(double[] origin, ReadOnlySpan<int> features, ReadOnlySpan<double> values)
    {
        Origin = origin;
        double[] squares = new double[origin.Length], counts = new double[origin.Length];
        double total = 0;
        for (int cell = 0; cell < features.Length; cell++)
        {
            double square = double.MinNative(
                values[cell] * values[cell], SparseRecords.SpikeLimit * SparseRecords.SpikeLimit);
            squares[features[cell]] += square;
            counts[features[cell]]++;
            total += square;
        }

        Vectors.Scale(squares, total > 0 ? features.Length / total : 1);
        PriorWeights = new double[Subspace.PaddedWidth(origin.Length)];
        VarianceShrinkage.Estimate(squares, counts, LeastPriorValues, PriorWeights);
        for (int j = 0; j < PriorWeights.Length; j++)
        {
            PriorWeights[j] = j < origin.Length ? 1 / PriorWeights[j] : 1;
            LogPriorWeight += Math.Log(PriorWeights[j]);
        }
    }

    /// <summary>Where the user's zero lies in standardised units.</summary>
    public double[] Origin { get; }

    /// <summary>
    /// Each feature's factor on the prior precision of its loadings: a feature that varies little has small ones.
    /// Otherwise many quiet features would make every direction look too costly to keep.
    /// </summary>
    public double[] PriorWeights { get; }

    /// <summary>The sum of their logarithms.</summary>
    public double LogPriorWeight { get; }
}
