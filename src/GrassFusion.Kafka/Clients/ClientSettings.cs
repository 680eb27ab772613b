using System.Globalization;
using System.Text.RegularExpressions;

namespace GrassFusion.Kafka.Clients;

/// <summary>
/// librdkafka's settings for each kind of client: our defaults, under the user's, under those that delivery depends on.
/// </summary>
internal sealed partial class ClientSettings(KafkaOptions options, int maxRecordBytes)
{
    /// <summary>
    /// What a forwarded record needs besides its value. With the default record limit it still fits a default broker.
    /// </summary>
    public const int EnvelopeBytes = 32 << 10;

    private const string MessageMaxBytes = "message.max.bytes", Redacted = "[redacted]";

    /// <summary>librdkafka's default, which is just under a broker's.</summary>
    private const int DefaultMessageBytes = 1_000_000;

    /// <summary>Twice what an outbox holds, so that the outbox is what says when to pause.</summary>
    private const int LeastQueueBytes = 64 << 20;

    /// <summary>A few of the largest records must fit the producer's queue together.</summary>
    private const int LeastQueuedRecords = 4;

    private static readonly string[] SecretWords =
        ["password", "secret", "passphrase", "key.pem", "token", "oauthbearer.config", "jaas", "user.info"];

    private static readonly Dictionary<string, string> Reserved = new()
    {
        ["bootstrap.servers"] = $"set {nameof(KafkaOptions.BootstrapServers)}",
        ["group.id"] = $"set {nameof(KafkaOptions.Group)}",
        ["enable.auto.commit"] = "offsets are committed once their results are acknowledged",
        ["enable.auto.offset.store"] = "offsets are committed once their results are acknowledged",
        ["enable.partition.eof"] = "the service sets it for each of its consumers",
        ["transactional.id"] = "delivery is at least once, without transactions",
        ["delivery.report.only.error"] = "every result must be acknowledged",
    };

    public KafkaOptions Options => options;

    /// <summary>Whether the user has asked for librdkafka's debugging output.</summary>
    public bool IsDebugging { get; } =
        Normalized(options.Client, options.Consumer, options.Producer).Any(setting => setting.Key == "debug");

    public string BootstrapServers => options.BootstrapServers ?? "";

    /// <summary>The largest message that a producer sends.</summary>
    public int MaxMessageBytes =>
        int.TryParse(ForProducer()[MessageMaxBytes], CultureInfo.InvariantCulture, out var bytes)
        ? bytes
        : DefaultMessageBytes;

    public static string Text(long number) => number.ToString(CultureInfo.InvariantCulture);

    public static bool IsClassic(Dictionary<string, string> consumer) =>
        !string.Equals(consumer.GetValueOrDefault("group.protocol"), "consumer", StringComparison.OrdinalIgnoreCase);

    /// <summary>The settings that would break delivery, named without their values.</summary>
    public static IEnumerable<string> FindProblems(KafkaOptions options)
    {
        foreach (var (key, value) in Normalized(options.Client, options.Consumer, options.Producer))
        {
            var reason =
                key is "acks" or "request.required.acks"
                    && value.Trim() == "0" ? "with 0, no result is ever acknowledged"
                : key.StartsWith("dotnet.",
                    StringComparison.Ordinal) ? "the service depends on how the .NET client reports deliveries"
                : Reserved.GetValueOrDefault(key);
            if (reason is not null)
            {
                yield return $"The Kafka client setting {key} cannot be given: {reason}.";
            }
        }
    }

    /// <summary>Blanks every secret in a text that came from the client, which may quote its settings.</summary>
    public string Redact(string text) =>
        Normalized(options.Client, options.Consumer, options.Producer, options.SchemaRegistry)
        .Where(setting => setting.Value.Length > 0
            && SecretWords.Any(word => setting.Key.Contains(word, StringComparison.Ordinal)))
        .OrderByDescending(setting => setting.Value.Length)
        .Aggregate(
            UserInUrl().Replace(text, Redacted),
            (redacted, setting) => redacted.Replace(setting.Value, Redacted, StringComparison.Ordinal));

    /// <summary>The Schema Registry client's settings, without the prefix that it gives them.</summary>
    public Dictionary<string, string> ForRegistry()
    {
        Dictionary<string, string> settings = [];
        foreach (var (key, value) in Normalized(options.SchemaRegistry))
        {
            settings[key.Replace("schema.registry.", "", StringComparison.Ordinal)] = value;
        }

        return settings;
    }

    public Dictionary<string, string> ForAdmin(bool autoCreateTopics)
    {
        var settings = Overlay([]);
        settings["allow.auto.create.topics"] = autoCreateTopics ? "true" : "false";
        return settings;
    }

    public Dictionary<string, string> ForProducer()
    {
        var settings = Overlay(
            new()
            {
                // An outage then delays results, and never fails them.
                ["message.timeout.ms"] = "0",

                // A key goes to the partition to which a Java producer would send it.
                ["partitioner"] = "murmur2_random",
                ["queue.buffering.max.kbytes"] = Text(
                    Math.Max(LeastQueueBytes, LeastQueuedRecords * maxRecordBytes) / 1024),
                [MessageMaxBytes] = Text(Math.Max(maxRecordBytes, DefaultMessageBytes) + EnvelopeBytes),
                ["allow.auto.create.topics"] = "false",
                ["dotnet.producer.delivery.report.fields"] = "none",

                // Only this log says why a write is being retried. It is silent while all is well.
                ["debug"] = "broker",
            },
            options.Producer);

        // Idempotence keeps the order through retries, and the client allows it only with every replica's
        // acknowledgement.
        var acks = settings.GetValueOrDefault("acks") ?? settings.GetValueOrDefault("request.required.acks");
        settings.TryAdd("enable.idempotence", acks is null or "all" or "-1" ? "true" : "false");
        return settings;
    }

    /// <summary>A member of a group. Only offsets that were stored by hand are committed.</summary>
    public Dictionary<string, string> ForMember(string group)
    {
        var settings = ForConsumer(group);
        settings["enable.auto.commit"] = "true";

        // After a crash, this much of the stream is answered again.
        settings.TryAdd("auto.commit.interval.ms", "1000");

        // Only the statistics say whether the member has its place in the group.
        settings.TryAdd("statistics.interval.ms", "500");

        // The newer protocol leaves these two to the broker, and the client refuses them.
        if (IsClassic(settings))
        {
            settings.TryAdd("partition.assignment.strategy", "cooperative-sticky");

            // A dead worker's partitions stand still for this long. The client's default is 45 seconds.
            settings.TryAdd("session.timeout.ms", "10000");
        }

        return settings;
    }

    /// <summary>A reader of one partition, which never joins the group that the client makes it name.</summary>
    public Dictionary<string, string> ForReader(string group)
    {
        var settings = ForConsumer(group);
        settings["enable.auto.commit"] = "false";
        settings["auto.offset.reset"] = "earliest";
        settings.Remove("group.instance.id");
        settings.Remove("statistics.interval.ms");
        return settings;
    }

    private Dictionary<string, string> ForConsumer(string group)
    {
        var settings = Overlay(
            new()
            {
                ["auto.offset.reset"] = "earliest",

                // With the client's default of a second, a fast consumer empties its prefetched queue and then stands
                // idle.
                ["fetch.queue.backoff.ms"] = "10",
                ["fetch.wait.max.ms"] = "100",
            },
            options.Consumer);
        settings["group.id"] = group;
        settings["enable.auto.offset.store"] = "false";
        settings["enable.partition.eof"] = "true";
        return settings;
    }

    private Dictionary<string, string> Overlay(
        Dictionary<string, string> defaults, params IDictionary<string, string>[] more)
    {
        defaults["client.id"] = "grassfusion";

        // With the client's default, a broker that is back would go unused for up to ten seconds.
        defaults["reconnect.backoff.max.ms"] = "2000";
        if (options.TokenProvider is not null)
        {
            (defaults["security.protocol"], defaults["sasl.mechanism"]) = ("sasl_ssl", "OAUTHBEARER");
        }

        foreach (var (key, value) in Normalized([options.Client, .. more]))
        {
            defaults[key] = value;
        }

        defaults["bootstrap.servers"] = BootstrapServers;
        return defaults;
    }

    [GeneratedRegex(@"(?<=://)[^/\s]+(?=@)")]
    private static partial Regex UserInUrl();

    /// <summary>
    /// Shells allow no dots in a variable's name. librdkafka's one setting with an underscore keeps it.
    /// </summary>
    private static IEnumerable<KeyValuePair<string, string>> Normalized(params IDictionary<string, string>[] groups) =>
        from setting in groups.SelectMany(settings => settings)
        let key = setting.Key.ToLowerInvariant()
        select KeyValuePair.Create(key == "log_level" ? key : key.Replace('_', '.'), setting.Value ?? "");
}
