using GrassFusion.Streaming;

namespace GrassFusion.Kafka;

/// <summary>The events of <c>AddGrassFusionKafka</c>'s service. Take it from the service provider.</summary>
public sealed class KafkaEvents
{
    internal KafkaEvents()
    {
    }

    /// <summary>
    /// An episode of outliers opened or ended in this process's records, or its learner changed the model. It may be
    /// raised on several threads at once, and answers wait for the handlers. An exception in one is logged.
    /// </summary>
    public event EventHandler<StreamEvent>? EventFound;

    internal void Raise(StreamEvent found, Action<Exception> failed)
    {
        foreach (var handler in Delegate.EnumerateInvocationList(EventFound))
        {
            try
            {
                handler(this, found);
            }
            catch (Exception error)
            {
                failed(error);
            }
        }
    }
}
