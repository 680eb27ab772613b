using Confluent.Kafka;
using Microsoft.Extensions.Logging;

namespace GrassFusion.Kafka.Telemetry;

/// <summary>Tells of every dead letter, in few lines however many there are. It serves one thread.</summary>
internal sealed class DeadLetterLog(ILogger logger, string topic, TimeProvider time)
{
    private readonly Throttle _lines = Throttle.ForWarnings(time);
    private TopicPartitionOffset? _lastUntold;
    private long _untold;

    public void Add(TopicPartitionOffset source) => (_lastUntold, _untold) = (source, _untold + 1);

    public void WriteIfDue()
    {
        if (_untold > 0 && _lines.TryPass())
        {
            Write();
        }
    }

    public void Write()
    {
        if (_lastUntold is { } last)
        {
            logger.DeadLetters(topic, _untold, last.Topic, last.Partition, last.Offset);
            (_lastUntold, _untold) = (null, 0);
        }
    }
}
