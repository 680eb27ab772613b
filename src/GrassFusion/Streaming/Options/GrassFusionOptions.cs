using GrassFusion.Alarms;
using GrassFusion.Settings;
using GrassFusion.Solving;
using GrassFusion.Streaming.Learning;

namespace GrassFusion.Streaming;

/// <summary>Every setting of a stream. None is needed: null leaves a setting to the data.</summary>
public sealed class GrassFusionOptions
{
    /// <summary>The configuration section that the hosted service reads.</summary>
    public const string SectionName = "GrassFusion";

    /// <summary>
    /// The features' names, in the order of a record's values. Without them they come from the saved state,
    /// or else from the records of the warm-up.
    /// </summary>
    public IReadOnlyList<string>? Features { get; set; }

    /// <summary>
    /// The kinds of some features, by name. The others' are learnt. A name that is no feature has no effect.
    /// </summary>
    public IDictionary<string, FeatureKind> Kinds { get; private set; } = new Dictionary<string, FeatureKind>();

    /// <summary>
    /// Whether a record's predecessors in its unit inform it. The default is to learn that from the data.
    /// </summary>
    public StreamOrder Order { get; set; }

    /// <summary>
    /// How many units' pasts are remembered, from 1 to 100,000,000. The default is 100,000. Beyond that, the unit that
    /// has been silent longest is forgotten.
    /// </summary>
    public int MaxUnits { get; set; } = UnitMemory.DefaultCapacity;

    /// <summary>Exactly this many clusters, from 1 to 256, where the records can fill them.</summary>
    public int? Clusters { get; set; }

    /// <summary>An upper bound on each cluster's rank, from 1 to 64.</summary>
    public int? MaxRank { get; set; }

    /// <summary>How many records GrassFusion sees in one solve, from 2 to 2,000.</summary>
    public int? SketchRecords { get; set; }

    /// <summary>How many of the most observed features GrassFusion sees, from 2 to 20,000.</summary>
    public int? SketchFeatures { get; set; }

    /// <summary>The weight of the geodesic term, above 0 and at most 1,000.</summary>
    public double? Lambda { get; set; }

    /// <summary>How <see cref="Lambda"/> is chosen when it is null.</summary>
    public SelectionRule LambdaRule { get; set; }

    /// <summary>How ranks are chosen.</summary>
    public SelectionRule RankRule { get; set; }

    /// <summary>How the GrassFusion objective is minimised.</summary>
    public FusionSolver Solver { get; set; }

    /// <summary>How the distances between fused proxies become clusters.</summary>
    public Partitioner Partitioner { get; set; }

    /// <summary>
    /// The same setting as <see cref="Partitioner"/>, for code that also uses <c>System.Collections.Concurrent</c>.
    /// </summary>
    public PartitionMethod PartitionMethod
    {
        get => (PartitionMethod)Partitioner;
        set => Partitioner = (Partitioner)value;
    }

    /// <summary>The ways to a first partition. The default is all but uniform fusion.</summary>
    public Proposals Proposals { get; set; } = Proposals.Default;

    /// <summary>The seed of every random choice.</summary>
    public int Seed { get; set; }

    /// <summary>
    /// The threads to use, from 1 to 1,024. The default is one for each core. Answers do not depend on it.
    /// </summary>
    public int? Threads { get; set; }

    /// <summary>The age, in records, at which a record counts half. At least 1.</summary>
    public double? HalfLife { get; set; }

    /// <summary>A cluster retires when this many records have passed without one of its own. At least 1.</summary>
    public long? RetireAfter { get; set; }

    /// <summary>
    /// The most records between refinements, at least 1. The default adapts to how much the stream changes.
    /// </summary>
    public int? RefineEvery { get; set; }

    /// <summary>
    /// The hosted service also refines this long after the last solve, if records have come since. The default is a
    /// minute.
    /// </summary>
    public TimeSpan RefineInterval { get; set; } = TimeSpan.FromMinutes(1);

    /// <summary>How many outliers wait for a refinement that may place them, from 1 to 1,000,000.</summary>
    public int OutlierQueueCapacity { get; set; } = new LearnerOptions().OutlierQueueCapacity;

    /// <summary>The first model is learnt when this many records wait for it, from 1 to 1,000,000.</summary>
    public int WarmUpRecords { get; set; } = LearnerOptions.DefaultWarmUpRecords;

    /// <summary>
    /// The hosted service also ends the warm-up when a record has waited this long. The default is ten seconds.
    /// </summary>
    public TimeSpan WarmUpTime { get; set; } = TimeSpan.FromSeconds(10);

    /// <summary>Whether results carry a standard deviation for each value.</summary>
    public bool Uncertainty { get; set; }

    /// <summary>Whether results carry an expected value for each feature, going by the others and the past.</summary>
    public bool Explain { get; set; }

    /// <summary>
    /// The share of healthy records that may be flagged, above 0 and at most 0.25. The default is the model's own
    /// limit.
    /// </summary>
    public double? AlarmRate { get; set; }

    /// <summary>
    /// A sensor that stays wrong for this many records of its unit counts as replaced, and is learnt afresh. At least
    /// 1.
    /// </summary>
    public int AdoptAfter { get; set; } = 10_000;

    /// <summary>A folder for checkpoints, from which a restarted stream goes on. Without it nothing is saved.</summary>
    public string? StateFolder { get; set; }

    /// <summary>The time between checkpoints while records arrive. The default is thirty seconds.</summary>
    public TimeSpan CheckpointInterval { get; set; } = TimeSpan.FromSeconds(30);

    /// <summary>How many records the input channel holds before writers wait, from 1 to 1,000,000.</summary>
    public int InputCapacity { get; set; } = 4096;

    /// <summary>How many results the output channel holds before the service waits, from 1 to 1,000,000.</summary>
    public int OutputCapacity { get; set; } = 4096;

    /// <summary>Those of the feed, for the model to store.</summary>
    internal StampColumns Columns { get; set; }

    internal int ThreadCount => Threads ?? Environment.ProcessorCount;

    /// <summary>Checks every setting against its range.</summary>
    /// <exception cref="ArgumentException">A setting is out of range. The message names each one.</exception>
    public void Validate() => Ranges.ThrowIfAny(FindProblems());

    /// <summary>The settings that <see cref="Validate"/> would refuse.</summary>
    public IReadOnlyList<OptionProblem> FindProblems() => OptionRanges.FindProblems(this);

    /// <summary>A checked copy, so that later changes by the caller reach nothing that runs.</summary>
    /// <exception cref="ArgumentException">A setting is out of range.</exception>
    public GrassFusionOptions Snapshot()
    {
        var copy = (GrassFusionOptions)MemberwiseClone();
        copy.Features = Features?.ToArray();
        copy.Kinds = new Dictionary<string, FeatureKind>(Kinds);
        copy.Validate();
        return copy;
    }

    internal AlarmSettings Alarms(bool isFrozen = false) => new(isFrozen, AlarmRate, Explain);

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
        Partitioner = Partitioner,
        Proposals = Proposals,
        Kinds = Kinds.Count > 0 ? Kinds.AsReadOnly() : null,
        Order = Order,
        Columns = Columns,
        Seed = Seed,
        Threads = ThreadCount,
    };

    internal LearnerOptions ToLearnerOptions(int solveThreads) => new()
    {
        Solver = ToSolverOptions() with { Threads = solveThreads },
        HalfLife = HalfLife,
        RetireAfter = RetireAfter,
        RefineEvery = RefineEvery,
        OutlierQueueCapacity = OutlierQueueCapacity,
    };
}
