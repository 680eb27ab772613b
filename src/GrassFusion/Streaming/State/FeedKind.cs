namespace GrassFusion.Streaming.State;

/// <summary>
/// Who wrote a position or an origin. One feed can go on from another's checkpoint, and is then
/// never handed bytes that it cannot read. The numbers are stored.
/// </summary>
internal enum FeedKind : byte
{
    Library = 1,
    Replay = 2,
    Kafka = 3,
}
