using System.IO.Hashing;
using System.Numerics;
using Parquet.Meta;

namespace GrassFusion.Cli.Formats.Parquet;

/// <summary>
/// Reads a column's pages in order, and holds one of them and the dictionary. Parquet.Net would hold a whole row group,
/// and refuses some valid pages (see <see cref="PageValues"/>), so it reads only the footer.
/// </summary>
/// <remarks>
/// Pages of both versions are read, in the plain, dictionary, run, delta and byte-split encodings, packed with Snappy,
/// gzip, Brotli, zstd or LZ4. Checksums are compared where the file has them.
/// </remarks>
internal sealed class PageReader(PageFile file, ParquetLeaf leaf, PageValues values)
{
    // The numbers of a page header's fields, and of the fields of the kinds of header within it.
    private const int UnpackedSize = 2, PackedSize = 3, Checksum = 4, Data = 5, Dictionary = 7, DataV2 = 8;
    private const int Count = 1, ValueEncoding = 2, DefinitionEncoding = 3, RepetitionEncoding = 4;
    private const int ValueEncodingV2 = 4, DefinitionBytes = 5, RepetitionBytes = 6, IsPacked = 7;

    private byte[] _page = [];
    private byte[] _dictionary = [];
    private CompressionCodec _codec;
    private long _at;
    private long _unpackedLeft;

    /// <summary>Goes to the column's part of a row group.</summary>
    public void Start(ColumnMetaData chunk)
    {
        (_codec, _at, _unpackedLeft) = (chunk.Codec, chunk.DataPageOffset, chunk.TotalUncompressedSize);
        _at = chunk.DictionaryPageOffset is > 0 and var first && (first < _at || _at == 0) ? first : _at;
        values.SetDictionary(null);
    }

    /// <exception cref="InvalidDataException">The page is damaged.</exception>
    public ParquetPage Next()
    {
        while (true)
        {
            ThriftStruct header = file.ReadHeader(ref _at);
            ArraySegment<byte> packed = file.Read(ref _at, Size(header, PackedSize));
            int size = Size(header, UnpackedSize);
            Require((_unpackedLeft -= size) >= 0, "a page is larger than its column");
            Require(
                !header.Numbers.TryGetValue(Checksum, out long sum) || (uint)sum == Crc32.HashToUInt32(packed),
                "a page's checksum is wrong");
            if (header.Structs.ContainsKey(Dictionary))
            {
                values.SetDictionary(Unpack(ref _dictionary, packed, size, plainBytes: 0));
            }
            else if (header.Structs.TryGetValue(Data, out ThriftStruct? data))
            {
                return FirstVersion(data, Unpack(ref _page, packed, size, plainBytes: 0));
            }
            else if (header.Structs.TryGetValue(DataV2, out data))
            {
                return SecondVersion(data, packed, size);
            }
        }
    }

    private static int Size(ThriftStruct header, int field) =>
        header.Numbers.TryGetValue(field, out long size) && size is >= 0 and <= int.MaxValue
            ? (int)size
            : throw new InvalidDataException("a page's header is incomplete");

    private static RunReader? Levels(PageBytes bytes, int most) =>
        most == 0 ? null : new(bytes, BitOperations.Log2((uint)most) + 1);

    private static void Require(bool holds, string otherwise)
    {
        if (!holds)
        {
            throw new InvalidDataException(otherwise);
        }
    }

    /// <summary>Levels come with their length, and only if the column has them.</summary>
    private ParquetPage FirstVersion(ThriftStruct header, PageBytes bytes)
    {
        RunReader? TakeLevels(int most, int encoding) => most == 0 ? null
            : Size(header, encoding) == (int)Encoding.RLE ? Levels(bytes.TakePart(bytes.TakeLength()), most)
            : throw new InvalidDataException("its levels are not stored as runs");
        return new(
            Size(header, Count),
            TakeLevels(leaf.Repetition, RepetitionEncoding),
            TakeLevels(leaf.Definition, DefinitionEncoding),
            (Encoding)Size(header, ValueEncoding),
            bytes);
    }

    /// <summary>The header has the lengths of the levels, which are never packed.</summary>
    private ParquetPage SecondVersion(ThriftStruct header, ArraySegment<byte> packed, int size)
    {
        var (repetitions, definitions) = (Size(header, RepetitionBytes), Size(header, DefinitionBytes));
        long plainBytes = header.Numbers.GetValueOrDefault(IsPacked, 1) == 0 ? size : (long)repetitions + definitions;
        Require(plainBytes <= Math.Min(packed.Count, size), "a page's levels are larger than the page");
        PageBytes bytes = Unpack(ref _page, packed, size, (int)plainBytes);
        return new(
            Size(header, Count),
            Levels(bytes.TakePart(repetitions), leaf.Repetition),
            Levels(bytes.TakePart(definitions), leaf.Definition),
            (Encoding)Size(header, ValueEncodingV2),
            bytes);
    }

    private PageBytes Unpack(ref byte[] buffer, ArraySegment<byte> packed, int size, int plainBytes)
    {
        file.MakeRoom(ref buffer, size);
        packed[..plainBytes].CopyTo(buffer);
        file.Codecs.Unpack(_codec, packed[plainBytes..], buffer.AsSpan(plainBytes..size));
        return new(buffer, 0, size);
    }
}
