namespace GrassFusion;

/// <summary>The ways to a first partition. Each is refined, and the refined partitions are judged together.</summary>
[Flags]
public enum Proposals
{
    /// <summary>
    /// GrassFusion with each proxy tied to its neighbours, or the paper's solver where that is chosen.
    /// </summary>
    Fusion = 1,

    /// <summary>Each record as a sparse combination of the others, alternated with completion.</summary>
    SelfExpression = 2,

    /// <summary>The shape-interaction affinity after one global completion.</summary>
    Shape = 4,

    /// <summary>Nearest neighbours after one global completion.</summary>
    Neighbours = 8,

    /// <summary>k-means after one global completion.</summary>
    KMeans = 16,

    /// <summary>Random labels, annealed. It needs many records, and copes with very few values in each.</summary>
    Random = 32,

    /// <summary>
    /// GrassFusion with every two proxies tied alike, as in the paper. Its steps are quadratic in the records.
    /// </summary>
    UniformFusion = 64,

    /// <summary>The proposals that earn their time: all but <see cref="UniformFusion"/>.</summary>
    Default = Fusion | SelfExpression | Shape | Neighbours | KMeans | Random,
}
