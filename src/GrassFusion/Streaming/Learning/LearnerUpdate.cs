namespace GrassFusion.Streaming.Learning;

/// <summary>What a finished refinement brings.</summary>
internal sealed record LearnerUpdate(
    SubspaceModel Model, IReadOnlyList<ClusterChange> Changes, IReadOnlyList<Revision> Revisions);

/// <summary>A queued outlier that the new model places, and so should be answered again.</summary>
/// <param name="Origin">What the feed gave with it.</param>
/// <param name="Record">Its values.</param>
internal sealed record Revision(byte[] Origin, double[] Record);
