using GrassFusion.Completion;

namespace GrassFusion.Streaming.Learning;

/// <summary>A piece that left the model, kept in the model's scaling so that it can be known again.</summary>
internal sealed record RetiredPiece(int Id, Subspace Subspace)
{
    /// <summary>The id of the cluster that it brings back with it, or -1 if that was merged into another.</summary>
    public int Cluster { get; init; } = Id;

    /// <summary>Beyond this many, those that retired first are forgotten.</summary>
    public const int MostKept = 64;
}
