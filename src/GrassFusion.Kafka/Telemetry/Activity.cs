namespace GrassFusion.Kafka.Telemetry;

/// <summary>What a process can be kept from doing. The names, in lower case, are a metric's labels.</summary>
internal enum Activity
{
    /// <summary>Reaching any broker.</summary>
    Connect,

    /// <summary>Finding a topic and the leaders of its partitions.</summary>
    Find,

    /// <summary>Keeping a place in a consumer group.</summary>
    Join,
    Read,
    Write,
    Commit,

    /// <summary>Getting or registering a schema.</summary>
    Registry,

    /// <summary>Answering records that wait for a first model.</summary>
    Answer,
}
