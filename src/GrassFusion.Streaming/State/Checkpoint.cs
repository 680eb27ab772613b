using GrassFusion.Solving;
using GrassFusion.Streaming.Learning;

namespace GrassFusion.Streaming.State;

/// <summary>A stream's whole state after some record. It is immutable, so any thread can write it.</summary>
internal sealed class Checkpoint
{
    private readonly ArraySegment<byte> _learner;
    private readonly byte[] _position;
    private readonly string _source;

    private Checkpoint(IReadOnlyList<string> features, long records, long retryAt, FeedKind feed, byte[] position, ArraySegment<byte> learner, string source)
    {
        Features = features;
        Records = records;
        RetryAt = retryAt;
        Feed = feed;
        _position = position;
        _learner = learner;
        _source = source;
    }

    public IReadOnlyList<string> Features { get; }

    /// <summary>The number of the last record that it covers.</summary>
    public long Records { get; }

    /// <summary>After a failed solve, the learner's record count at which to try again.</summary>
    public long RetryAt { get; }

    public FeedKind Feed { get; }

    public static Checkpoint Of(Learner learner, IReadOnlyList<string> features, long records, long retryAt, FeedKind feed, byte[] position)
    {
        // Room for the queued records and a margin for the models, since doubling a buffer of megabytes costs more than writing it.
        const double Margin = 1.25;
        var expected = Margin * sizeof(double) * features.Count * (learner.ReservoirRecords + learner.QueuedOutliers);
        using var stream = new MemoryStream((int)Math.Min(expected, Array.MaxLength));
        using var writer = new BinaryWriter(stream);
        learner.Write(writer);
        return new(features, records, retryAt, feed, position, new(stream.GetBuffer(), 0, (int)stream.Length), "The checkpoint");
    }

    /// <summary>Reads a checkpoint file, without a lock.</summary>
    public static Checkpoint Load(string path) => Read(Envelope.Checkpoint.OpenFile(path), path);

    public static Checkpoint FromBytes(byte[] bytes, string source = "The checkpoint") => Read(Envelope.Checkpoint.Open(bytes, source), source);

    /// <summary>Where the feed stood, or null if another kind of feed wrote the checkpoint or none was given.</summary>
    public byte[]? PositionOf(FeedKind feed) => feed == Feed && _position.Length > 0 ? _position : null;

    public Learner RestoreLearner(LearnerOptions options)
    {
        var learner = Envelope.ReadPayload(_learner, _source, reader => Learner.Read(reader, options));
        return learner.Model is null || learner.Model.Features.SequenceEqual(Features)
            ? learner
            : throw Envelope.Damaged(_source, "its features are not its model's");
    }

    public ArraySegment<byte> ToBytes()
    {
        const int RoomForCounts = 1024;
        var expectedBytes = _learner.Count + _position.Length + Features.Sum(name => sizeof(int) + (sizeof(char) * name.Length)) + RoomForCounts;
        return Envelope.Checkpoint.Seal(Write, expectedBytes);
    }

    private static Checkpoint Read(ArraySegment<byte> payload, string source) => Envelope.ReadPayload(payload, source, reader =>
    {
        var records = reader.ReadInt64();
        var retryAt = reader.ReadInt64();
        var feed = (FeedKind)reader.ReadByte();
        var position = ReadBlock(reader, payload).ToArray();
        var count = reader.ReadInt32();
        if (records < 0 || count is < 0 or > SolverOptions.MostFeatures)
        {
            throw new InvalidDataException("a count is out of range");
        }

        var features = new string[count];
        for (var feature = 0; feature < count; feature++)
        {
            features[feature] = reader.ReadString();
        }

        return new Checkpoint(features, records, retryAt, feed, position, ReadBlock(reader, payload), source);
    });

    private static ArraySegment<byte> ReadBlock(BinaryReader reader, ArraySegment<byte> payload)
    {
        var length = reader.ReadInt32();
        var start = (int)reader.BaseStream.Position;
        if (length < 0 || length > payload.Count - start)
        {
            throw new EndOfStreamException();
        }

        reader.BaseStream.Position += length;
        return payload.Slice(start, length);
    }

    private void Write(BinaryWriter writer)
    {
        writer.Write(Records);
        writer.Write(RetryAt);
        writer.Write((byte)Feed);
        writer.Write(_position.Length);
        writer.Write(_position);
        writer.Write(Features.Count);
        foreach (var name in Features)
        {
            writer.Write(name);
        }

        writer.Write(_learner.Count);
        writer.Write(_learner.AsSpan());
    }
}
