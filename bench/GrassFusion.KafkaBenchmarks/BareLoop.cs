using Confluent.Kafka;
using GrassFusion.Formats.Messages;
using GrassFusion.Kafka;
using GrassFusion.Kafka.Clients;

namespace GrassFusion.KafkaBenchmarks;

/// <summary>
/// The baseline: each message is produced again as it is, with the service's client settings and no look at its
/// delivery.
/// </summary>
internal static class BareLoop
{
    public static Cost Measure(Workload workload)
    {
        var options = new KafkaOptions();
        workload.Configure(options);
        var settings = new ClientSettings(options, new MessageOptions().MaxBytes);
        var (reading, writing) = (settings.ForMember(options.Group!), settings.ForProducer());

        // What the service watches its progress by is its own cost.
        reading.Remove("enable.partition.eof");
        reading.Remove("statistics.interval.ms");
        writing.Remove("debug");
        using var consumer = new ConsumerBuilder<byte[], byte[]>(reading).Build();
        using var producer = new ProducerBuilder<byte[], byte[]>(writing).Build();
        consumer.Subscribe(options.InputTopic);
        Func<int, Cost>? clocks = null;
        for (var copied = 0; copied < workload.Records; copied++)
        {
            var input = consumer.Consume();
            clocks ??= Cost.Start();
            while (!TryProduce(producer, new TopicPartition(options.OutputTopic, input.Partition), input.Message))
            {
                Thread.Sleep(1);
            }
        }

        producer.Flush(Timeout.InfiniteTimeSpan);
        var cost = clocks!(workload.Records);
        consumer.Close();
        return cost;
    }

    private static bool TryProduce(
        IProducer<byte[], byte[]> producer, TopicPartition destination, Message<byte[], byte[]> message)
    {
        try
        {
            producer.Produce(destination, message);
            return true;
        }
        catch (KafkaException error) when (error.Error.Code == ErrorCode.Local_QueueFull)
        {
            return false;
        }
    }
}
