namespace GrassFusion.Kafka;

/// <summary>Where records come from and results go. Bound from the section <c>GrassFusion:Kafka</c>.</summary>
public sealed class KafkaOptions
{
    /// <summary>The configuration section that these are bound from.</summary>
    public const string SectionName = "GrassFusion:Kafka";

    /// <summary>The brokers, as <c>host:port</c>, separated by commas. Required.</summary>
    public string? BootstrapServers { get; set; }

    /// <summary>The topic of records, or several separated by commas. Required.</summary>
    public string? InputTopic { get; set; }

    /// <summary>The topic of results. Required.</summary>
    public string? OutputTopic { get; set; }

    /// <summary>
    /// Processes of one group share the input and one model. The default is <c>grassfusion-</c> and the first input
    /// topic.
    /// </summary>
    public string? Group { get; set; }

    /// <summary>What this process does. The default is everything.</summary>
    public KafkaRole Role { get; set; }

    /// <summary>
    /// The topic of messages that cannot be answered. The default is the output topic and <c>.dead-letters</c>.
    /// </summary>
    public string? DeadLetterTopic { get; set; }

    /// <summary>The compacted topic of models. The default is the group and <c>.models</c>.</summary>
    public string? ModelTopic { get; set; }

    /// <summary>
    /// The topic on which workers forward records to the learner. The default is the group and <c>.feedback</c>.
    /// </summary>
    public string? FeedbackTopic { get; set; }

    /// <summary>The topic of events, such as episodes of outliers, as JSON. By default there is none.</summary>
    public string? EventsTopic { get; set; }

    /// <summary>Whether missing topics are created. The default is true.</summary>
    public bool CreateTopics { get; set; } = true;

    /// <summary>
    /// About how many records a second each worker forwards to the learner as a fair sample, and as many outliers
    /// again, from 1 to 1,000,000. The default is 2,000.
    /// </summary>
    public int SampleRate { get; set; } = 2000;

    /// <summary>
    /// How long reading, writing or any other part of the work may stand still before the process is no longer ready,
    /// from 1 second to 1 day. The default is 30 seconds.
    /// </summary>
    public TimeSpan StallTimeout { get; set; } = TimeSpan.FromSeconds(30);

    /// <summary>
    /// Gives each client its OAuth token, and another before that expires. It is called from several threads, and has
    /// ten seconds. With it, the defaults are <c>sasl_ssl</c> and <c>OAUTHBEARER</c>. A failure is logged by its
    /// exception's type alone, and the call is repeated.
    /// </summary>
    public Func<CancellationToken, Task<KafkaToken>>? TokenProvider { get; set; }

    /// <summary>
    /// The settings of Confluent's Schema Registry client, such as <c>url</c> and <c>basic.auth.user.info</c>. With a
    /// <c>url</c>, Avro and JSON Schema records are read, and answered in kind. An underscore may stand for a dot.
    /// </summary>
    public IDictionary<string, string> SchemaRegistry { get; } = new Dictionary<string, string>();

    /// <summary>
    /// librdkafka settings for every client, such as <c>security.protocol</c>. An underscore may stand for a dot.
    /// </summary>
    public IDictionary<string, string> Client { get; } = new Dictionary<string, string>();

    /// <summary>librdkafka settings for consumers only. They override <see cref="Client"/>.</summary>
    public IDictionary<string, string> Consumer { get; } = new Dictionary<string, string>();

    /// <summary>librdkafka settings for producers only. They override <see cref="Client"/>.</summary>
    public IDictionary<string, string> Producer { get; } = new Dictionary<string, string>();
}
