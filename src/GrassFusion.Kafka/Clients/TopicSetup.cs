using Confluent.Kafka;
using Confluent.Kafka.Admin;
using GrassFusion.Kafka.Telemetry;
using Microsoft.Extensions.Logging;
using static GrassFusion.Kafka.Clients.ClientSettings;

namespace GrassFusion.Kafka.Clients;

/// <summary>Makes sure that topics exist: creates them where that is allowed, and otherwise names them.</summary>
internal sealed class TopicSetup(KafkaClients clients, BrokerWatch brokers, ILogger logger, TimeProvider time)
{
    private const int BrokersDefault = -1;
    private const int BrokersDefaultMessageBytes = 1 << 20;

    /// <summary>A broker that has not answered by then is asked to create the topics in its own way.</summary>
    private static readonly TimeSpan CreationTimeout = TimeSpan.FromSeconds(5);

    /// <summary>A topic that was just created takes a moment to reach every broker's metadata.</summary>
    private static readonly TimeSpan Propagation = TimeSpan.FromSeconds(5);

    public static TopicSpecification Plain(string name) =>
        new() { Name = name, NumPartitions = BrokersDefault, ReplicationFactor = BrokersDefault };

    /// <summary>
    /// Only closed segments are compacted, and a new worker reads whatever is left, so segments are small.
    /// </summary>
    public static TopicSpecification ForModels(string name) => Internal(name, new()
    {
        ["cleanup.policy"] = "compact",
        ["segment.bytes"] = Text(16 << 20),
        ["min.cleanable.dirty.ratio"] = "0.1",
        ["delete.retention.ms"] = Text(TimeSpan.MillisecondsPerHour),
    });

    /// <summary>A learner that is a day or a gigabyte behind loses only old samples.</summary>
    /// <param name="name">The topic.</param>
    /// <param name="maxMessageBytes">
    /// The largest message that workers send. If the topic refused their records, no model would ever come.
    /// </param>
    public static TopicSpecification ForFeedback(string name, int maxMessageBytes)
    {
        var topic = Internal(name, new()
        {
            ["cleanup.policy"] = "delete",
            ["retention.ms"] = Text(TimeSpan.MillisecondsPerDay),
            ["retention.bytes"] = Text(1 << 30),
            ["segment.bytes"] = Text(128 << 20),
        });
        if (maxMessageBytes > BrokersDefaultMessageBytes)
        {
            topic.Configs["max.message.bytes"] = Text(maxMessageBytes);
        }

        return topic;
    }

    /// <summary>Returns each topic's number of partitions.</summary>
    /// <exception cref="IOException">A topic is missing and cannot be created, or may not be used.</exception>
    public Dictionary<string, int> Ensure(IReadOnlyList<TopicSpecification> topics, bool create,
    CancellationToken token)
    {
        var partitions = new Dictionary<string, int>();
        var missing = FindMissing(topics, partitions, TimeSpan.Zero, token);
        var refusal = "creating topics is turned off";
        if (missing.Count > 0 && create)
        {
            var attempted = missing;
            var refusals = Create(attempted);
            missing = FindMissing(attempted, partitions, Propagation, token);
            foreach (var topic in attempted.Except(missing))
            {
                if (!refusals.TryGetValue(topic.Name, out var failure) || topic.Configs is null)
                {
                    logger.TopicCreated(topic.Name);
                }
                else
                {
                    logger.TopicHasDefaults(topic.Name, failure, Describe(topic));
                }
            }

            refusal = missing.Select(topic => refusals.GetValueOrDefault(topic.Name)).OfType<string>().FirstOrDefault()
                ?? "the brokers do not show what was created";
        }

        return missing.Count == 0
            ? partitions
            : throw new IOException(
                $"Kafka lacks these topics, and {refusal}. "
                + $"Create them: {string.Join("; ", missing.Select(Describe))}.");
    }

    private static TopicSpecification Internal(string name, Dictionary<string, string> configs) =>
        new() { Name = name, NumPartitions = 1, ReplicationFactor = BrokersDefault, Configs = configs };

    private static string Describe(TopicSpecification topic) =>
        topic.Configs is null
            ? topic.Name
            : $"{topic.Name} (1 partition, cleanup.policy={topic.Configs["cleanup.policy"]})";

    private List<TopicSpecification> FindMissing(
        IEnumerable<TopicSpecification> topics,
        Dictionary<string, int> partitions,
        TimeSpan patience,
        CancellationToken token)
    {
        var start = time.GetTimestamp();
        var missing = topics.ToList();
        while (true)
        {
            foreach (var topic in missing)
            {
                var metadata = brokers.Describe(topic.Name, token);
                if (metadata.Error.Code == ErrorCode.TopicAuthorizationFailed)
                {
                    throw new IOException($"Kafka does not allow this client to use the topic {topic.Name}.");
                }

                if (metadata.Partitions.Count > 0 && !metadata.Error.IsError)
                {
                    partitions[topic.Name] = metadata.Partitions.Count;
                }
            }

            missing.RemoveAll(topic => partitions.ContainsKey(topic.Name));
            if (missing.Count == 0 || time.GetElapsedTime(start) >= patience)
            {
                return missing;
            }

            time.Sleep(Polling.Tick, token);
        }
    }

    /// <summary>Returns why the brokers refused each topic that they did.</summary>
    private Dictionary<string, string> Create(List<TopicSpecification> topics)
    {
        var refusals = TryCreate(topics);

        // Managed clusters set their own limits on tuning, such as a least segment size, and forbid some of it.
        var tuned = topics.FindAll(topic => topic.Configs is not null
            && refusals.GetValueOrDefault(topic.Name)?.Code is ErrorCode.PolicyViolation or ErrorCode.InvalidConfig
                or ErrorCode.InvalidRequest);
        foreach (var topic in tuned)
        {
            var reason = clients.Settings.Redact(refusals[topic.Name].Reason);
            logger.TuningRefused(topic.Name, reason);
            refusals.Remove(topic.Name);
            var essential = topic.Configs.Where(setting => setting.Key is "cleanup.policy" or "max.message.bytes");
            refusals = refusals.Concat(TryCreate([Internal(topic.Name, essential.ToDictionary())])).ToDictionary();
        }

        if (refusals.Count > 0)
        {
            AskForAutomaticCreation(topics.FindAll(topic => refusals.ContainsKey(topic.Name)));
        }

        return refusals.ToDictionary(
            refusal => refusal.Key,
            refusal => $"creating topics failed ({clients.Settings.Redact(refusal.Value.Reason)})");
    }

    /// <summary>The refusals. Another process of the group may have been first, which is none.</summary>
    private Dictionary<string, Error> TryCreate(List<TopicSpecification> topics)
    {
        try
        {
            var options = new CreateTopicsOptions { RequestTimeout = CreationTimeout };
            brokers.Admin.CreateTopicsAsync(topics, options).GetAwaiter().GetResult();
            return [];
        }
        catch (CreateTopicsException error)
        {
            return error.Results
                .Where(result => result.Error.IsError && result.Error.Code != ErrorCode.TopicAlreadyExists)
                .ToDictionary(result => result.Topic, result => result.Error);
        }
        catch (KafkaException error)
        {
            return topics.ToDictionary(topic => topic.Name, _ => error.Error);
        }
    }

    /// <summary>
    /// A broker with auto.create.topics.enable makes a topic, with its own defaults, when a client asks about it.
    /// </summary>
    private void AskForAutomaticCreation(List<TopicSpecification> topics)
    {
        using var admin = clients.Admin(autoCreateTopics: true);
        try
        {
            topics.ForEach(topic => admin.GetMetadata(topic.Name, CreationTimeout));
        }
        catch (KafkaException error)
        {
            clients.Report(error.Error);
        }
    }
}
