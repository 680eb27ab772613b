using System.Globalization;
using Confluent.Kafka;
using Confluent.Kafka.Admin;
using GrassFusion.Kafka.Telemetry;
using Microsoft.Extensions.Logging;

namespace GrassFusion.Kafka.Clients;

/// <summary>Warns of the settings of existing topics that would cost results or models.</summary>
internal sealed class TopicCheck(Topics topics, ClientSettings settings, IAdminClient admin, ILogger logger)
{
    /// <summary>Half of a broker's default limit.</summary>
    public const int ModelMessageBytes = 512 << 10;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(10);

    /// <summary>The work does not wait for this, and goes on where the settings may not be read.</summary>
    /// <param name="written">The topics that this process writes.</param>
    /// <param name="token">Ends the check.</param>
    public async Task RunAsync(IEnumerable<TopicMetadata> written, CancellationToken token)
    {
        foreach (var topic in written)
        {
            try
            {
                ConfigResource[] resources = [new() { Type = ResourceType.Topic, Name = topic.Topic }];
                var results = await admin.DescribeConfigsAsync(resources, new() { RequestTimeout = Patience })
                    .WaitAsync(token).ConfigureAwait(false);
                foreach (var harm in results.SelectMany(result => HarmfulSettings(topic, result.Entries)))
                {
                    logger.HarmfulSetting(topic.Topic, harm);
                }
            }
            catch (KafkaException error)
            {
                var cause = (error as DescribeConfigsException)?.Results.FirstOrDefault()?.Error ?? error.Error;
                var reason = cause.Code.GetReason();
                logger.SettingsUnknown(topic.Topic, reason);
            }
        }
    }

    private IEnumerable<string> HarmfulSettings(TopicMetadata topic, Dictionary<string, ConfigEntryResult> entries)
    {
        long? Number(string name) =>
            long.TryParse(entries.GetValueOrDefault(name)?.Value, CultureInfo.InvariantCulture, out var number)
                ? number
                : null;

        var isModels = topic.Topic == topics.Models;
        var policy = entries.GetValueOrDefault("cleanup.policy")?.Value ?? "";
        if (isModels && policy.Contains("delete", StringComparison.Ordinal) && Number("retention.ms") != -1)
        {
            yield return $"has cleanup.policy={policy}, so the model can expire. It should be compact";
        }

        if (!isModels && policy.Contains("compact", StringComparison.Ordinal))
        {
            yield return $"has cleanup.policy={policy}, so it keeps only the last message of each key";
        }

        var replicas = topic.Partitions.Select(partition => partition.Replicas.Length).DefaultIfEmpty().Min();
        if (Number("min.insync.replicas") is { } needed && needed >= replicas && needed > 1)
        {
            yield return $"has min.insync.replicas={needed} and {replicas} replicas, so writes "
                + (needed > replicas ? "may never be taken" : "stop whenever a broker does");
        }

        // Only the very largest records need the room that the producer leaves for their envelope.
        var sent = settings.MaxMessageBytes - ClientSettings.EnvelopeBytes;
        if (Number("max.message.bytes") is { } limit && limit < (isModels ? Math.Min(sent, ModelMessageBytes) : sent))
        {
            yield return $"has max.message.bytes={limit}, and larger messages may be sent to it. "
                + "Raise that, or set Producer:message.max.bytes to it";
        }
    }
}
