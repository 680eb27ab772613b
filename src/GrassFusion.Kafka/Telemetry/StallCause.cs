namespace GrassFusion.Kafka.Telemetry;

/// <summary>What keeps a process from one of its activities.</summary>
/// <param name="Activity">The activity.</param>
/// <param name="Subject">The topic, group or address that it is about.</param>
/// <param name="Cause">One of a few short texts, so that it can label a metric. It holds no secret.</param>
internal sealed record StallCause(Activity Activity, string Subject, string Cause)
{
    public override string ToString() => Activity switch
    {
        Activity.Connect => $"Cannot reach Kafka at {Subject}",
        Activity.Find => $"Cannot use the topic {Subject}",
        Activity.Join => $"Cannot join the group {Subject}",
        Activity.Read => $"Cannot read the topic {Subject}",
        Activity.Write => $"Cannot write to the topic {Subject}",
        Activity.Commit => $"Cannot commit the offsets of the group {Subject}",
        Activity.Registry => $"Cannot use the Schema Registry for {Subject}",
        _ => $"Cannot answer without a model on the topic {Subject}",
    } + $": {Cause}.";
}
