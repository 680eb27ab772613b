using GrassFusion.Fusion;
using GrassFusion.Settings;
using GrassFusion.Solving;
using MathNet.Numerics.LinearAlgebra;

namespace GrassFusion.Batch;

/// <summary>Where <see cref="GrassmannFusion"/> ended.</summary>
public sealed class FusedProxies
{
    private readonly FusionResult _fusion;
    private readonly int _seed;

    internal FusedProxies(FusionResult fusion, int seed)
    {
        (_fusion, _seed) = (fusion, seed);
        Proxies = [.. fusion.Proxies.Select(proxy => MatrixCopies.ToMathNet(proxy).Transpose())];
        Distances = MatrixCopies.ToMathNet(fusion.SquaredDistances).PointwiseSqrt();
    }

    /// <summary>For each record, an orthonormal basis of its proxy, features × rank.</summary>
    public IReadOnlyList<Matrix<double>> Proxies { get; }

    /// <summary>
    /// Records × records: the geodesic distance between two proxies, which is the root of the sum of their squared
    /// principal angles.
    /// </summary>
    public Matrix<double> Distances { get; }

    /// <summary>The objective at the start, and after each step.</summary>
    public IReadOnlyList<double> Objective => _fusion.Trace;

    /// <summary>Why no further step was taken.</summary>
    public FusionStopReason StopReason => _fusion.StopReason;

    /// <summary>Clusters the proxies, and returns each record's label. Labels run from 0 with none skipped.</summary>
    /// <param name="clusters">
    /// From 1 to 256, and no more than there are records. DBSCAN only comes near the number. To have it found, use
    /// <see cref="SubspaceClustering"/>.
    /// </param>
    /// <param name="method">How the distances become clusters.</param>
    /// <exception cref="ArgumentException">An argument is out of range.</exception>
    public int[] Partition(int clusters, PartitionMethod method = PartitionMethod.Spectral)
    {
        int most = Math.Min(Proxies.Count, SolverOptions.MostClusters);
        Ranges.ThrowIfAny(Ranges.ProblemsAmong(
        [
            ("The number of clusters", Ranges.Between(clusters, 1, most)),
            ("The method", SolverRanges.Known((Partitioner)method)),
        ]));
        return new ProxyPartition(_fusion, (Partitioner)method, clusters).Labels(clusters, new Random(_seed));
    }
}
