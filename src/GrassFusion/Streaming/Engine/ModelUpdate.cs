using GrassFusion.Streaming;

namespace GrassFusion.Feeds;

/// <summary>What a solve changed.</summary>
/// <param name="Model">The model that answers from now on.</param>
/// <param name="Changes">Births, splits, merges, retirements and returns.</param>
/// <param name="AfterRecord">The number of the last record that the engine had taken in.</param>
/// <param name="SolveTime">How long the solve ran.</param>
public sealed record ModelUpdate(
    SubspaceModel Model, IReadOnlyList<ClusterChange> Changes, long AfterRecord, TimeSpan SolveTime)
{
    /// <summary>Features that stayed wrong for so long that they now count as replaced.</summary>
    public IReadOnlyList<string> Adopted { get; init; } = [];

    /// <summary>
    /// Whether an id was given out. A feed that checkpoints before it shows such an id cannot reuse it after a crash.
    /// </summary>
    internal bool HasNewIds => Changes.Any(change => change.Kind is ClusterChangeKind.Born or ClusterChangeKind.Split);
}
