namespace GrassFusion.Kafka.Delivery;

/// <summary>The kinds of schema under which a Schema Registry's messages are read.</summary>
internal enum SchemaForm
{
    Avro,
    Json,
}

/// <summary>An input message under a registry's schema. Its value is now plain JSON, which every stage reads.</summary>
internal sealed class DecodedInput : Consumed
{
    /// <summary>The form that its result takes.</summary>
    public SchemaForm Form { get; init; }

    /// <summary>The message as it came, for a dead letter. Feedback does not keep it.</summary>
    public KafkaMessage? Original { get; init; }

    /// <summary>Why it could not be decoded, and so has no value.</summary>
    public string? Problem { get; init; }
}
