namespace GrassFusion;

/// <summary>
/// How the distances between fused proxies become clusters. These are the choices of <see cref="Partitioner"/>, under a
/// name that <c>System.Collections.Concurrent</c> does not have too.
/// </summary>
public enum PartitionMethod
{
    /// <summary>Spectral clustering.</summary>
    Spectral = Partitioner.Spectral,

    /// <summary>k-means on an embedding of the distances.</summary>
    KMeans = Partitioner.KMeans,

    /// <summary>DBSCAN, with its radius taken from the distances.</summary>
    Dbscan = Partitioner.Dbscan,
}
