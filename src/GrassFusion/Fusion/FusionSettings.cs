using GrassFusion.LinearAlgebra;

namespace GrassFusion.Fusion;

/// <summary>What a GrassFusion solve is told.</summary>
internal sealed record FusionSettings
{
    /// <summary>The value of all the paper's experiments.</summary>
    public const double DefaultLambda = 1e-5;

    /// <summary>
    /// The rank of each proxy. It is lowered to one less than the features, since at full rank all proxies are equal.
    /// </summary>
    public required int Rank { get; init; }

    public double Lambda { get; init; } = DefaultLambda;

    public FusionSolver Solver { get; init; }

    /// <summary>For the proximal solver. The paper's solver is always uniform.</summary>
    public FusionWeighting Weighting { get; init; }

    /// <summary>Null takes the number that suits the solver and weighting.</summary>
    public int? MaxSteps { get; init; }

    /// <summary>The result does not depend on it.</summary>
    public int Threads { get; init; } = 1;

    /// <summary>
    /// Sees the step's number and the proxies, at the start (step 0) and after each step. It may keep them, but not
    /// change them.
    /// </summary>
    public Action<int, IReadOnlyList<Matrix>>? Observer { get; init; }
}
