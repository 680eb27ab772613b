using Microsoft.Extensions.Logging;

namespace GrassFusion.Kafka.Telemetry;

/// <summary>Every message about Kafka. Text from the client is redacted before it gets here.</summary>
internal static partial class KafkaLog
{
    public const string Category = "GrassFusion.Kafka";

    [LoggerMessage(100, LogLevel.Warning, "Cannot reach Kafka at {Brokers}, and will keep trying: {Reason}")]
    public static partial void BrokerUnreachable(this ILogger logger, string brokers, string reason);

    [LoggerMessage(101, LogLevel.Information, "Kafka at {Brokers} answers again.")]
    public static partial void BrokerReached(this ILogger logger, string brokers);

    [LoggerMessage(102, LogLevel.Warning, "The Kafka client reports, and will retry: {Reason}")]
    public static partial void ClientError(this ILogger logger, string reason);

    [LoggerMessage(EventId = 103, Message = "{Client}: {Text}")]
    public static partial void ClientSays(this ILogger logger, LogLevel level, string client, string text);

    [LoggerMessage(104, LogLevel.Information, "Created the topic {Topic}.")]
    public static partial void TopicCreated(this ILogger logger, string topic);

    [LoggerMessage(
        105,
        LogLevel.Warning,
        "The broker made the topic {Topic} with its own defaults, because {Reason}. It should be {Wanted}.")]
    public static partial void TopicHasDefaults(this ILogger logger, string topic, string reason, string wanted);

    [LoggerMessage(
        106, LogLevel.Information, "Serving {Inputs} to {Output} in the group {Group}, with the role {Role}.")]
    public static partial void Serving(
        this ILogger logger, string? inputs, string output, string group, KafkaRole role);

    [LoggerMessage(107, LogLevel.Warning,
        "Dead letters in {DeadLetterTopic}: {Count} new, the last from {Topic} [{Partition}] at offset {Offset}. "
        + "Each has its reason in a header.")]
    public static partial void DeadLetters(
        this ILogger logger, string deadLetterTopic, long count, string topic, int partition, long offset);

    [LoggerMessage(108, LogLevel.Warning, "Kafka refused a message for {Topic}, which is dropped: "
        + "it was feedback, an event or a revision, and no first result. {Reason}")]
    public static partial void ExtraDropped(this ILogger logger, string topic, string reason);

    [LoggerMessage(
        109,
        LogLevel.Warning,
        "{Records} records still wait for a model on {Topic}. Is a process with the role all or learner running?")]
    public static partial void StillNoModel(this ILogger logger, int records, string topic);

    [LoggerMessage(
        110,
        LogLevel.Information,
        "Received model {ModelVersion}, which has {Clusters} clusters and {Features} features.")]
    public static partial void FirstModel(this ILogger logger, long modelVersion, int clusters, int features);

    [LoggerMessage(
        111, LogLevel.Warning, "Skipping what this version cannot read in {Topic}, first at offset {Offset}.")]
    public static partial void ForeignMessage(this ILogger logger, string topic, long offset);

    [LoggerMessage(112, LogLevel.Information, "This process is the learner, and starts from {Start}.")]
    public static partial void Elected(this ILogger logger, string start);

    [LoggerMessage(113, LogLevel.Information, "This process is no longer the learner.")]
    public static partial void Resigned(this ILogger logger);

    [LoggerMessage(114, LogLevel.Warning, "Elected as the learner, and waiting: {Reason}")]
    public static partial void WaitingForState(this ILogger logger, string reason);

    [LoggerMessage(
        115,
        LogLevel.Warning,
        "Stopping before Kafka has acknowledged everything. Records that are not committed will be answered again.")]
    public static partial void DrainIncomplete(this ILogger logger);

    [LoggerMessage(116, LogLevel.Information, "Stopped.")]
    public static partial void Stopped(this ILogger logger);

    [LoggerMessage(117, LogLevel.Critical, "The service failed. {Reason}")]
    public static partial void Failed(this ILogger logger, string reason, Exception? unexpected);

    [LoggerMessage(118, LogLevel.Error, "No progress for {Seconds} s, and still trying. {Hindrance}")]
    public static partial void Stalled(this ILogger logger, long seconds, StallCause hindrance);

    [LoggerMessage(119, LogLevel.Information, "This is over: {Hindrance}")]
    public static partial void StallEnded(this ILogger logger, StallCause hindrance);

    [LoggerMessage(120, LogLevel.Warning, "The topic {Topic} {Harm}.")]
    public static partial void HarmfulSetting(this ILogger logger, string topic, string harm);

    [LoggerMessage(121, LogLevel.Information, "The settings of the topic {Topic} were not checked: {Reason}")]
    public static partial void SettingsUnknown(this ILogger logger, string topic, string reason);

    [LoggerMessage(122, LogLevel.Information, "The brokers refuse the tuning of {Topic}, which does without: {Reason}")]
    public static partial void TuningRefused(this ILogger logger, string topic, string reason);

    [LoggerMessage(123, LogLevel.Warning, "{Topic} refused a message without a key, so such messages now get one.")]
    public static partial void KeysAdded(this ILogger logger, string topic);

    [LoggerMessage(124, LogLevel.Warning, "The topic {Topic} has been made anew, and is read from its start.")]
    public static partial void TopicRestarted(this ILogger logger, string topic);

    [LoggerMessage(125, LogLevel.Warning, "The Schema Registry fails, and will be asked again: {Reason}")]
    public static partial void RegistryFailed(this ILogger logger, string reason);
}
