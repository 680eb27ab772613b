using System.Buffers.Binary;
using System.IO.Compression;
using K4os.Compression.LZ4;
using Parquet.Meta;
using Snappier;
using ZstdSharp;

namespace GrassFusion.Cli.Formats.Parquet;

/// <summary>Unpacks a page into the room that its header asks for, and never beyond.</summary>
internal sealed class PageCodecs : IDisposable
{
    private Decompressor? _zstd;

    /// <exception cref="InvalidDataException">The page does not fill the room, or the codec is not read.</exception>
    public void Unpack(CompressionCodec codec, ArraySegment<byte> packed, Span<byte> room)
    {
        int written = room.IsEmpty ? 0 : codec switch
        {
            CompressionCodec.UNCOMPRESSED => packed.AsSpan().TryCopyTo(room) ? packed.Count : 0,
            CompressionCodec.SNAPPY =>
                Snappy.GetUncompressedLength(packed) == room.Length ? Snappy.Decompress(packed, room) : 0,
            CompressionCodec.GZIP => Gunzip(packed, room),
            CompressionCodec.BROTLI => BrotliDecoder.TryDecompress(packed, room, out int count) ? count : 0,
            CompressionCodec.ZSTD => (_zstd ??= new()).Unwrap(packed.AsSpan(), room),
            CompressionCodec.LZ4 when TryHadoopFrames(packed, room) => room.Length,
            CompressionCodec.LZ4 or CompressionCodec.LZ4_RAW => LZ4Codec.Decode(packed, room),
            _ => throw new InvalidDataException($"it is packed with {codec}"),
        };
        if (written != room.Length)
        {
            throw new InvalidDataException("a page does not unpack to its size");
        }
    }

    public void Dispose() => _zstd?.Dispose();

    private static int Gunzip(ArraySegment<byte> packed, Span<byte> room)
    {
        var bytes = new MemoryStream(packed.Array!, packed.Offset, packed.Count);
        using var content = new GZipStream(bytes, CompressionMode.Decompress);
        return content.ReadAtLeast(room, room.Length, throwOnEndOfStream: false);
    }

    /// <summary>Under one name, Hadoop puts both sizes before each block, and other writers do not.</summary>
    private static bool TryHadoopFrames(ReadOnlySpan<byte> packed, Span<byte> room)
    {
        const int Sizes = 2 * sizeof(int);
        while (packed.Length > Sizes)
        {
            uint size = BinaryPrimitives.ReadUInt32BigEndian(packed);
            uint packedSize = BinaryPrimitives.ReadUInt32BigEndian(packed[sizeof(int)..]);
            if (size > room.Length || packedSize > packed.Length - Sizes
                || LZ4Codec.Decode(packed.Slice(Sizes, (int)packedSize), room[..(int)size]) != size)
            {
                return false;
            }

            packed = packed[(Sizes + (int)packedSize)..];
            room = room[(int)size..];
        }

        return room.IsEmpty;
    }
}
