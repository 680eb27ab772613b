using GrassFusion.Models;
using GrassFusion.Solving;
using GrassFusion.Streaming.Learning;
using GrassFusion.Streaming.State;

namespace GrassFusion.Feeds;

/// <summary>A stream's whole state after some record. It is immutable, so any thread can write it.</summary>
public sealed class Checkpoint
{
    private readonly Payload _state;
    private readonly byte[] _position;
    private readonly string _source;

    private Checkpoint(
        IReadOnlyList<string> features, long records, long retryAt, FeedKind feed, byte[] position, Payload state,
        string source)
    {
        Features = features;
        Records = records;
        RetryAt = retryAt;
        Feed = feed;
        _position = position;
        _state = state;
        _source = source;
    }

    /// <summary>The stream's features, in order.</summary>
    public IReadOnlyList<string> Features { get; }

    /// <summary>The number of the last record that it covers.</summary>
    public long Records { get; }

    /// <summary>After a failed solve, the learner's record count at which to try again.</summary>
    internal long RetryAt { get; }

    internal FeedKind Feed { get; }

    /// <summary>The time and unit columns of its model, which a feed needs before it can start an engine.</summary>
    public StampColumns Columns => Envelope.ReadPayload(_state.Bytes, _source, reader =>
    {
        var columns = Learner.ReadModel(reader, Format)?.Time?.Columns ?? default;
        reader.BaseStream.Seek(0, SeekOrigin.End);
        return columns;
    });

    /// <summary>The version of the format that it was read in.</summary>
    internal int Format => _state.Format;

    internal static Checkpoint Of(
        Learner learner, UnitMemory units, long records, long retryAt, FeedKind feed, byte[] position)
    {
        // Room for the records, the units and a margin for the models, since doubling a buffer of megabytes costs more
        // than writing it.
        const double Margin = 1.25, RecordsForUnit = 4;
        var expected = Margin * sizeof(double) * (learner.Features.Count + 2)
            * (learner.StoredRecords + (RecordsForUnit * units.Count));
        using var stream = new MemoryStream((int)Math.Min(expected, Array.MaxLength));
        using var writer = new BinaryWriter(stream);
        learner.Write(writer);
        units.Write(writer);
        var state = new Payload(new(stream.GetBuffer(), 0, (int)stream.Length), ModelCodec.Format);
        return new(learner.Features, records, retryAt, feed, position, state, "The checkpoint");
    }

    /// <summary>Reads a checkpoint file, without a lock.</summary>
    internal static Checkpoint Load(string path) => Read(Envelope.Checkpoint.OpenFile(path), path);

    internal static Checkpoint FromBytes(byte[] bytes, string source = "The checkpoint") =>
        Read(Envelope.Checkpoint.Open(bytes, source), source);

    /// <summary>Where the feed stood, or null if another kind of feed wrote the checkpoint or none was given.</summary>
    public byte[]? PositionOf(FeedKind feed) => feed == Feed && _position.Length > 0 ? _position : null;

    internal (Learner Learner, UnitMemory Units) Restore(
        LearnerOptions options, int mostUnits = UnitMemory.DefaultCapacity)
    {
        var (learner, units) = Envelope.ReadPayload(_state.Bytes, _source, reader => (
            Learner.Read(reader, options, Format),
            Format >= 2 ? UnitMemory.Read(reader, Features.Count, mostUnits) : new UnitMemory(mostUnits)));
        return learner.Features.SequenceEqual(Features)
            ? (learner, units)
            : throw Envelope.Damaged(_source, "its features are not its model's");
    }

    internal ArraySegment<byte> ToBytes()
    {
        const int RoomForCounts = 1024;
        var expectedBytes = _state.Bytes.Count + _position.Length
            + Features.Sum(name => sizeof(int) + (sizeof(char) * name.Length)) + RoomForCounts;
        return Envelope.Checkpoint.Seal(Write, expectedBytes, Format);
    }

    private static Checkpoint Read(Payload payload, string source) =>
        Envelope.ReadPayload(payload.Bytes, source, reader =>
    {
        var records = reader.ReadInt64();
        var retryAt = reader.ReadInt64();
        var feed = (FeedKind)reader.ReadByte();
        var position = ReadBlock(reader, payload.Bytes).ToArray();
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

        var state = payload with { Bytes = ReadBlock(reader, payload.Bytes) };
        return new Checkpoint(features, records, retryAt, feed, position, state, source);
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

        writer.Write(_state.Bytes.Count);
        writer.Write(_state.Bytes.AsSpan());
    }
}
