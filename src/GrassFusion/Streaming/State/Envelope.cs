using System.Buffers.Binary;
using System.Numerics;
using System.Text;
using GrassFusion.Models;
using static System.FormattableString;

namespace GrassFusion.Streaming.State;

/// <summary>
/// The frame around every stored payload: signature, format version, length and checksum. See FORMAT.md.
/// </summary>
internal sealed class Envelope
{
    public const uint FormatVersion = ModelCodec.Format;
    public const int SignatureBytes = 8;
    public const int HeaderBytes = LengthOffset + sizeof(long);
    public const int ChecksumBytes = sizeof(uint);

    private const int LengthOffset = SignatureBytes + sizeof(uint);

    private readonly byte[] _signature;
    private readonly string _kind;

    private Envelope(ReadOnlySpan<byte> signature, string kind)
    {
        _signature = signature.ToArray();
        _kind = kind;
    }

    public static Envelope Model { get; } = new("GFMODEL\0"u8, "model");

    public static Envelope Checkpoint { get; } = new("GFSTATE\0"u8, "checkpoint");

    /// <summary>CRC-32C, which processors compute in hardware.</summary>
    public static uint Checksum(ReadOnlySpan<byte> bytes)
    {
        var crc = uint.MaxValue;
        for (; bytes.Length >= sizeof(ulong); bytes = bytes[sizeof(ulong)..])
        {
            crc = BitOperations.Crc32C(crc, BinaryPrimitives.ReadUInt64LittleEndian(bytes));
        }

        foreach (var value in bytes)
        {
            crc = BitOperations.Crc32C(crc, value);
        }

        return ~crc;
    }

    /// <summary>Reads a payload, and turns every sign of damage into one kind of error that names the source.</summary>
    public static T ReadPayload<T>(ArraySegment<byte> payload, string source, Func<BinaryReader, T> read)
    {
        using var reader = new BinaryReader(
            new MemoryStream(payload.Array!, payload.Offset, payload.Count, writable: false));
        try
        {
            var value = read(reader);
            return reader.BaseStream.Position == payload.Count
                ? value
                : throw new InvalidDataException("bytes follow its content");
        }
        catch (Exception error) when (error is InvalidDataException or IOException or FormatException)
        {
            throw Damaged(
                source, error is EndOfStreamException ? "its content ends early" : error.Message.TrimEnd('.'), error);
        }
    }

    public static InvalidDataException Damaged(string source, string cause, Exception? inner = null) =>
        new($"{source} is damaged: {cause}.", inner);

    /// <summary>Whether the file starts with this kind's signature.</summary>
    public bool Marks(string path)
    {
        using var file = OpenRead(path);
        Span<byte> start = stackalloc byte[SignatureBytes];
        return start[..file.ReadAtLeast(start, SignatureBytes, throwOnEndOfStream: false)].SequenceEqual(_signature);
    }

    public ArraySegment<byte> Seal(Action<BinaryWriter> writePayload, int expectedBytes = 0,
        int format = ModelCodec.Format)
    {
        using var stream = new MemoryStream(expectedBytes);
        using var writer = new BinaryWriter(stream, Encoding.UTF8);
        writer.Write(_signature);
        writer.Write((uint)format);
        writer.Write(0L);
        writePayload(writer);
        var end = (int)stream.Length;
        BinaryPrimitives.WriteInt64LittleEndian(stream.GetBuffer().AsSpan(LengthOffset), end - HeaderBytes);
        writer.Write(Checksum(stream.GetBuffer().AsSpan(0, end)));
        return new(stream.GetBuffer(), 0, end + ChecksumBytes);
    }

    /// <summary>Checks the frame and returns the payload.</summary>
    public Payload Open(ArraySegment<byte> bytes, string source)
    {
        CheckHeader(bytes, bytes.Count, source);
        var end = bytes.Count - ChecksumBytes;
        if (Checksum(bytes[..end]) != BinaryPrimitives.ReadUInt32LittleEndian(bytes[end..]))
        {
            throw Damaged(source, "its checksum does not match");
        }

        return BinaryPrimitives.ReadUInt32LittleEndian(bytes[SignatureBytes..]) switch
        {
            > 0 and <= FormatVersion and var version => new(bytes[HeaderBytes..end], (int)version),
            > FormatVersion and var version => throw new InvalidDataException(Invariant(
                $"{source} has format version {version}, and this release reads up to version {FormatVersion}.")
                + " Upgrade GrassFusion to use it."),
            _ => throw Damaged(source, "its format version is 0"),
        };
    }

    /// <summary>Reads the header first, so that a large file of another kind is refused without being loaded.</summary>
    public Payload OpenFile(string path)
    {
        using var file = OpenRead(path);
        if (!file.CanSeek)
        {
            throw new IOException($"{path} is not a regular file.");
        }

        Span<byte> header = stackalloc byte[HeaderBytes];
        CheckHeader(header[..file.ReadAtLeast(header, HeaderBytes, throwOnEndOfStream: false)], file.Length, path);
        var bytes = new byte[file.Length];
        file.Position = 0;
        file.ReadExactly(bytes);
        return Open(bytes, path);
    }

    /// <summary>The bytes of the whole frame that has this header.</summary>
    public int LengthOf(ReadOnlySpan<byte> header, string source)
    {
        var length = HeaderBytes + BinaryPrimitives.ReadInt64LittleEndian(header[LengthOffset..]) + ChecksumBytes;
        CheckHeader(header, length, source);
        return (int)length;
    }

    /// <summary>Sharing deletion lets a writer swap the file while it is read, on Windows too.</summary>
    private static FileStream OpenRead(string path) =>
        new(path, FileMode.Open, FileAccess.Read, FileShare.Read | FileShare.Delete, bufferSize: 0);

    private void CheckHeader(ReadOnlySpan<byte> start, long length, string source)
    {
        if (!start.StartsWith(_signature))
        {
            var other = this == Model ? Checkpoint : Model;
            throw new InvalidDataException(start.StartsWith(other._signature)
                ? $"{source} is a {other._kind}, not a {_kind}."
                : $"{source} is not a GrassFusion {_kind}.");
        }

        var payloadBytes = length - HeaderBytes - ChecksumBytes;
        if (payloadBytes < 0 || length > Array.MaxLength
            || payloadBytes != BinaryPrimitives.ReadInt64LittleEndian(start[LengthOffset..]))
        {
            throw Damaged(source, Invariant($"its {length} bytes are not the length that its header gives"));
        }
    }
}

/// <summary>What a frame holds, and the version of the format that it is in.</summary>
internal readonly record struct Payload(ArraySegment<byte> Bytes, int Format);
