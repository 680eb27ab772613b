using System.Buffers.Binary;
using Parquet.Meta;

namespace GrassFusion.Formats.Parquet;

/// <summary>
/// Checks the sizes that a file states before Parquet.Net reads it. The library allocates whatever they say, takes a field's type
/// on trust, and never returns from a number that runs past the end.
/// </summary>
internal static class ParquetCheck
{
    // The footer's length, then the format's mark.
    private const int TailBytes = 8;

    // The numbers of a page header's fields, and of the fields of the three kinds of header within it.
    private const int UnpackedSize = 2, PackedSize = 3, DataHeader = 5, DictionaryHeader = 7, DataHeaderV2 = 8;
    private const int ValueCount = 1, DefinitionBytes = 5, RepetitionBytes = 6, IsPacked = 7;

    // Most page headers fit in one read of this size.
    private const int HeaderBufferBytes = 512;

    /// <exception cref="InvalidDataException">The footer is damaged.</exception>
    public static void Footer(Stream file)
    {
        Span<byte> tail = stackalloc byte[TailBytes];
        file.Seek(-TailBytes, SeekOrigin.End);
        file.ReadExactly(tail);
        int length = BinaryPrimitives.ReadInt32LittleEndian(tail);
        Require(tail.EndsWith("PAR1"u8) && length >= 0 && length <= file.Length - TailBytes, "it has no plain footer");

        byte[] footer = new byte[length];
        file.Seek(-TailBytes - length, SeekOrigin.End);
        file.ReadExactly(footer);
        new ThriftReader(new MemoryStream(footer), length).Read(ThriftShape.FileMetaData);
        file.Position = 0;
    }

    /// <summary>The pages of a flat column must lie in the file, hold one value for each row, and unpack to no more than the footer says.</summary>
    /// <exception cref="InvalidDataException">They do not.</exception>
    public static void Pages(Stream file, ColumnMetaData column, long rows)
    {
        long end = file.Length;
        long at = column.DictionaryPageOffset is > 0 and var dictionary && (dictionary < column.DataPageOffset || column.DataPageOffset == 0) ? dictionary : column.DataPageOffset;
        Require(column.NumValues == rows && at >= 0 && at < end, "a column does not match its row group");

        var buffered = new BufferedStream(file, HeaderBufferBytes) { Position = at };
        var reader = new ThriftReader(buffered, end);
        for (long values = 0, unpackedLeft = column.TotalUncompressedSize; values < rows;)
        {
            ThriftStruct page = reader.Read(ThriftShape.PageHeader);
            var (packed, unpacked) = (Size(page, PackedSize), Size(page, UnpackedSize));
            Require(packed <= end - buffered.Position && unpacked <= unpackedLeft, "a page is larger than its column");
            foreach (var (kind, header) in page.Structs.Where(part => part.Key is DataHeader or DataHeaderV2 or DictionaryHeader))
            {
                // A dictionary's entry takes at least a bit.
                long count = Size(header, ValueCount);
                Require(count <= (kind == DictionaryHeader ? 8 * unpacked : rows - values), "a page has more values than its column");
                values += kind == DictionaryHeader ? 0 : count;
            }

            // A page of the second version starts with levels that are never packed.
            ThriftStruct? second = page.Structs.GetValueOrDefault(DataHeaderV2);
            long levels = second is null ? 0 : Size(second, DefinitionBytes) + Size(second, RepetitionBytes);
            Require(levels <= Math.Min(packed, unpacked), "a page's levels are larger than the page");

            long next = buffered.Position + packed;
            if (column.Codec == CompressionCodec.SNAPPY && packed > levels && second?.Numbers.GetValueOrDefault(IsPacked, 1) != 0)
            {
                // Snappy states the size once more, and that is the one which is allocated.
                buffered.Position += levels;
                Require(reader.ReadUnsigned() <= (ulong)unpacked, "a page is larger than its header says");
            }

            unpackedLeft -= unpacked;
            buffered.Position = next;
        }
    }

    private static long Size(ThriftStruct header, int field) =>
        header.Numbers.TryGetValue(field, out long size) && size is >= 0 and <= int.MaxValue ? size : throw new InvalidDataException("a page has no size");

    private static void Require(bool holds, string otherwise)
    {
        if (!holds)
        {
            throw new InvalidDataException(otherwise);
        }
    }
}
