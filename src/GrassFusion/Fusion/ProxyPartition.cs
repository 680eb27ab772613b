using GrassFusion.LinearAlgebra;
using GrassFusion.Partitioning;
using static GrassFusion.Tuning.ProposalTuning.ProxyPartition;

namespace GrassFusion.Fusion;

/// <summary>
/// Turns fused proxies into labels. Its decomposition is made once, and serves every number of clusters.
/// </summary>
/// <param name="fusion">The solve whose proxies are to be clustered.</param>
/// <param name="partitioner">How.</param>
/// <param name="mostClusters">The most clusters that will be asked for, or guessed.</param>
internal sealed class ProxyPartition(FusionResult fusion, Partitioner partitioner, int mostClusters)
{
    private SpectralEmbedding? _spectrum;

    private SpectralEmbedding Spectrum => _spectrum ??= SpectralEmbedding.Of(fusion.Affinity, mostClusters);

    /// <summary>
    /// Labels from 0 with none skipped. Without a number of clusters, DBSCAN finds its own and the others take the
    /// eigengap's. DBSCAN only comes as near to a given number as its radius allows.
    /// </summary>
    /// <remarks>
    /// After uniform fusion some proxies lie far from all others, which hides the clusters in the plain distances. So
    /// k-means and DBSCAN compare profiles, the rows of the affinity. Those show too many clusters to count them by.
    /// </remarks>
    public int[] Labels(int? clusters, Random random) => partitioner switch
    {
        Partitioner.Dbscan =>
            Dbscan.Partition(clusters is null ? fusion.SquaredDistances : ProfileDistances(), clusters),
        Partitioner.KMeans => KMeans.Partition(
            MaskedRecords.Of(fusion.Affinity).Directions, clusters ?? Spectrum.ClustersByEigengap(), Restarts, random),
        _ => Spectrum.Partition(clusters ?? Spectrum.ClustersByEigengap(), random),
    };

    private Matrix ProfileDistances()
    {
        Matrix cosines = Affinities.Cosines(fusion.Affinity);
        return new Matrix(
            cosines.Rows, cosines.Columns, Array.ConvertAll(cosines.Data, cosine => Math.Max(1 - cosine, 0)));
    }
}
