namespace GrassFusion.Solving;

/// <summary>What a solve is told. Null leaves a setting to the data.</summary>
internal sealed record SolverOptions
{
    public const int MostClusters = 256;
    public const int HighestRank = 64;
    public const int MostSketchRecords = 2000;
    public const int MostFeatures = 20_000;

    /// <summary>Exactly this many clusters, where the records can fill them.</summary>
    public int? Clusters { get; init; }

    public int? MaxRank { get; init; }

    /// <summary>n′: the records that GrassFusion and the other pairwise proposals see.</summary>
    public int? SketchRecords { get; init; }

    /// <summary>m′: the most observed features, which are all that GrassFusion sees.</summary>
    public int? SketchFeatures { get; init; }

    public double? Lambda { get; init; }

    public SelectionRule LambdaRule { get; init; }

    public SelectionRule RankRule { get; init; }

    public FusionSolver Solver { get; init; }

    public Partitioner Partitioner { get; init; }

    public Proposals Proposals { get; init; } = Proposals.Default;

    public StreamOrder Order { get; init; }

    /// <summary>Stored with an ordered model.</summary>
    public StampColumns Columns { get; init; }

    /// <summary>The kinds that the user named, by feature.</summary>
    public IReadOnlyDictionary<string, FeatureKind>? Kinds { get; init; }

    /// <summary>False where the records that are learnt from have no neighbours, and so no steps.</summary>
    public bool FindsCounters { get; init; } = true;

    public int Seed { get; init; }

    /// <summary>Threads for one solve. The result does not depend on it.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;
}
