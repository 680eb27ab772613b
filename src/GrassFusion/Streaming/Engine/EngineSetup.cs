using GrassFusion.Streaming.Learning;

namespace GrassFusion.Feeds;

/// <summary>
/// How a feed runs the engine and hears from it. Every callback but <see cref="Wake"/> runs inside one of the feed's
/// own calls.
/// </summary>
public sealed record EngineSetup
{
    /// <summary>When solves run.</summary>
    public required RefinementMode Mode { get; init; }

    /// <summary>Who writes the positions and origins in its checkpoints.</summary>
    public FeedKind Feed { get; init; } = FeedKind.Custom;

    /// <summary>Where the feed reads times and units, for ordered models to store.</summary>
    public StampColumns Columns { get; init; }

    /// <summary>
    /// Hands each batch back once, answered, in the order of arrival. The engine does not touch it again.
    /// </summary>
    public required Action<RecordBatch> Answered { get; init; }

    /// <summary>
    /// A second answer for an outlier, as a new batch of one record, with the record's origin. It follows the first
    /// answer.
    /// </summary>
    public Action<RecordBatch, byte[]>? Revised { get; init; }

    /// <summary>A solve gave a new model. This comes before any answer from that model.</summary>
    public Action<ModelUpdate>? ModelChanged { get; init; }

    /// <summary>A feature joined the stream, stopped, or came back.</summary>
    public Action<string, FeatureChange>? FeatureChanged { get; init; }

    /// <summary>A solve begins. In the deterministic mode the feed's call lasts until it ends.</summary>
    public Action? SolveStarted { get; init; }

    /// <summary>A solve failed, and the old model goes on serving.</summary>
    public Action<Exception>? SolveFailed { get; init; }

    /// <summary>
    /// Called on another thread when a background solve has ended, so that an idle feed can poll at once.
    /// </summary>
    public Action? Wake { get; init; }

    /// <summary>
    /// Set where the engine sees only a sample, which others have answered: whether they found the record at that index
    /// to fit. The engine then keeps no pasts, and learns time only from <see cref="StreamEngine.ProcessRuns"/>.
    /// </summary>
    public Func<RecordBatch, int, bool>? FittedElsewhere { get; init; }

    /// <summary>The clock for the warm-up, background solves and checkpoints.</summary>
    public TimeProvider Time { get; init; } = TimeProvider.System;

    /// <summary>Cancels solves. The call that waits for one then throws, and the engine is of no further use.</summary>
    public CancellationToken Cancellation { get; init; }

    /// <summary>Runs one solve. Tests replace it to make solves fail or wait.</summary>
    internal Func<Refinement, CancellationToken, RefinementOutcome> Solve { get; init; } = (refinement, token) =>
        refinement.Run(token);
}
