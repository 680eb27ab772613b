namespace GrassFusion.Feeds;

/// <summary>
/// Who wrote a position or an origin. One feed can go on from another's checkpoint, and is then
/// never handed bytes that it cannot read. The numbers are stored.
/// </summary>
public enum FeedKind : byte
{
    /// <summary>A <see cref="RecordProcessor"/>, as in the plain API and the hosted service.</summary>
    Library = 1,

    /// <summary>The command <c>replay</c>.</summary>
    Replay = 2,

    /// <summary>The learner of a Kafka group.</summary>
    Kafka = 3,

    /// <summary>An application's own feed.</summary>
    Custom = 4,
}
