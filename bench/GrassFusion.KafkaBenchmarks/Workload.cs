using System.Text.Json;
using Confluent.Kafka;
using GrassFusion.Benchmarks;
using GrassFusion.Formats.Messages;
using GrassFusion.Kafka;
using GrassFusion.Kafka.Tests.Harness;
using GrassFusion.Streaming;

namespace GrassFusion.KafkaBenchmarks;

/// <summary>A topic filled with the standard stream, and the other topics that a run needs.</summary>
internal sealed class Workload
{
    public const string WarmUpTopic = "warm-up";

    /// <summary>The mock keeps 5 MiB of a partition, so a long run needs many.</summary>
    private const int Partitions = 64, PartitionBytes = 4 << 20;

    /// <summary>As many as <c>generate</c> writes. JSON's cost depends on them.</summary>
    private const int Decimals = 6;

    /// <summary>Enough to know a message's mean size within a few percent.</summary>
    private const int SizedMessages = 100;

    private readonly MockCluster _cluster;
    private readonly StandardStream _stream = new();
    private readonly bool _binary;
    private int _groups;

    public Workload(MockCluster cluster, bool binary)
    {
        (_cluster, _binary) = (cluster, binary);
        (string, int)[] topics =
        [
            ("in", Partitions), ("out", Partitions), (WarmUpTopic, 1),
            ("out.dead-letters", 1), ("models", 1), ("feedback", 1),
        ];
        foreach (var (topic, partitions) in topics)
        {
            cluster.CreateTopic(topic, partitions);
        }

        var perPartition =
            PartitionBytes / (int)Enumerable.Range(0, SizedMessages).Average(number => Message(number).Length);
        Records = perPartition * Partitions;
        Fill(WarmUpTopic, 1, WarmUpRecords);
        Fill("in", Partitions, perPartition);
    }

    public static int WarmUpRecords { get; } = new GrassFusionOptions().WarmUpRecords;

    public int Records { get; }

    /// <summary>Each run is a new group, and so reads the input from its start.</summary>
    public void Configure(KafkaOptions options)
    {
        (options.BootstrapServers, options.Group) = (_cluster.BootstrapServers, $"run-{++_groups}");
        (options.InputTopic, options.OutputTopic, options.ModelTopic, options.FeedbackTopic) =
            ("in", "out", "models", "feedback");
        options.Consumer["group.protocol"] = "consumer";
    }

    private void Fill(string topic, int partitions, int perPartition)
    {
        using var producer = new ProducerBuilder<Null, byte[]>(
            new ProducerConfig { BootstrapServers = _cluster.BootstrapServers }).Build();
        for (var partition = 0; partition < partitions; partition++)
        {
            for (var number = 0; number < perPartition; number++)
            {
                producer.Produce(new TopicPartition(topic, partition), new() { Value = Message(number) });
            }

            producer.Flush();
        }
    }

    private byte[] Message(int number)
    {
        var record = Array.ConvertAll(_stream.Next().ToArray(), value => Math.Round(value, Decimals));
        return _binary
            ? BinaryRecord.Write($"r{number}", record)
            : JsonSerializer.SerializeToUtf8Bytes(new
            {
                id = $"r{number}",
                values = record.Select(value => double.IsNaN(value) ? (double?)null : value),
            });
    }
}
