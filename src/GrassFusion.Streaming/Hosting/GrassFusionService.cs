using System.Threading.Channels;
using GrassFusion.Streaming.Hosting;

namespace GrassFusion.Streaming;

/// <summary>
/// The hosted stream, as an application sees it. It refines in the background while it answers, and any thread may use
/// it.
/// Register it with <c>AddGrassFusion</c> and take it from the service provider.
/// </summary>
public sealed class GrassFusionService
{
    private readonly StreamPump _pump;

    internal GrassFusionService(StreamPump pump)
    {
        _pump = pump;
        pump.ClusterChanged = change =>
        {
            foreach (var handler in Delegate.EnumerateInvocationList(ClusterChanged))
            {
                pump.Notify(() => handler(this, change));
            }
        };
        pump.EventFound = found =>
        {
            foreach (var handler in Delegate.EnumerateInvocationList(EventFound))
            {
                pump.Notify(() => handler(this, found));
            }
        };
    }

    /// <summary>
    /// A cluster was born, split, merged, retired or returned. It is raised before any result that shows the change,
    /// and answers wait for the handlers, so keep them short. An exception in one is logged.
    /// </summary>
    public event EventHandler<ClusterChange>? ClusterChanged;

    /// <summary>
    /// An episode of outliers opened or ended, or the model changed. It is raised as <see cref="ClusterChanged"/> is.
    /// </summary>
    public event EventHandler<StreamEvent>? EventFound;

    /// <summary>
    /// Takes records, and makes writers wait when it is full. Completing it drains the service and completes
    /// <see cref="Results"/>.
    /// Once the host is stopping, writes throw <see cref="OperationCanceledException"/>.
    /// </summary>
    public ChannelWriter<StreamRecord> Records => _pump.Channels.Input.Writer;

    /// <summary>
    /// One first result for each of <see cref="Records"/>, in order, with revisions in between. It must be read, or the
    /// service stops taking records. It completes when the service has drained, or with the error if it fails.
    /// </summary>
    public ChannelReader<RecordResult> Results => _pump.Channels.Output.Reader;

    /// <summary>The model that answers now, or null before the first.</summary>
    public SubspaceModel? Model => _pump.Model;

    /// <summary>
    /// Completes when every accepted record is answered and the last checkpoint is written, or fails with the service's
    /// error.
    /// </summary>
    public Task Completion => _pump.Completion;

    /// <summary>
    /// Sends one record and awaits its result, which does not appear in <see cref="Results"/> and is never revised.
    /// During the warm-up that takes up to <see cref="GrassFusionOptions.WarmUpTime"/> and one solve.
    /// </summary>
    /// <param name="record">The record to answer and to learn from.</param>
    /// <param name="cancellationToken">Ends the wait. A record that was already accepted is still learnt from.</param>
    /// <exception cref="OperationCanceledException">
    /// The token was cancelled, or the host is stopping and the record was not accepted.
    /// </exception>
    /// <exception cref="ChannelClosedException">
    /// The service has failed, as the inner exception says, or <see cref="Records"/> was completed.
    /// </exception>
    public Task<RecordResult> AssignAsync(StreamRecord record, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(record);
        return _pump.Channels.AskAsync(record, cancellationToken);
    }

    /// <summary>
    /// Answers a sequence with exactly one result for each record, in order, as <see cref="AssignAsync"/> would. It
    /// reads ahead by about <see cref="GrassFusionOptions.WarmUpRecords"/> plus
    /// <see cref="GrassFusionOptions.InputCapacity"/> records. The service goes on when the sequence ends.
    /// </summary>
    /// <param name="records">The records to answer and to learn from. They should heed the cancellation.</param>
    /// <param name="cancellationToken">Ends the sequence. Records that were read ahead are still learnt from.</param>
    public IAsyncEnumerable<RecordResult> AssignAllAsync(
        IAsyncEnumerable<StreamRecord> records, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(records);
        return OrderedAnswers.Of(records, _pump.Channels, cancellationToken);
    }

    /// <summary>The episodes of outliers that have not ended, as they stand.</summary>
    public IReadOnlyList<StreamEvent> OpenEpisodes() => _pump.OpenEpisodes();
}
