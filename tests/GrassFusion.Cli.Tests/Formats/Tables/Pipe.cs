namespace GrassFusion.Cli.Tests.Formats.Tables;

/// <summary>
/// A stream that cannot seek and gives few bytes at a time. With <paramref name="endless"/>, its last byte repeats for
/// ever.
/// </summary>
internal sealed class Pipe(byte[] bytes, int mostAtOnce, bool endless = false) : MemoryStream
{
    public long Given { get; private set; }

    public override bool CanSeek => false;

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override int Read(Span<byte> buffer)
    {
        int count = (int)Math.Min(Math.Min(buffer.Length, mostAtOnce), endless ? int.MaxValue : bytes.Length - Given);
        for (int i = 0; i < count; i++)
        {
            buffer[i] = bytes[Math.Min(Given++, bytes.Length - 1)];
        }

        return count;
    }
}
