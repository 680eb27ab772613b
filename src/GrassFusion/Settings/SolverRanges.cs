using GrassFusion.Solving;
using static GrassFusion.Settings.Ranges;

namespace GrassFusion.Settings;

/// <summary>The legal range of every setting of a solve.</summary>
internal static class SolverRanges
{
    public const int MostThreads = 1024;

    /// <summary>Five orders of magnitude above the paper's largest value.</summary>
    public const double LargestLambda = 1000;

    public static List<OptionProblem> FindProblems(IReadOnlyList<string>? features, SolverOptions options) =>
        ProblemsAmong(
        [
            ("Features", features is null ? null : FeatureNames.FindComplaint(features)),
            (nameof(options.Order),
                Defined(options.Order, options.Order is >= StreamOrder.Auto and <= StreamOrder.None)),
            (nameof(options.Kinds), options.Kinds?.Values.Select(kind =>
                Defined(kind, kind is >= 0 and <= FeatureKind.Counter)).Max()),
            (nameof(options.Clusters), Between(options.Clusters, 1, SolverOptions.MostClusters)),
            (nameof(options.MaxRank), Between(options.MaxRank, 1, SolverOptions.HighestRank)),
            (nameof(options.SketchRecords), Between(options.SketchRecords, 2, SolverOptions.MostSketchRecords)),
            (nameof(options.SketchFeatures), Between(options.SketchFeatures, 2, SolverOptions.MostFeatures)),
            (nameof(options.Lambda), Positive(options.Lambda, LargestLambda)),
            (nameof(options.LambdaRule), Known(options.LambdaRule)),
            (nameof(options.RankRule), Known(options.RankRule)),
            (nameof(options.Solver), Known(options.Solver)),
            (nameof(options.Partitioner), Known(options.Partitioner)),
            (nameof(options.Proposals), SomeOf(options.Proposals)),
            (nameof(options.Threads), Between(options.Threads, 1, MostThreads)),
        ]);

    public static string? Known(FusionSolver value) =>
        Defined(value, value is FusionSolver.Proximal or FusionSolver.Paper);

    public static string? Known(Partitioner value) =>
        Defined(value, value is Partitioner.Spectral or Partitioner.KMeans or Partitioner.Dbscan);

    private static string? Known(SelectionRule value) =>
        Defined(value, value is SelectionRule.Evidence or SelectionRule.Paper);

    private static string? SomeOf(Proposals value) =>
        value != 0 && (value & ~(Proposals.Default | Proposals.UniformFusion)) == 0
            ? null
            : $"must be one or more of {NamesOf(value)}, but is {(Enum)value}";
}
