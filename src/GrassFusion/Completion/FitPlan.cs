namespace GrassFusion.Completion;

/// <summary>How a mixture is refined.</summary>
internal sealed record FitPlan
{
    /// <summary>As <see cref="HeldSteps"/>, holds the memberships to the end.</summary>
    public const int Always = int.MaxValue;

    public const double FullReach = 12;

    /// <summary>
    /// For choosing between partitions: one noise variance, fixed tails, and every record in a cluster.
    /// </summary>
    public static FitPlan Search { get; } = new();

    /// <summary>For a model that will serve: noise and tails as the records have them, and junk left out.</summary>
    public static FitPlan Full { get; } =
        new() { AdaptNoise = true, AdaptTail = true, AllowJunk = true, DropDirections = true };

    /// <summary>As <see cref="Full"/>, but only far enough to compare.</summary>
    public static FitPlan Quick { get; } = Full with { Steps = 20, Tolerance = 0.01 };

    /// <summary>For the members of a few clusters, under the tails of the whole mixture.</summary>
    public static FitPlan Local { get; } = Quick with { AdaptTail = false, AllowJunk = false };

    public int Steps { get; init; } = 40;

    /// <summary>Memberships stay as they are for this many steps, while the subspaces catch up with them.</summary>
    public int HeldSteps { get; init; }

    /// <summary>Refining stops when a step gains less evidence than this, in nats for each record.</summary>
    public double Tolerance { get; init; } = 2e-3;

    /// <summary>
    /// Whether the prior may switch off unneeded directions. One that is switched off while the noise is still high
    /// never returns.
    /// </summary>
    public bool LearnRanks { get; init; } = true;

    /// <summary>A subspace that trails a record's best by this many nats is out of the running.</summary>
    public double Reach { get; init; } = FullReach;

    /// <summary>Whether the mixture is as a refinement left it, so that its scores need not be found again.</summary>
    public bool Resumes { get; init; }

    /// <summary>False where nothing will read the scores of subspaces that are out of the running.</summary>
    public bool ScoresAllAtEnd { get; init; } = true;

    public bool AdaptNoise { get; init; }

    public bool AdaptTail { get; init; }

    public bool AllowJunk { get; init; }

    /// <summary>Whether directions that the prior has switched off are removed.</summary>
    public bool DropDirections { get; init; }
}
