using System.Runtime.CompilerServices;
using GrassFusion.LinearAlgebra;
using static GrassFusion.Tuning.ProposalTuning.SpectralEmbedding;

namespace GrassFusion.Partitioning;

/// <summary>
/// Normalised spectral clustering (Ng, Jordan and Weiss). One decomposition serves every number of clusters.
/// </summary>
internal sealed class SpectralEmbedding
{
    private readonly Eigenpairs _pairs;
    private readonly int _mostClusters;

    private SpectralEmbedding(Eigenpairs pairs, int mostClusters)
    {
        _pairs = pairs;
        _mostClusters = mostClusters;
    }

    /// <summary>
    /// The leading eigenvalues of the normalised affinity, descending: one more than the most clusters, if there are
    /// that many.
    /// </summary>
    public IReadOnlyList<double> Values => _pairs.Values;

    /// <param name="affinity">Symmetric and not negative. Its diagonal is ignored.</param>
    /// <param name="mostClusters">The most clusters that will be asked for.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static SpectralEmbedding Of(Matrix affinity, int mostClusters)
    {
        int n = affinity.Rows;
        Matrix normalised = affinity.Clone();
        double[] scales = new double[n];
        for (int i = 0; i < n; i++)
        {
            normalised[i, i] = 0;
            scales[i] = Vectors.Sum(normalised.Row(i));
        }

        double total = Vectors.Sum(scales), link = total > 0 ? Background * total / n / n : 1;
        for (int i = 0; i < n; i++)
        {
            scales[i] = 1 / Math.Sqrt(scales[i] + (2 * n * link));
        }

        for (int i = 0; i < n; i++)
        {
            Span<double> row = normalised.Row(i);
            for (int j = 0; j < row.Length; j++)
            {
                row[j] = (row[j] + link) * scales[i] * scales[j];
            }
        }

        mostClusters = Math.Clamp(mostClusters, 1, Math.Max(n, 1));
        return new SpectralEmbedding(SymmetricEigen.Top(normalised, mostClusters + 1), mostClusters);
    }

    /// <summary>Labels from 0 to min(clusters, records) − 1, all used.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int[] Partition(int clusters, Random random)
    {
        Matrix vectors = _pairs.Vectors;
        var points = new Matrix(vectors.Columns, Math.Clamp(clusters, 0, vectors.Rows));
        for (int i = 0; i < points.Rows; i++)
        {
            for (int k = 0; k < points.Columns; k++)
            {
                points[i, k] = vectors[k, i];
            }

            Vectors.Normalise(points.Row(i));
        }

        return KMeans.Partition(points, clusters, Restarts, random);
    }

    /// <summary>
    /// The number of eigenvalues before the widest gap. In a dense, noisy affinity the first gap is the widest whatever
    /// the clusters, so a caller who can judge one cluster by other means asks for at least two.
    /// </summary>
    public int ClustersByEigengap(int fewest = 1)
    {
        double[] values = _pairs.Values;
        int best = Math.Clamp(fewest, 1, _mostClusters);
        for (int k = best + 1; k < values.Length; k++)
        {
            best = values[k - 1] - values[k] > values[best - 1] - values[best] ? k : best;
        }

        return best;
    }
}
