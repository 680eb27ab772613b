using GrassFusion.Kafka.Feedback;

namespace GrassFusion.Kafka.Learning;

/// <summary>
/// How far a learner has read the feedback, and through it each input partition. It is kept inside the checkpoint.
/// </summary>
internal sealed class FeedbackPosition
{
    private const byte Format = 1;

    /// <summary>More partitions than a cluster holds.</summary>
    private const int MostSources = 1 << 20;

    private readonly Dictionary<(string Topic, int Partition), (long Offset, long Timestamp)> _sources = [];

    /// <summary>The offset of the next feedback message.</summary>
    public long Next { get; set; }

    public static FeedbackPosition FromBytes(byte[] bytes)
    {
        try
        {
            using var reader = new BinaryReader(new MemoryStream(bytes));
            var position = reader.ReadByte() == Format
                ? new FeedbackPosition { Next = reader.ReadInt64() }
                : throw new FormatException();
            for (var count = reader.ReadInt32(); count > 0; count--)
            {
                position._sources[(reader.ReadString(), reader.ReadInt32())] = (reader.ReadInt64(), reader.ReadInt64());
            }

            return position;
        }
        catch (Exception error) when (error is IOException or FormatException)
        {
            throw new InvalidDataException("The checkpoint's Kafka offsets are damaged, or of a newer format.", error);
        }
    }

    /// <summary>
    /// Notes a record, and says whether it is new. A worker forwards records again when it takes over uncommitted ones.
    /// A low offset with a new timestamp is a topic that was made anew, and not a repeat.
    /// </summary>
    public bool IsNew(FeedbackMessage feedback)
    {
        if (!feedback.HasSource)
        {
            return true;
        }

        var input = feedback.Input;
        var source = (input.Topic, input.Partition.Value);
        var (offset, timestamp) = (input.Offset.Value, input.Message.Timestamp.UnixTimestampMs);
        var known = _sources.TryGetValue(source, out var last);
        if (known && offset <= last.Offset && timestamp <= last.Timestamp)
        {
            return false;
        }

        if (known || _sources.Count < MostSources)
        {
            _sources[source] = (offset, known ? Math.Max(timestamp, last.Timestamp) : timestamp);
        }

        return true;
    }

    public void ForgetRecords() => _sources.Clear();

    public byte[] ToBytes()
    {
        using var stream = new MemoryStream();
        using var writer = new BinaryWriter(stream);
        writer.Write(Format);
        writer.Write(Next);
        writer.Write(_sources.Count);
        foreach (var ((topic, partition), (offset, timestamp)) in _sources)
        {
            writer.Write(topic);
            writer.Write(partition);
            writer.Write(offset);
            writer.Write(timestamp);
        }

        return stream.ToArray();
    }
}
