namespace GrassFusion.Kafka;

/// <summary>A bearer token for SASL OAUTHBEARER.</summary>
/// <param name="value">The token.</param>
/// <param name="expires">When it expires. A client asks for the next after four fifths of the time until then.</param>
public sealed class KafkaToken(string value, DateTimeOffset expires)
{
    /// <summary>The token. It is never logged.</summary>
    public string Value { get; } = value;

    /// <summary>When it expires.</summary>
    public DateTimeOffset Expires { get; } = expires;

    /// <summary>SASL extensions that go with it, such as Confluent Cloud's <c>logicalCluster</c>.</summary>
    public IDictionary<string, string> Extensions { get; } = new Dictionary<string, string>();
}
