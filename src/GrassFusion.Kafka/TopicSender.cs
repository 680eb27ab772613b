using System.Text;
using Confluent.Kafka;
using GrassFusion.Formats.Messages;
using GrassFusion.Kafka.Clients;
using GrassFusion.Kafka.Delivery;
using GrassFusion.Kafka.Telemetry;
using Microsoft.Extensions.Logging;

namespace GrassFusion.Kafka;

/// <summary>
/// Writes records to one topic from outside the service, with the service's client settings. It serves one caller at a
/// time.
/// </summary>
public sealed class TopicSender : IDisposable
{
    private readonly string _topic;
    private readonly bool _createsTopic;
    private readonly TimeProvider _time;
    private readonly BrokerWatch _brokers;
    private readonly Outbox _outbox;
    private readonly TopicSetup _setup;
    private int _partitions;

    /// <summary>Makes the clients, without waiting for a broker.</summary>
    /// <exception cref="ArgumentException"><see cref="FindProblem"/> finds one.</exception>
    public TopicSender(KafkaOptions options, string topic, ILoggerFactory loggers, TimeProvider time)
    {
        ArgumentNullException.ThrowIfNull(loggers);
        ArgumentNullException.ThrowIfNull(time);
        if (FindProblem(options, topic) is { } problem)
        {
            throw new ArgumentException(problem);
        }

        (_topic, _createsTopic, _time) = (topic, options.CreateTopics, time);
        var logger = loggers.CreateLogger(KafkaLog.Category);
        var clients = new KafkaClients(new ClientSettings(options, new MessageOptions().MaxBytes), logger, time);
        _brokers = new BrokerWatch(clients.Admin(), clients, logger, time);
        _setup = new TopicSetup(clients, _brokers, logger, time);
        try
        {
            _outbox = new Outbox(clients, logger, time);
        }
        catch
        {
            _brokers.Dispose();
            throw;
        }
    }

    /// <summary>What is wrong with the topic's name or the settings, or null.</summary>
    public static string? FindProblem(KafkaOptions options, string topic)
    {
        ArgumentNullException.ThrowIfNull(options);
        ArgumentNullException.ThrowIfNull(topic);
        return Topics.FindProblem(topic) ?? ClientSettings.FindProblems(options).FirstOrDefault();
    }

    /// <summary>Waits until the topic exists. It comes before any record is sent.</summary>
    public void EnsureTopic(CancellationToken token) =>
        _partitions = _setup.Ensure([TopicSetup.Plain(_topic)], _createsTopic, token)[_topic];

    /// <summary>Logs the brokers' outages until it is stopped.</summary>
    public Task WatchBrokersAsync(CancellationToken stop) =>
        Polling.OnOwnThread(token => _brokers.Run([_topic], token), stop);

    /// <summary>Waits until there is room for a record, and the caller no longer finds it too early.</summary>
    public void WaitForTurn(Func<bool> isEarly, CancellationToken token)
    {
        ArgumentNullException.ThrowIfNull(isEarly);
        for (_outbox.Pump(); _outbox.IsBlocked || isEarly(); _outbox.Pump())
        {
            _time.Sleep(Polling.Moment, token);
        }
    }

    /// <summary>
    /// Queues a message, keyed by its id, after <see cref="WaitForTurn"/>. A unit picks the partition, so that its
    /// records stay in order.
    /// </summary>
    public void Send(string id, byte[] value, string? unit)
    {
        ArgumentNullException.ThrowIfNull(id);
        ArgumentNullException.ThrowIfNull(value);
        if (_partitions == 0)
        {
            throw new InvalidOperationException($"Call {nameof(EnsureTopic)} before the first record.");
        }

        var partition = unit is null ? Partition.Any : new((int)(Stamp.KeyOf(unit) % (ulong)_partitions));
        _outbox.Send(new OutgoingMessage(
            OutgoingKind.Essential, new(_topic, partition), new() { Key = Encoding.UTF8.GetBytes(id), Value = value }));
    }

    /// <summary>Waits until every record is acknowledged.</summary>
    public void Drain(CancellationToken token) => _outbox.Drain(token);

    /// <summary>The same for a limited time. Returns whether all were.</summary>
    public bool TryDrain(TimeSpan patience) => _outbox.TryDrain(patience);

    /// <summary>Closes the clients. Records that are not acknowledged may be lost.</summary>
    public void Dispose()
    {
        _outbox.Dispose();
        _brokers.Dispose();
    }
}
