using System.Buffers;
using System.Text;
using System.Text.Json;
using Confluent.Kafka;
using GrassFusion.Kafka.Delivery;
using GrassFusion.Shared.Episodes;
using GrassFusion.Shared.Text;
using GrassFusion.Streaming;

namespace GrassFusion.Kafka.Node;

/// <summary>Where the events of all parts of a process meet. Any thread may call it.</summary>
internal sealed class NodeEvents(string? topic, StreamMetrics metrics, StreamMonitor monitor)
{
    private readonly RecentEvents _recent = new();

    public KafkaEvents Handlers { get; } = new();

    /// <summary>Those of the input topics.</summary>
    public MessageEpisodes OfInput { get; } = new();

    /// <summary>Records that come over HTTP have pasts of their own, and so episodes too.</summary>
    public MessageEpisodes OfRequests { get; } = new();

    public IReadOnlyList<StreamEvent> List() => _recent.After([.. OfInput.Open(), .. OfRequests.Open()]);

    /// <summary>Tells this process of an event, and returns what to send if there is a topic for events.</summary>
    public OutgoingMessage? Tell(StreamEvent found)
    {
        _recent.Add(found);
        metrics.Found(found);
        Handlers.Raise(found, monitor.HandlerFailed);
        return topic is null
            ? null
            : new(OutgoingKind.Extra, new TopicPartition(topic, Partition.Any), MessageOf(found));
    }

    /// <summary>The key keeps an episode's end after its opening.</summary>
    private static KafkaMessage MessageOf(StreamEvent found)
    {
        var value = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(value))
        {
            EventText.Write(json, found);
        }

        var key = Encoding.UTF8.GetBytes(found.Unit ?? EventText.KindOf(found));
        return new() { Key = key, Value = value.WrittenSpan.ToArray() };
    }
}
