namespace GrassFusion.Streaming;

/// <summary>What happened to a cluster.</summary>
public enum ClusterChangeKind
{
    /// <summary>A new regime appeared, and has a new id.</summary>
    Born,

    /// <summary>Part of another cluster became one of its own, with a new id.</summary>
    Split,

    /// <summary>The cluster became part of another. Its id is never used again.</summary>
    Merged,

    /// <summary>The cluster went idle and left the model. Its id waits for it.</summary>
    Retired,

    /// <summary>A retired cluster is back, with its old id.</summary>
    Returned,
}

/// <summary>A change in the set of clusters.</summary>
/// <param name="Kind">What happened.</param>
/// <param name="Cluster">The id of the cluster that it happened to.</param>
/// <param name="Other">The cluster that it split from or merged into; otherwise null.</param>
/// <param name="ModelVersion">The first model with the change.</param>
public sealed record ClusterChange(ClusterChangeKind Kind, int Cluster, int? Other, long ModelVersion);
