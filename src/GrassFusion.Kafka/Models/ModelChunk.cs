using System.Buffers.Binary;
using System.Globalization;

namespace GrassFusion.Kafka.Models;

/// <summary>One message's worth of a model file, on the model topic.</summary>
/// <remarks>
/// Its key is <c>model/TERM/SERIAL/INDEX</c>. Its bytes are the byte 1, the term (i64), the serial (i32), the feedback
/// offset (i64), the index and the count (i32), all little-endian, and up to 512 KiB of data. A model counts once it is
/// whole, and older keys are then deleted.
/// </remarks>
/// <param name="Term">That which its learner claimed.</param>
/// <param name="Serial">Counts that learner's publications.</param>
/// <param name="FeedbackOffset">The first feedback message that the learner had not read.</param>
/// <param name="Index">Its place among the model's chunks, from 0.</param>
/// <param name="Count">The number of those chunks.</param>
/// <param name="Data">Its part of the file.</param>
internal sealed record ModelChunk(
    long Term, int Serial, long FeedbackOffset, int Index, int Count, ReadOnlyMemory<byte> Data)
{
    private const string KeyPrefix = "model/";

    private const byte Format = 1;
    private const int TermAt = 1, SerialAt = 9, FeedbackOffsetAt = 13, IndexAt = 21, CountAt = 25, HeaderSize = 29;

    /// <summary>
    /// No two publications share a key, so compaction can never put a stale or unfinished model in place of a good one.
    /// </summary>
    public string Key => string.Create(CultureInfo.InvariantCulture, $"{KeyPrefix}{Term}/{Serial}/{Index}");

    public static IEnumerable<ModelChunk> Split(byte[] file, long term, int serial, long feedbackOffset, int chunkBytes)
    {
        var count = (file.Length + chunkBytes - 1) / chunkBytes;
        return Enumerable.Range(0, count).Select(index =>
            new ModelChunk(
                term,
                serial,
                feedbackOffset,
                index,
                count,
                file.AsMemory(index * chunkBytes, Math.Min(chunkBytes, file.Length - (index * chunkBytes)))));
    }

    /// <summary>Null if the bytes are no chunk of a format that this version knows.</summary>
    public static ModelChunk? Read(byte[] value) =>
        value.Length < HeaderSize || value[0] != Format ? null : new ModelChunk(
        BinaryPrimitives.ReadInt64LittleEndian(value.AsSpan(TermAt)),
        BinaryPrimitives.ReadInt32LittleEndian(value.AsSpan(SerialAt)),
        BinaryPrimitives.ReadInt64LittleEndian(value.AsSpan(FeedbackOffsetAt)),
        BinaryPrimitives.ReadInt32LittleEndian(value.AsSpan(IndexAt)),
        BinaryPrimitives.ReadInt32LittleEndian(value.AsSpan(CountAt)),
        value.AsMemory(HeaderSize));

    public byte[] ToBytes()
    {
        var value = new byte[HeaderSize + Data.Length];
        value[0] = Format;
        BinaryPrimitives.WriteInt64LittleEndian(value.AsSpan(TermAt), Term);
        BinaryPrimitives.WriteInt32LittleEndian(value.AsSpan(SerialAt), Serial);
        BinaryPrimitives.WriteInt64LittleEndian(value.AsSpan(FeedbackOffsetAt), FeedbackOffset);
        BinaryPrimitives.WriteInt32LittleEndian(value.AsSpan(IndexAt), Index);
        BinaryPrimitives.WriteInt32LittleEndian(value.AsSpan(CountAt), Count);
        Data.Span.CopyTo(value.AsSpan(HeaderSize));
        return value;
    }
}
