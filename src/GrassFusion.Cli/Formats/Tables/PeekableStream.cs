namespace GrassFusion.Cli.Formats.Tables;

/// <summary>Shows a stream's first bytes without consuming them, which a pipe cannot do by seeking.</summary>
internal sealed class PeekableStream : Stream
{
    // Enough for every magic number that is looked for.
    private const int HeadLength = 8;

    private readonly Stream _inner;
    private readonly byte[] _head;

    public PeekableStream(Stream inner)
    {
        _inner = inner;
        byte[] first = new byte[HeadLength];
        _head = first[..inner.ReadAtLeast(first, HeadLength, throwOnEndOfStream: false)];
    }

    public ReadOnlySpan<byte> Head => _head;

    public long BytesRead { get; private set; }

    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => throw new NotSupportedException();
        set => throw new NotSupportedException();
    }

    public override int Read(Span<byte> buffer)
    {
        int count = (int)Math.Clamp(_head.Length - BytesRead, 0, buffer.Length);
        if (count > 0)
        {
            _head.AsSpan((int)BytesRead, count).CopyTo(buffer);
        }
        else
        {
            count = _inner.Read(buffer);
        }

        BytesRead += count;
        return count;
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override void Flush()
    {
    }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();
}
