using System.Text.RegularExpressions;
using Confluent.Kafka;
using GrassFusion.Kafka.Telemetry;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Options;

namespace GrassFusion.Kafka.Clients;

/// <summary>
/// Makes clients. All that they say passes through here, so that it reaches the log without secrets or floods.
/// </summary>
internal sealed partial class KafkaClients(ClientSettings settings, ILogger logger, TimeProvider time)
{
    private readonly Dictionary<ErrorCode, Throttle> _warnings = [];
    private readonly TaskCompletionSource _fatal = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly TokenRefresh? _tokens = settings.Options.TokenProvider is { } tokens ? new(tokens, time) : null;

    public ClientSettings Settings => settings;

    /// <summary>Fails when a client can no longer be used. It never succeeds.</summary>
    public Task Failure => _fatal.Task;

    /// <summary>Why the last connection failed.</summary>
    public string? ConnectionProblem { get; private set; }

    public ProgressWatch Progress { get; } = new(settings.Options.StallTimeout, logger, time);

    public IAdminClient Admin(bool autoCreateTopics = false) => Build(() =>
    {
        var builder = new AdminClientBuilder(settings.ForAdmin(autoCreateTopics))
            .SetErrorHandler((_, error) => Report(error))
            .SetLogHandler((_, message) => Relay(message));
        return (_tokens is null ? builder : builder.SetOAuthBearerTokenRefreshHandler(_tokens.Refresh)).Build();
    });

    /// <param name="refused">Told, on the client's thread, why a write failed that the client may try again.</param>
    public IByteProducer Producer(Action<string>? refused = null) => Build(() =>
    {
        var builder = new ProducerBuilder<byte[]?, byte[]?>(settings.ForProducer())
            .SetErrorHandler((_, error) => Report(error))
            .SetLogHandler((_, message) =>
            {
                Relay(message);
                if (message.Facility == "REQERR" && FailedWrite().Match(message.Message) is { Success: true } failure)
                {
                    refused?.Invoke(failure.Groups[1].Value);
                }
            });
        return (_tokens is null ? builder : builder.SetOAuthBearerTokenRefreshHandler(_tokens.Refresh)).Build();
    });

    /// <summary>
    /// A consumer that shares partitions with its group. The builder is where its rebalance handlers go.
    /// </summary>
    public GroupMember Member(string group, Action<ConsumerBuilder<byte[]?, byte[]?>> configure) =>
        new(Consumer(group, settings.ForMember(group), configure), this, time);

    /// <summary>A consumer of the one partition that an internal topic uses.</summary>
    public WatchedConsumer Reader(string group, string topic, Offset start)
    {
        var reader = Consumer(group, settings.ForReader(group));
        reader.Client.Assign(new TopicPartitionOffset(topic, Topics.OnlyPartition, start));
        return reader;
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
        else if (error.Code is ErrorCode.Local_Transport or ErrorCode.Local_Resolve
            or ErrorCode.Local_Ssl or ErrorCode.Local_Authentication)
        {
            ConnectionProblem = reason;
            if (error.Code != ErrorCode.Local_Transport && IsNewError(error.Code))
            {
                logger.ClientError(reason);
            }
        }
        else if (error.Code != ErrorCode.Local_AllBrokersDown && IsNewError(error.Code))
        {
            logger.ClientError(reason);
        }
    }

    [GeneratedRegex("ProduceRequest failed: (.+?): (?:explicit )?actions")]
    private static partial Regex FailedWrite();

    private WatchedConsumer Consumer(
        string group, Dictionary<string, string> config, Action<ConsumerBuilder<byte[]?, byte[]?>>? configure = null)
    {
        var builder = new ConsumerBuilder<byte[]?, byte[]?>(config)
            .SetErrorHandler((_, error) => Report(error))
            .SetLogHandler((_, message) => Relay(message));
        builder = _tokens is null ? builder : builder.SetOAuthBearerTokenRefreshHandler(_tokens.Refresh);
        configure?.Invoke(builder);
        var isClassic = ClientSettings.IsClassic(config);
        return Build(() => new WatchedConsumer(builder, group, Progress, Report, time) { IsClassic = isClassic });
    }

    private bool IsNewError(ErrorCode code)
    {
        lock (_warnings)
        {
            _warnings.TryAdd(code, Throttle.ForWarnings(time));
            return _warnings[code].TryPass();
        }
    }

    /// <summary>
    /// Most of these repeat an error, so they show only at the debug level or when librdkafka's own is on.
    /// </summary>
    private void Relay(LogMessage message)
    {
        var debugging = settings.IsDebugging ? LogLevel.Information : LogLevel.Trace;

        // Only the log tells of an offset that has expired unread, or of a place in the group that was lost.
        var level = message.Level == SyslogLevel.Debug ? debugging
            : message is { Level: <= SyslogLevel.Warning, Facility: "OFFSET" or "SESSTMOUT" or "MAXPOLL" }
                ? LogLevel.Warning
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
            throw new OptionsValidationException(
                Options.DefaultName,
                typeof(KafkaOptions),
                [$"The Kafka client refuses its settings: {settings.Redact(error.Message)}"]);
        }
    }
}
