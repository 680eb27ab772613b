using GrassFusion.Fusion;
using GrassFusion.Settings;

namespace GrassFusion.Batch;

/// <summary>The settings of <see cref="GrassmannFusion"/>.</summary>
public sealed class FusionOptions
{
    /// <summary>The weight of the geodesic term, above 0 and at most 1,000. The default is the paper's 1e-5.</summary>
    public double Lambda { get; set; } = FusionSettings.DefaultLambda;

    /// <summary>How the objective is minimised. The default is by proximal steps.</summary>
    public FusionSolver Solver { get; set; }

    /// <summary>
    /// Which proxies pull on which. The default is all alike, which is the only way of the paper's solver.
    /// </summary>
    public FusionWeighting Weighting { get; set; }

    /// <summary>
    /// From 0 to 1,000,000. The default suits the solver. Many more do harm, as all proxies end on one subspace.
    /// </summary>
    public int? MaxSteps { get; set; }

    /// <summary>The seed of the random starts and of the partition.</summary>
    public int Seed { get; set; }

    /// <summary>From 1 to 1,024. The default is one for each core. The result does not depend on it.</summary>
    public int? Threads { get; set; }

    internal List<OptionProblem> FindProblems() => Ranges.ProblemsAmong(
    [
        (nameof(Lambda), Ranges.Positive(Lambda, SolverRanges.LargestLambda)),
        (nameof(Solver), SolverRanges.Known(Solver)),
        (nameof(Weighting), Solver == FusionSolver.Paper && Weighting != FusionWeighting.Uniform
            ? "must be Uniform with the paper's solver"
            : Ranges.Defined(Weighting, Enum.IsDefined(Weighting))),
        (nameof(MaxSteps), Ranges.Between(MaxSteps, 0, 1_000_000)),
        (nameof(Threads), Ranges.Between(Threads, 1, SolverRanges.MostThreads)),
    ]);
}
