using System.CommandLine;
using GrassFusion.Cli.Flags;
using GrassFusion.Cli.Terminal;

namespace GrassFusion.Cli.Publish;

/// <summary>The forms in which a record is published.</summary>
internal enum MessageFormat
{
    Json,
    Binary,
}

/// <summary>Where and how records are published. Without brokers, those of the configuration are used.</summary>
internal sealed record TopicTarget(string? Brokers, string Topic, double? Rate, MessageFormat Format);

/// <summary>The flags that send records to a topic, for <c>publish</c> and <c>generate</c>.</summary>
internal sealed class TopicFlags
{
    // From one record in a quarter of an hour to more than any client can send.
    private const double LowestRate = 0.001, HighestRate = 1e9;

    private readonly Option<string> _brokers = Flag.Of("--kafka", "HOST:PORT", "The brokers, with commas between.");
    private readonly Option<string> _topic = Flag.Of("--topic", "T", "Publish the records to this topic.");
    private readonly Option<string> _rate = Flag.Of(
        "--rate", "N", "Records to publish each second. [default: as fast as the brokers take them]");
    private readonly Option<string> _format = Flag.Of(
        "--message-format",
        "FORM",
        "json, or binary, which carries no feature names or other columns. [default: json]");

    public Option[] All => [_brokers, _topic, _rate, _format];

    /// <summary>Null if none of these flags was given.</summary>
    public TopicTarget? Read(ParseResult parse) =>
        Array.Find(All, flag => parse.GetResult(flag) is not null) is not { } given ? null : new TopicTarget(
        parse.GetValue(_brokers),
        parse.GetValue(_topic) ?? throw new UsageException($"{given.Name} needs {_topic.Name}"),
        parse.Number(_rate, LowestRate, HighestRate),
        parse.Choice<MessageFormat>(_format) ?? MessageFormat.Json);
}
