using Confluent.Kafka;
using GrassFusion.Kafka.Telemetry;
using Microsoft.Extensions.Logging;

namespace GrassFusion.Kafka.Clients;

/// <summary>
/// Asks the brokers about topics, and says in the log when they stop answering or the work stands still. Clients retry
/// in silence.
/// </summary>
internal sealed class BrokerWatch(IAdminClient admin, KafkaClients clients, ILogger logger, TimeProvider time)
    : IDisposable
{
    /// <summary>Many round trips of a slow link, and short enough for a probe to notice an outage soon.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(3);

    /// <summary>More often than a readiness probe usually asks.</summary>
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(2);

    private readonly Throttle _warnings = Throttle.ForWarnings(time);

    public IAdminClient Admin => admin;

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
                // A proxy, or a broker that is starting, may answer with other topics as well or with none.
                var metadata = admin.GetMetadata(topic, Patience).Topics.Find(told => told.Topic == topic);
                Answered();
                return metadata ?? new TopicMetadata(topic, [], ErrorCode.UnknownTopicOrPart);
            }
            catch (KafkaException error)
            {
                Unanswered(clients.ConnectionProblem ?? clients.Settings.Redact(error.Error.Reason));
                time.Sleep(Polling.Tick, token);
            }
        }
    }

    public void Run(IReadOnlyList<string> topics, CancellationToken token)
    {
        while (true)
        {
            time.Sleep(Interval, token);
            if (topics.Select(topic => Problem(Describe(topic, token))).FirstOrDefault(found => found is not null)
                is { } problem)
            {
                clients.Progress.Blocked(this, problem);
            }
            else
            {
                clients.Progress.Progressed(this, Activity.Find);
            }

            clients.Progress.Warn();
        }
    }

    public void Dispose() => admin.Dispose();

    private static StallCause? Problem(TopicMetadata topic) =>
        topic.Error.IsError ? new(Activity.Find, topic.Topic, topic.Error.Code.GetReason())
        : topic.Partitions.Exists(partition => partition.Leader < 0)
            ? new(Activity.Find, topic.Topic, "a partition has no leader")
        : null;

    private void Answered()
    {
        if (_warnings.HasPassed)
        {
            logger.BrokerReached(clients.Settings.BootstrapServers);
        }

        _warnings.Reset();
        clients.Progress.Progressed(this, Activity.Connect);
        Reachable?.Invoke(true);
    }

    private void Unanswered(string reason)
    {
        Reachable?.Invoke(false);
        clients.Progress.Blocked(this, new(Activity.Connect, clients.Settings.BootstrapServers, "no broker answers"));
        if (_warnings.TryPass())
        {
            logger.BrokerUnreachable(clients.Settings.BootstrapServers, reason);
        }
    }
}
