using GrassFusion.Formats.Messages;
using GrassFusion.Formats.Serving;
using GrassFusion.Kafka.Clients;
using GrassFusion.Kafka.Registry;
using GrassFusion.Kafka.Telemetry;
using GrassFusion.Streaming;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Options;

namespace GrassFusion.Kafka.Node;

/// <summary>The settings and services that all parts of one process share.</summary>
internal sealed class NodeContext : IDisposable
{
    private readonly SchemaSource? _schemas;

    public NodeContext(
        IOptions<GrassFusionOptions> stream,
        IOptions<KafkaOptions> kafka,
        IOptions<MessageOptions> messages,
        StreamMetrics metrics,
        ILoggerFactory loggers,
        TimeProvider time,
        IAnswerObserver? observer = null,
        FrozenModel? frozen = null)
    {
        (Stream, Kafka, Messages) = (stream.Value.Snapshot(), kafka.Value, messages.Value);
        (Metrics, Time, Observer, Frozen) = (metrics, time, observer, frozen?.Model);
        Logger = loggers.CreateLogger(KafkaLog.Category);
        Topics = new Topics(Kafka);
        Clients = new KafkaClients(new ClientSettings(Kafka, Messages.MaxBytes), Logger, time);
        Status = new NodeStatus(metrics, Clients.Progress);
        Monitor = new StreamMonitor(Stream, metrics, Logger);
        Events = new NodeEvents(Topics.Events, metrics, Monitor);
        if (Kafka.SchemaRegistry.Values.Any(value => !string.IsNullOrEmpty(value)))
        {
            _schemas = new SchemaSource(Clients, Logger, time);
            Results = new ResultEncoder(_schemas, Topics.Output);
        }
    }

    public GrassFusionOptions Stream { get; }

    public KafkaOptions Kafka { get; }

    public MessageOptions Messages { get; }

    public Topics Topics { get; }

    public KafkaClients Clients { get; }

    public StreamMetrics Metrics { get; }

    public StreamMonitor Monitor { get; }

    public NodeStatus Status { get; }

    public NodeEvents Events { get; }

    public ILogger Logger { get; }

    public TimeProvider Time { get; }

    public IAnswerObserver? Observer { get; }

    /// <summary>A model that never changes. With one there is no learner, no feedback and no model topic.</summary>
    public SubspaceModel? Frozen { get; }

    /// <summary>Null without a Schema Registry.</summary>
    public ResultEncoder? Results { get; }

    /// <summary>Null without a Schema Registry.</summary>
    public RecordDecoder? NewDecoder() => _schemas is null ? null : new(_schemas, Results!, Messages.MaxBytes);

    public void Dispose() => _schemas?.Dispose();

    public MessageReader ReaderFor(MessageFeatures features) => new(features, Messages, Monitor.UnknownFeature);

    /// <summary>
    /// Arrays and the binary form go by position, so every process of a group must have one list in one order.
    /// </summary>
    /// <exception cref="InvalidDataException">The configured features are not these.</exception>
    public void EnsureConfiguredFeaturesAre(IReadOnlyList<string> features, string owner)
    {
        if (Stream.Features is { } configured && !configured.SequenceEqual(features))
        {
            throw new InvalidDataException(
                $"The configured features are not those of {owner}: " +
                $"{new FeatureMap(features, configured).Mismatch ?? "their order differs"}. " +
                "Leave them out to use the model's, or start a new group.");
        }
    }
}
