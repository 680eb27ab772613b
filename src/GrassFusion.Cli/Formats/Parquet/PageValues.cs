using System.Buffers.Binary;
using GrassFusion.Shared.Text;
using Parquet.Meta;
using StoredType = Parquet.Meta.Type;

namespace GrassFusion.Cli.Formats.Parquet;

/// <summary>
/// Decodes the values of a column's pages one at a time, so that no stated count is ever allocated. Parquet.Net reads
/// neither booleans in runs, nor half floats, nor dates and decimals as differences or split bytes.
/// </summary>
internal sealed class PageValues(SchemaElement element)
{
    // The width of values that each come with their length.
    private const int Varying = 0;

    private readonly int _width = element.Type switch
    {
        StoredType.BOOLEAN => 1,
        StoredType.INT32 or StoredType.FLOAT => 4,
        StoredType.INT64 or StoredType.DOUBLE => 8,
        StoredType.INT96 => 12,
        StoredType.BYTE_ARRAY => Varying,
        _ => element.TypeLength is > 0 and var length ? length : throw new InvalidDataException("a type has no length"),
    };

    private readonly List<int> _entryStarts = [];
    private PageBytes? _dictionary;

    /// <summary>The next value in its plain encoding, without a length. It holds until the next call.</summary>
    public delegate ReadOnlySpan<byte> Next();

    private static ReadOnlySpan<byte> Truths => [0, 1];

    public void SetDictionary(PageBytes? bytes)
    {
        _dictionary = bytes;
        _entryStarts.Clear();
        for (PageBytes? rest = _width == Varying ? bytes?.Copy() : null; rest is { Left: >= sizeof(int) };)
        {
            _entryStarts.Add(bytes!.Left - rest.Left);
            rest.Take(rest.TakeLength());
        }
    }

    public Next Start(PageBytes bytes, Encoding encoding) => (encoding, element.Type) switch
    {
        (Encoding.PLAIN, StoredType.BOOLEAN) => Bits(bytes),
        (Encoding.PLAIN, _) => () => bytes.Take(_width == Varying ? bytes.TakeLength() : _width),
        (Encoding.PLAIN_DICTIONARY or Encoding.RLE_DICTIONARY, _) => Entries(new RunReader(bytes, bytes.Take(1)[0])),
        (Encoding.RLE, StoredType.BOOLEAN) => Runs(new RunReader(bytes.TakePart(bytes.TakeLength()), width: 1)),
        (Encoding.DELTA_BINARY_PACKED, StoredType.INT32 or StoredType.INT64) => Sums(DeltaReader.Take(bytes)),
        (Encoding.DELTA_LENGTH_BYTE_ARRAY, StoredType.BYTE_ARRAY) => Texts(DeltaReader.Take(bytes), bytes),
        (Encoding.DELTA_BYTE_ARRAY, StoredType.BYTE_ARRAY or StoredType.FIXED_LEN_BYTE_ARRAY) =>
            Continuations(DeltaReader.Take(bytes), Texts(DeltaReader.Take(bytes), bytes)),
        (Encoding.BYTE_STREAM_SPLIT, not StoredType.BYTE_ARRAY) when _width <= bytes.Left => SplitBytes(bytes),
        _ => throw new InvalidDataException($"it has the encoding {encoding}"),
    };

    private static Next Bits(PageBytes bytes)
    {
        long next = 0;
        return () => Truths.Slice((int)bytes.Packed(next++, width: 1), 1);
    }

    private static Next Runs(RunReader runs) => () => Truths.Slice(runs.Next(), 1);

    private static Next Texts(DeltaReader lengths, PageBytes bytes) => () => bytes.Take((int)lengths.Next());

    /// <summary>Each value keeps some of the one before it.</summary>
    private static Next Continuations(DeltaReader kept, Next ending)
    {
        var value = new ByteBuffer();
        return () =>
        {
            int length = (int)kept.Next();
            value.Length =
                (uint)length <= value.Length ? length : throw new InvalidDataException("a text has no start");
            value.Append(ending());
            return value.Written;
        };
    }

    private Next Entries(RunReader indices)
    {
        PageBytes entries = _dictionary ?? throw new InvalidDataException("its dictionary is absent");
        int count = _width == Varying ? _entryStarts.Count : entries.Left / _width;
        return () =>
        {
            int index = indices.Next();
            ReadOnlySpan<byte> from = (uint)index < count
                ? entries.Rest[(_width == Varying ? _entryStarts[index] : index * _width)..]
                : throw new InvalidDataException("a value is not in the dictionary");
            return _width == Varying
                ? from.Slice(sizeof(int), BinaryPrimitives.ReadInt32LittleEndian(from))
                : from[.._width];
        };
    }

    private Next Sums(DeltaReader numbers)
    {
        byte[] value = new byte[sizeof(long)];
        return () =>
        {
            BinaryPrimitives.WriteInt64LittleEndian(value, numbers.Next());
            return value.AsSpan(0, _width);
        };
    }

    /// <summary>All first bytes come first, then all second ones, and so on.</summary>
    private Next SplitBytes(PageBytes bytes)
    {
        var (value, count, next) = (new byte[_width], bytes.Left / _width, 0);
        return () =>
        {
            ReadOnlySpan<byte> from =
                next < count ? bytes.Rest[next++..] : throw new InvalidDataException("a page ends before its values");
            for (int i = 0; i < value.Length; i++)
            {
                value[i] = from[i * count];
            }

            return value;
        };
    }
}
