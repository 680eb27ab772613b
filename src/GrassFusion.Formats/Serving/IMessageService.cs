using GrassFusion.Formats.Messages;
using GrassFusion.Streaming;

namespace GrassFusion.Formats.Serving;

/// <summary>
/// Answers messages while the caller waits, and learns from them: what HTTP needs, with or without Kafka behind it.
/// </summary>
public interface IMessageService
{
    /// <summary>The model that answers now, or null before the first.</summary>
    SubspaceModel? Model { get; }

    /// <summary>Fails with the reason if the service does.</summary>
    Task Completion { get; }

    /// <summary>Why the service has made no progress for some time, or null.</summary>
    string? Stall => null;

    /// <summary>This process's open episodes and latest other events. Both are bounded.</summary>
    IReadOnlyList<StreamEvent> Events();

    /// <summary>Waits out the warm-up if need be. Every record of the batch has an id.</summary>
    /// <exception cref="OperationCanceledException">
    /// The token was cancelled, or the service is stopping or has failed.
    /// </exception>
    /// <exception cref="TimeoutException">The model that the records wait for has not come.</exception>
    Task<MessageBatch> AnswerAsync(IReadOnlyList<byte[]> messages, CancellationToken token);
}
