using GrassFusion.Cli.Formats.Tables;

namespace GrassFusion.Cli.Formats.Parquet;

/// <summary>The file that all columns read their pages from, and the memory that they may hold together.</summary>
internal sealed class PageFile(Stream file) : IDisposable
{
    // Most page headers fit in one read of this size.
    private const int HeaderBufferBytes = 512;

    private readonly long _length = file.Length;
    private byte[] _packed = [];
    private long _held;

    public PageCodecs Codecs { get; } = new();

    public ThriftStruct ReadHeader(ref long at)
    {
        Require(at, 1);
        var buffered = new BufferedStream(file, HeaderBufferBytes) { Position = at };
        ThriftStruct header = new ThriftReader(buffered, _length).Read(ThriftShape.PageHeader);
        at = buffered.Position;
        return header;
    }

    /// <summary>The bytes hold until the next call.</summary>
    public ArraySegment<byte> Read(ref long at, int count)
    {
        Require(at, count);
        MakeRoom(ref _packed, count);
        file.Position = at;
        file.ReadExactly(_packed, 0, count);
        at += count;
        return new(_packed, 0, count);
    }

    /// <summary>A buffer that is too small is replaced, without its content.</summary>
    public void MakeRoom(ref byte[] buffer, int size)
    {
        if (size > buffer.Length)
        {
            _held += size - buffer.Length;
            buffer = _held <= TableLimits.MostPageBytes
                ? new byte[size]
                : throw new TableException($"a page of each column takes more than {TableLimits.MostPageBytes / 1e9} "
                    + "GB in all, which is the limit; write the Parquet file with smaller row groups");
        }
    }

    public void Dispose() => Codecs.Dispose();

    private void Require(long at, int count)
    {
        if (at < 0 || count > _length - at)
        {
            throw new InvalidDataException("a page lies outside the file");
        }
    }
}
