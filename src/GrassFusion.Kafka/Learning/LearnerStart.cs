using GrassFusion.Kafka.Models;

namespace GrassFusion.Kafka.Learning;

/// <summary>
/// What a newly elected learner goes on from. The published model always wins, since workers have shown its ids.
/// </summary>
/// <param name="Checkpoint">The state to restore, if there is one that fits.</param>
/// <param name="Model">The newest published model.</param>
/// <param name="Position">Where to read on.</param>
/// <param name="LearntUntil">
/// The published model has learnt from the feedback before this offset, so only outliers are taken from there.
/// </param>
internal sealed record LearnerStart(
    Checkpoint? Checkpoint, SubspaceModel? Model, FeedbackPosition Position, long LearntUntil)
{
    /// <summary>
    /// How far back a learner looks for the outliers that its predecessor had queued: most of a minute of one busy
    /// worker's feedback. A checkpoint from before that is too old to be of use.
    /// </summary>
    private const long Rewind = 100_000;

    /// <summary>A learner without a checkpoint has seen few records, though its model may be of many.</summary>
    public bool MayBeProvisional { get; private init; } = true;

    public string Description => (Checkpoint, Model) switch
    {
        (null, null) => "nothing",
        (null, _) => FormattableString.Invariant($"the published model {Model.Version}"),
        _ => FormattableString.Invariant($"its checkpoint, at feedback offset {Position.Next}"),
    };

    public static LearnerStart Choose(Checkpoint? checkpoint, ModelState published)
    {
        var saved = checkpoint?.PositionOf(FeedKind.Kafka) is { } bytes ? FeedbackPosition.FromBytes(bytes) : null;
        if (published is not { Model: { } model, Publication.FeedbackOffset: var learntUntil })
        {
            return new(checkpoint, null, saved ?? new(), 0);
        }

        var earliest = Math.Max(0, learntUntil - Rewind);
        LearnerStart start = saved?.Next >= earliest && checkpoint!.Features.SequenceEqual(model.Features)
            ? new(checkpoint, model, saved, learntUntil)
            : new(null, model, new() { Next = earliest }, learntUntil);
        return start with { MayBeProvisional = published.IsProvisional };
    }
}
