using System.Numerics;
using System.Runtime.CompilerServices;
using GrassFusion.Kernels;
using GrassFusion.LinearAlgebra;

namespace GrassFusion.Completion;

/// <summary>
/// Changes a subspace's coordinates so that its members' coefficients are white and its directions orthogonal,
/// strongest first. The fit is unchanged, but later steps converge in tens of iterations and not thousands.
/// </summary>
internal static class Reparametrisation
{
    /// <summary>A switched-off direction's precision stops here, which keeps its regression finite.</summary>
    private const double MostPrecision = 1e14;

    /// <param name="subspace">The subspace to change, whose precisions and cost are then brought up to date.</param>
    /// <param name="profile">The weights of the features in the prior.</param>
    /// <param name="moments">The packed sum of E[z̃z̃ᵀ] over the members.</param>
    /// <param name="size">The sum of their memberships.</param>
    /// <param name="logDeterminant">The sum over features of the log determinant of the loadings' covariance.</param>
    /// <param name="learnPrecisions">False keeps the directions' precisions, so that none is switched off.</param>
    public static void Run(
        Subspace subspace,
        FeatureProfile profile,
        double[] moments,
        double size,
        double logDeterminant,
        bool learnPrecisions)
    {
        int rank = subspace.Rank, features = subspace.FeatureCount;
        if (rank > 0 && size > rank + 1)
        {
            Apply(subspace, Change(subspace, profile, moments, size, out double logScale));
            logDeterminant += 2 * features * logScale;
        }

        double cost = -logDeterminant - ((rank + 1) * profile.LogPriorWeight);
        for (int a = 0; a <= rank; a++)
        {
            double power = Moment(subspace, profile, a, a);
            if (learnPrecisions || a == rank)
            {
                subspace.Precisions[a] = Math.Min(features / power, MostPrecision);
            }

            cost += (subspace.Precisions[a] * power) - (features * (1 + Math.Log(subspace.Precisions[a])));
        }

        subspace.Cost = cost / 2;
    }

    /// <summary>The expected product of two rows of loadings, in the metric of the prior.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Moment(Subspace subspace, FeatureProfile profile, int a, int b)
    {
        ReadOnlySpan<double> first = subspace.Loading(a), second = subspace.Loading(b),
            covariance = subspace.Covariance(a, b), weights = profile.PriorWeights;
        double sum = 0;
        for (int j = 0; j < first.Length; j++)
        {
            sum += weights[j] * ((first[j] * second[j]) + covariance[j]);
        }

        return sum;
    }

    /// <summary>The matrix whose rows give the new loadings as combinations of the old.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Matrix Change(
        Subspace subspace, FeatureProfile profile, double[] moments, double size, out double logScale)
    {
        const double LeastVariance = 1e-9;
        int rank = subspace.Rank;
        Matrix change = new(rank + 1, rank + 1), root = new(rank, rank), power = new(rank, rank);
        Span<double> mean = change.Row(rank);
        double weight = moments[^1];
        Vectors.AddScaled(moments.AsSpan(Packed.Size(rank)), 1 / weight, mean);

        // root is the upper Cholesky factor of the coefficients' covariance.
        logScale = 0;
        for (int a = 0; a < rank; a++)
        {
            for (int b = 0; b <= a; b++)
            {
                power[a, b] = power[b, a] = Moment(subspace, profile, a, b);
                double rest = (moments[Packed.Index(a, b)] - (weight * mean[a] * mean[b])) / size;
                for (int k = 0; k < b; k++)
                {
                    rest -= root[k, a] * root[k, b];
                }

                root[b, a] = a == b ? Math.Sqrt(Math.Max(rest, LeastVariance)) : rest / root[b, b];
            }

            logScale += Math.Log(root[a, a]);
        }

        Matrix turn = SymmetricEigen.Decompose(
            MatrixProducts.MultiplyByTranspose(MatrixProducts.Multiply(root, power), root)).Vectors;
        Matrix directions = MatrixProducts.Multiply(turn, root);
        for (int a = 0; a < rank; a++)
        {
            directions.Row(a).CopyTo(change.Row(a));
        }

        return change;
    }

    /// <summary>w ← Tw and C ← TCTᵀ, a feature in each vector lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Apply(Subspace subspace, Matrix change)
    {
        int order = change.Rows;
        Vector<double>[] w = new Vector<double>[order], covariance = new Vector<double>[order * order],
            half = new Vector<double>[order];
        for (int start = 0; start < subspace.FeatureCount; start += Vector<double>.Count)
        {
            for (int a = 0; a < order; a++)
            {
                w[a] = new Vector<double>(subspace.Loadings.Row(a)[start..]);
                for (int b = 0; b <= a; b++)
                {
                    covariance[(a * order) + b] = covariance[(b * order) + a] = new Vector<double>(
                        subspace.Covariances.Row(Packed.Size(a) + b)[start..]);
                }
            }

            for (int a = 0; a < order; a++)
            {
                Combine(change.Row(a), w).CopyTo(subspace.Loadings.Row(a)[start..]);
                for (int b = 0; b < order; b++)
                {
                    half[b] = Combine(change.Row(a), covariance.AsSpan(b * order, order));
                }

                for (int b = 0; b <= a; b++)
                {
                    Combine(change.Row(b), half).CopyTo(subspace.Covariances.Row(Packed.Size(a) + b)[start..]);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Combine(ReadOnlySpan<double> weights, ReadOnlySpan<Vector<double>> vectors)
    {
        Vector<double> sum = Vector<double>.Zero;
        for (int i = 0; i < weights.Length; i++)
        {
            sum = LaneMath.MultiplyAdd(new Vector<double>(weights[i]), vectors[i], sum);
        }

        return sum;
    }
}
