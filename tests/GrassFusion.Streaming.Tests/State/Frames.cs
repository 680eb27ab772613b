using System.Buffers.Binary;
using GrassFusion.Streaming.State;

namespace GrassFusion.Streaming.Tests.State;

/// <summary>Edits stored files so that they get past the frame's own checks.</summary>
internal static class Frames
{
    public static byte[] WithVersion(byte[] file, uint version)
    {
        var copy = file.ToArray();
        BinaryPrimitives.WriteUInt32LittleEndian(copy.AsSpan(Envelope.SignatureBytes), version);
        return Repaired(copy);
    }

    /// <summary>Makes the length and the checksum right again.</summary>
    public static byte[] Repaired(byte[] file)
    {
        var end = file.Length - Envelope.ChecksumBytes;
        BinaryPrimitives.WriteInt64LittleEndian(
            file.AsSpan(Envelope.HeaderBytes - sizeof(long)), end - Envelope.HeaderBytes);
        BinaryPrimitives.WriteUInt32LittleEndian(file.AsSpan(end), Envelope.Checksum(file.AsSpan(0, end)));
        return file;
    }
}
