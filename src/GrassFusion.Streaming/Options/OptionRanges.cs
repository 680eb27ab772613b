using GrassFusion.Solving;
using GrassFusion.Streaming.Features;
using static System.FormattableString;

namespace GrassFusion.Streaming;

/// <summary>The legal range of every setting.</summary>
internal static class OptionRanges
{
    /// <summary>A queue of a million records is already hundreds of megabytes.</summary>
    private const int LongestQueue = 1_000_000;

    private const int MostThreads = 1024;

    private const int MostUnits = 100_000_000;

    /// <summary>Five orders of magnitude above the paper's largest value.</summary>
    private const double LargestLambda = 1000;

    /// <summary>With more of them flagged, records are not healthy.</summary>
    private const double HighestAlarmRate = 0.25;

    /// <summary>Timers resolve nothing shorter.</summary>
    private static readonly TimeSpan ShortestTime = TimeSpan.FromMilliseconds(1);

    /// <summary>Long enough to mean never.</summary>
    private static readonly TimeSpan LongestTime = TimeSpan.FromDays(365);

    public static IReadOnlyList<OptionProblem> FindProblems(GrassFusionOptions options)
    {
        (string Option, string? Complaint)[] checks =
        [
            (nameof(options.Features), options.Features is null ? null : FeatureNames.FindComplaint(options.Features)),
            (nameof(options.Order),
                Defined(options.Order, options.Order is >= StreamOrder.Auto and <= StreamOrder.None)),
            (nameof(options.Kinds), options.Kinds.Values.Select(kind =>
                Defined(kind, kind is >= 0 and <= FeatureKind.Counter)).Max()),
            (nameof(options.MaxUnits), Between(options.MaxUnits, 1, MostUnits)),
            (nameof(options.Clusters), Between(options.Clusters, 1, SolverOptions.MostClusters)),
            (nameof(options.MaxRank), Between(options.MaxRank, 1, SolverOptions.HighestRank)),
            (nameof(options.SketchRecords), Between(options.SketchRecords, 2, SolverOptions.MostSketchRecords)),
            (nameof(options.SketchFeatures), Between(options.SketchFeatures, 2, SolverOptions.MostFeatures)),
            (nameof(options.Lambda), Positive(options.Lambda, LargestLambda)),
            (nameof(options.LambdaRule),
                Defined(options.LambdaRule, options.LambdaRule is SelectionRule.Evidence or SelectionRule.Paper)),
            (nameof(options.RankRule),
                Defined(options.RankRule, options.RankRule is SelectionRule.Evidence or SelectionRule.Paper)),
            (nameof(options.Solver),
                Defined(options.Solver, options.Solver is FusionSolver.Proximal or FusionSolver.Paper)),
            (nameof(options.Partitioner), Defined(
                options.Partitioner,
                options.Partitioner is Partitioner.Spectral or Partitioner.KMeans or Partitioner.Dbscan)),
            (nameof(options.Proposals), SomeOf(options.Proposals)),
            (nameof(options.Threads), Between(options.Threads, 1, MostThreads)),
            (nameof(options.HalfLife), AtLeastOne(options.HalfLife)),
            (nameof(options.RetireAfter), AtLeastOne(options.RetireAfter)),
            (nameof(options.RefineEvery), AtLeastOne(options.RefineEvery)),
            (nameof(options.RefineInterval), Duration(options.RefineInterval)),
            (nameof(options.OutlierQueueCapacity), Between(options.OutlierQueueCapacity, 1, LongestQueue)),
            (nameof(options.WarmUpRecords), Between(options.WarmUpRecords, 1, LongestQueue)),
            (nameof(options.WarmUpTime), Duration(options.WarmUpTime)),
            (nameof(options.AlarmRate), Positive(options.AlarmRate, HighestAlarmRate)),
            (nameof(options.AdoptAfter), AtLeastOne(options.AdoptAfter)),
            (nameof(options.StateFolder), NotBlank(options.StateFolder)),
            (nameof(options.CheckpointInterval), Duration(options.CheckpointInterval)),
            (nameof(options.InputCapacity), Between(options.InputCapacity, 1, LongestQueue)),
            (nameof(options.OutputCapacity), Between(options.OutputCapacity, 1, LongestQueue)),
        ];

        List<OptionProblem> problems = [];
        foreach (var (option, complaint) in checks)
        {
            if (complaint is not null)
            {
                problems.Add(new(option, complaint));
            }
        }

        return problems;
    }

    private static string? Between(int? value, int least, int most) =>
        value < least || value > most ? Invariant($"must be from {least} to {most}, but is {value}") : null;

    private static string? Positive(double? value, double most) =>
        value is null || (value > 0 && value <= most)
            ? null
            : Invariant($"must be above 0 and at most {most}, but is {value}");

    private static string? AtLeastOne(double? value) =>
        value is null or (>= 1 and < double.PositiveInfinity)
            ? null
            : Invariant($"must be a finite number of at least 1, but is {value}");

    private static string? Duration(TimeSpan value) =>
        value < ShortestTime || value > LongestTime
            ? Invariant($"must be from a millisecond to {LongestTime.Days} days, but is {value}")
            : null;

    private static string? NotBlank(string? value) =>
        value is not null && string.IsNullOrWhiteSpace(value) ? "must not be blank" : null;

    /// <summary>
    /// The caller lists the values, because asking the enum would cost a short run of the tool a twentieth of its time.
    /// </summary>
    private static string? Defined(Enum value, bool isDefined) =>
        isDefined ? null : $"must be one of {NamesOf(value)}, but is {value}";

    private static string NamesOf(Enum value) => string.Join(", ", Enum.GetNames(value.GetType()));

    private static string? SomeOf(Proposals value) =>
        value != 0 && (value & ~(Proposals.Default | Proposals.UniformFusion)) == 0
            ? null
            : $"must be one or more of {NamesOf(value)}, but is {(Enum)value}";
}
