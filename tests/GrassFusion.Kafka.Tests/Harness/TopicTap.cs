using System.Collections.Concurrent;
using Confluent.Kafka;

namespace GrassFusion.Kafka.Tests.Harness;

/// <summary>Reads partitions from their start, for as long as a test lasts.</summary>
internal sealed class TopicTap : IDisposable
{
    private readonly CancellationTokenSource _stop = new();
    private readonly Thread _thread;

    public TopicTap(
        string brokers, IEnumerable<TopicPartition> partitions, Action<ConsumeResult<byte[], byte[]>> received)
    {
        var consumer = Consumer(brokers, "tap");
        consumer.Assign(partitions.Select(partition => new TopicPartitionOffset(partition, Offset.Beginning)));
        _thread = new Thread(() =>
        {
            while (!_stop.IsCancellationRequested)
            {
                try
                {
                    if (consumer.Consume(50) is { } message)
                    {
                        received(message);
                    }
                }
                catch (ConsumeException)
                {
                    // Outages are part of the tests, and the client recovers from them.
                }
                catch (Exception error)
                {
                    Errors.Enqueue(error);
                }
            }

            consumer.Dispose();
        });
        _thread.Start();
    }

    public ConcurrentQueue<Exception> Errors { get; } = new();

    public static IConsumer<byte[], byte[]> Consumer(string brokers, string group) =>
        new ConsumerBuilder<byte[], byte[]>(new ConsumerConfig
        {
            BootstrapServers = brokers,
            GroupId = group,
            EnableAutoCommit = false,
            AutoOffsetReset = AutoOffsetReset.Earliest,
            FetchWaitMaxMs = 50,
            ReconnectBackoffMaxMs = 500,
        }).SetLogHandler((_, _) => { }).Build();

    public void Dispose()
    {
        _stop.Cancel();
        _thread.Join();
    }
}
