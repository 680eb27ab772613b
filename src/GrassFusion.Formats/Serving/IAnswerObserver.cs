using GrassFusion.Streaming;

namespace GrassFusion.Formats.Serving;

/// <summary>
/// Registered as a service, it sees every batch of messages that this process answers with a model, from Kafka or HTTP.
/// </summary>
public interface IAnswerObserver
{
    /// <summary>
    /// Called on the answering thread, by several at once, and answers wait for it. The batch is in the order of the
    /// model's features and is used again afterwards.
    /// </summary>
    /// <param name="model">The newest model.</param>
    /// <param name="batch">The records and their answers.</param>
    /// <param name="idOf">The id of the record at an index, made when asked.</param>
    void Observe(SubspaceModel model, RecordBatch batch, Func<int, string> idOf);

    /// <summary>
    /// Says why a cluster came or went. It can be called just before or just after the first answers of its model.
    /// </summary>
    void ClusterChanged(ClusterChange change)
    {
    }
}
