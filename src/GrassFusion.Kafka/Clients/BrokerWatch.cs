using Confluent.Kafka;
using GrassFusion.Kafka.Telemetry;
using Microsoft.Extensions.Logging;

namespace GrassFusion.Kafka.Clients;

/// <summary>Asks the brokers about a topic, and says in the log when they stop and start answering. Clients retry in silence.</summary>
internal sealed class BrokerWatch(KafkaClients clients, ILogger logger, TimeProvider time) : IDisposable
{
    /// <summary>Many round trips of a slow link, and short enough for a probe to notice an outage soon.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(3);

    /// <summary>More often than a readiness probe usually asks.</summary>
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(2);

    private readonly IAdminClient _admin = clients.Admin();
    private readonly Throttle _warnings = Throttle.ForWarnings(time);

    public IAdminClient Admin => _admin;

    /// <summary>Told after each question whether it was answered.</summary>
    public Action<bool>? Reachable { get; init; }

    /// <summary>What the brokers know of a topic, however long they take to answer.</summary>
    public TopicMetadata Describe(string topic, CancellationToken token)
    {
        while (true)
        {
            token.ThrowIfCancellationRequested();
            try
            {
                var metadata = _admin.GetMetadata(topic, Patience).Topics.Single();
                Answered();
                return metadata;
            }
            catch (KafkaException error)
            {
                Unanswered(clients.ConnectionProblem ?? clients.Settings.Redact(error.Error.Reason));
                time.Sleep(Waiting.Tick, token);
            }
        }
    }

    public void Run(string topic, CancellationToken token)
    {
        while (true)
        {
            time.Sleep(Interval, token);
            Describe(topic, token);
        }
    }

    public void Dispose() => _admin.Dispose();

    private void Answered()
    {
        if (_warnings.HasPassed)
        {
            logger.BrokerReached(clients.Settings.BootstrapServers);
        }

        _warnings.Reset();
        Reachable?.Invoke(true);
    }

    private void Unanswered(string reason)
    {
        Reachable?.Invoke(false);
        if (_warnings.TryPass())
        {
            logger.BrokerUnreachable(clients.Settings.BootstrapServers, reason);
        }
    }
}
