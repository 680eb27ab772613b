using System.Runtime.CompilerServices;
using GrassFusion.LinearAlgebra;
using static GrassFusion.Tuning.FitTuning.SubspaceSeed;

namespace GrassFusion.Completion;

/// <summary>
/// First guesses of subspaces and of further directions, from the leading directions of zero-filled records.
/// </summary>
internal static class SubspaceSeed
{
    /// <summary>A subspace for each label. Records labelled <see cref="Mixture.Unplaced"/> start in none.</summary>
    public static Mixture FromLabels(
        SparseRecords records, int[] labels, int clusters, int rank, Random random, double noiseShare = StartingNoise)
    {
        var mixture = new Mixture(records, new Tail(SearchFreedom, records.FeatureCount));
        double noise = 0, labelled = labels.Count(label => label != Mixture.Unplaced) + clusters;
        for (int k = 0; k < clusters; k++)
        {
            int[] members = Rows.Where(labels, k);
            SparseRecords own = records.Take(Rows.Spread(members, MostRecords));
            var subspace = new Subspace(records.FeatureCount, rank) { Share = (members.Length + 1) / labelled };
            double variance = Centre(own, subspace.Offset);
            SetDirections(subspace, 0, own, variance, random);
            subspace.Precisions.AsSpan(0, rank).Fill(rank / variance);
            subspace.Precisions[rank] =
                1 / ((subspace.Power(rank) / records.FeatureCount) + (LeastOffset * variance / (rank + 1)));
            noise += subspace.Share * noiseShare * variance;
            Component component = mixture.Add(subspace);
            foreach (int i in members)
            {
                component.Membership[i] = 1;
            }
        }

        foreach (Subspace subspace in mixture.Subspaces)
        {
            Array.Fill(subspace.Noise, noise);
        }

        return mixture;
    }

    /// <summary>
    /// A copy of the subspace with further directions, along what it leaves unexplained of the records.
    /// </summary>
    public static Subspace Grow(Subspace subspace, int rank, SparseRecords records, Random random)
    {
        SparseRecords residuals = Projections.Residuals(
            subspace, records, Rows.Spread(Rows.All(records.Count), MostRecords));
        Subspace grown = subspace.WithRank(rank);
        SetDirections(grown, subspace.Rank, residuals, subspace.MeanNoise, random);
        for (int a = subspace.Rank; a < rank; a++)
        {
            grown.Precisions[a] = records.FeatureCount / (grown.Power(a) + subspace.MeanNoise);
        }

        return grown;
    }

    /// <summary>
    /// Takes from the records as much of their mean as chance does not explain, and returns the variance left.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Centre(SparseRecords records, Span<double> offset)
    {
        double[] counts = new double[records.FeatureCount];
        for (int i = 0; i < records.Count; i++)
        {
            ReadOnlySpan<int> features = records.Features(i);
            Span<double> values = records.Values(i);
            for (int cell = 0; cell < features.Length; cell++)
            {
                offset[features[cell]] += values[cell] = Math.Clamp(
                    values[cell], -SparseRecords.SpikeLimit, SparseRecords.SpikeLimit);
                counts[features[cell]]++;
            }
        }

        double variance = records.Variance(), excess = 0;
        for (int j = 0; j < counts.Length; j++)
        {
            excess += counts[j] > 0 ? (offset[j] * offset[j] / counts[j]) - variance : 0;
        }

        for (int j = 0; j < counts.Length; j++)
        {
            offset[j] = excess > 0 ? offset[j] / (counts[j] + (variance * records.Cells / excess)) : 0;
        }

        for (int i = 0; i < records.Count; i++)
        {
            ReadOnlySpan<int> features = records.Features(i);
            Span<double> values = records.Values(i);
            for (int cell = 0; cell < features.Length; cell++)
            {
                values[cell] -= offset[features[cell]];
            }
        }

        return variance;
    }

    private static void SetDirections(
        Subspace subspace, int first, SparseRecords records, double variance, Random random)
    {
        int wanted = Math.Min(subspace.Rank - first, records.FeatureCount);
        if (wanted <= 0)
        {
            return;
        }

        var image = new Matrix(Math.Min(wanted + SpareDirections, records.FeatureCount), records.FeatureCount);
        foreach (ref double entry in image.Data.AsSpan())
        {
            entry = random.NextDouble() - 0.5;
        }

        Matrix basis = image;
        for (int step = 0; step < PowerSteps; step++)
        {
            basis = Orthonormal.Rows(image);
            image = MultiplyByCovariance(records, basis);
        }

        Eigenpairs pairs = SymmetricEigen.Decompose(MatrixProducts.MultiplyByTranspose(basis, image));
        Matrix directions = MatrixProducts.Multiply(pairs.Vectors, basis);
        for (int a = 0; a < wanted; a++)
        {
            Vectors.AddScaled(
                directions.Row(a),
                Timidity * Math.Sqrt(Math.Max(pairs.Values[a], LeastStrength * variance)),
                subspace.Loading(first + a));
        }
    }

    /// <summary>Applies the covariance of the zero-filled records, corrected for their gaps, to each row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Matrix MultiplyByCovariance(SparseRecords records, Matrix basis)
    {
        var image = new Matrix(basis.Rows, basis.Columns);
        double observed = Math.Max(records.CellsPerRecord, 1) / records.FeatureCount,
            scale = 1 / (Math.Max(records.Count, 1) * observed * observed);
        for (int a = 0; a < basis.Rows; a++)
        {
            Span<double> from = basis.Row(a), to = image.Row(a);
            for (int i = 0; i < records.Count; i++)
            {
                ReadOnlySpan<int> features = records.Features(i);
                ReadOnlySpan<double> values = records.Values(i);
                double along = 0;
                for (int cell = 0; cell < features.Length; cell++)
                {
                    along += values[cell] * from[features[cell]];
                }

                // A cell always meets itself, but meets another only when that one is observed too.
                for (int cell = 0; cell < features.Length; cell++)
                {
                    to[features[cell]] +=
                        scale * values[cell] * (along - ((1 - observed) * values[cell] * from[features[cell]]));
                }
            }
        }

        return image;
    }
}
