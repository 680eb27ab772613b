using Confluent.Kafka;
using GrassFusion.Kafka.Telemetry;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Options;

namespace GrassFusion.Kafka.Clients;

/// <summary>Makes clients. All that they say passes through here, so that it reaches the log without secrets or floods.</summary>
internal sealed class KafkaClients(ClientSettings settings, ILogger logger, TimeProvider time)
{
    private readonly Dictionary<ErrorCode, Throttle> _warnings = [];
    private readonly TaskCompletionSource _fatal = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public ClientSettings Settings => settings;

    /// <summary>Fails when a client can no longer be used. It never succeeds.</summary>
    public Task Failure => _fatal.Task;

    /// <summary>Why the last connection failed.</summary>
    public string? ConnectionProblem { get; private set; }

    public IAdminClient Admin(bool autoCreateTopics = false) => Build(() => new AdminClientBuilder(settings.ForAdmin(autoCreateTopics))
        .SetErrorHandler((_, error) => Report(error))
        .SetLogHandler((_, message) => Relay(message))
        .Build());

    public IByteProducer Producer() => Build(() => new ProducerBuilder<byte[]?, byte[]?>(settings.ForProducer())
        .SetErrorHandler((_, error) => Report(error))
        .SetLogHandler((_, message) => Relay(message))
        .Build());

    /// <summary>A consumer that shares partitions with its group. The builder is where its rebalance handlers go.</summary>
    public GroupMember Member(string group, Action<ConsumerBuilder<byte[]?, byte[]?>> configure)
    {
        var builder = Consumer(settings.ForMember(group)).SetOffsetsCommittedHandler((_, commit) => Report(commit.Error));
        configure(builder);
        return new GroupMember(Build(builder.Build), this, time);
    }

    /// <summary>A consumer of the one partition that an internal topic uses. It also reports reaching the end.</summary>
    public IByteConsumer Reader(string group, string topic, Offset start)
    {
        var reader = Build(Consumer(settings.ForReader(group)).Build);
        reader.Assign(new TopicPartitionOffset(topic, Topics.OnlyPartition, start));
        return reader;
    }

    /// <summary>The next message or null. The client recovers by itself from what it throws here, unless that is fatal.</summary>
    public Consumed? Poll(IByteConsumer consumer, TimeSpan timeout)
    {
        try
        {
            return consumer.Consume(timeout);
        }
        catch (KafkaException error)
        {
            Report(error.Error);
            return null;
        }
    }

    public void Report(Error error)
    {
        if (!error.IsError || error.Code == ErrorCode.Local_NoOffset)
        {
            return;
        }

        var reason = settings.Redact(error.Reason);
        if (error.IsFatal)
        {
            _fatal.TrySetException(new IOException($"The Kafka client failed: {reason}"));
        }
        else if (error.Code is ErrorCode.Local_Transport or ErrorCode.Local_Resolve or ErrorCode.Local_Ssl or ErrorCode.Local_Authentication)
        {
            ConnectionProblem = reason;
            if (error.Code != ErrorCode.Local_Transport && IsNews(error.Code))
            {
                logger.ClientError(reason);
            }
        }
        else if (error.Code != ErrorCode.Local_AllBrokersDown && IsNews(error.Code))
        {
            logger.ClientError(reason);
        }
    }

    private ConsumerBuilder<byte[]?, byte[]?> Consumer(Dictionary<string, string> config) => new ConsumerBuilder<byte[]?, byte[]?>(config)
        .SetErrorHandler((_, error) => Report(error))
        .SetLogHandler((_, message) => Relay(message));

    private bool IsNews(ErrorCode code)
    {
        lock (_warnings)
        {
            _warnings.TryAdd(code, Throttle.ForWarnings(time));
            return _warnings[code].TryPass();
        }
    }

    /// <summary>Most of these repeat an error, so they show only at the debug level or when librdkafka's own is on.</summary>
    private void Relay(LogMessage message)
    {
        // Only the log tells of an offset that has expired unread, or of a place in the group that was lost.
        var level = message.Level == SyslogLevel.Debug ? LogLevel.Information
            : message is { Level: <= SyslogLevel.Warning, Facility: "OFFSET" or "SESSTMOUT" or "MAXPOLL" } ? LogLevel.Warning
            : LogLevel.Debug;
        if (logger.IsEnabled(level))
        {
            var text = settings.Redact(message.Message);
            logger.ClientSays(level, message.Name, text);
        }
    }

    private T Build<T>(Func<T> build)
    {
        try
        {
            return build();
        }
        catch (Exception error) when (error is ArgumentException or InvalidOperationException or KafkaException)
        {
            // Without the inner exception, whose text is not redacted.
            throw new OptionsValidationException(Options.DefaultName, typeof(KafkaOptions), [$"The Kafka client refuses its settings: {settings.Redact(error.Message)}"]);
        }
    }
}
