using GrassFusion.Solving;

namespace GrassFusion.Batch;

/// <summary>The settings of <see cref="SubspaceClustering"/>. None is needed: null leaves one to the data.</summary>
public sealed class BatchOptions
{
    /// <summary>A name for each column. The default is x1, x2 and so on.</summary>
    public IReadOnlyList<string>? Features { get; set; }

    /// <summary>The kinds of some features, by name. The others' are learnt.</summary>
    public IDictionary<string, FeatureKind> Kinds { get; private set; } = new Dictionary<string, FeatureKind>();

    /// <summary>Exactly this many clusters, from 1 to 256, where the records can fill them.</summary>
    public int? Clusters { get; set; }

    /// <summary>An upper bound on each subspace's rank, from 1 to 64.</summary>
    public int? MaxRank { get; set; }

    /// <summary>How many records the fusion step sees, from 2 to 2,000.</summary>
    public int? SketchRecords { get; set; }

    /// <summary>How many of the most observed features the fusion step sees, from 2 to 20,000.</summary>
    public int? SketchFeatures { get; set; }

    /// <summary>The weight of the geodesic term, above 0 and at most 1,000.</summary>
    public double? Lambda { get; set; }

    /// <summary>How <see cref="Lambda"/> is chosen when it is null.</summary>
    public SelectionRule LambdaRule { get; set; }

    /// <summary>How ranks are chosen.</summary>
    public SelectionRule RankRule { get; set; }

    /// <summary>How the objective of the fusion step is minimised.</summary>
    public FusionSolver Solver { get; set; }

    /// <summary>How the distances between fused proxies become clusters.</summary>
    public PartitionMethod PartitionMethod { get; set; }

    /// <summary>The ways to a first partition.</summary>
    public Proposals Proposals { get; set; } = Proposals.Default;

    /// <summary>The seed of every random choice.</summary>
    public int Seed { get; set; }

    /// <summary>From 1 to 1,024. The default is one for each core. Answers do not depend on it.</summary>
    public int? Threads { get; set; }

    /// <summary>A copy that shares nothing with these options.</summary>
    public BatchOptions Clone()
    {
        var copy = (BatchOptions)MemberwiseClone();
        (copy.Features, copy.Kinds) = (Features?.ToArray(), new Dictionary<string, FeatureKind>(Kinds));
        return copy;
    }

    internal SolverOptions ToSolverOptions() => new()
    {
        Clusters = Clusters,
        MaxRank = MaxRank,
        SketchRecords = SketchRecords,
        SketchFeatures = SketchFeatures,
        Lambda = Lambda,
        LambdaRule = LambdaRule,
        RankRule = RankRule,
        Solver = Solver,
        Partitioner = (Partitioner)PartitionMethod,
        Proposals = Proposals,
        Kinds = Kinds.Count > 0 ? new Dictionary<string, FeatureKind>(Kinds) : null,
        Order = StreamOrder.None,
        Seed = Seed,
        Threads = Threads ?? Environment.ProcessorCount,
    };
}
