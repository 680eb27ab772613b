using System.Diagnostics;

namespace GrassFusion.Cli.Formats.Tables;

/// <summary>
/// The part of a text stream that was read and not yet consumed. It grows only to hold one line, or the sample.
/// </summary>
internal sealed class TextWindow
{
    // A thousand rows of a hundred features.
    private const int SampleBytes = 1 << 20;

    // What a pipe gives at once. A small table never needs more.
    private const int FirstBytes = 1 << 16;

    // Very wide tables need more than the usual sample to show their columns' kinds.
    private const int FewestSampleLines = 32;

    // A live feed must not wait for a whole sample before its first answer.
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(1);

    private readonly Stream? _stream;
    private byte[] _bytes;
    private int _start;
    private int _end;
    private Task<int>? _pending;

    /// <summary>Reads the sample from which a table's form is detected.</summary>
    public TextWindow(Stream stream, bool isLive)
    {
        _stream = stream;
        _bytes = new byte[FirstBytes];
        long? usableSince = null;
        while (!HasEnded && !HasSample())
        {
            usableSince ??= isLive && MayHoldRecord() ? Stopwatch.GetTimestamp() : null;
            if (usableSince is { } since && !BytesComeWithin(Patience - Stopwatch.GetElapsedTime(since)))
            {
                break;
            }

            ReadMore();
        }

        _start = Unread.StartsWith(ByteOrderMark) ? ByteOrderMark.Length : 0;
    }

    /// <summary>A window on text that is all there.</summary>
    public TextWindow(ReadOnlySpan<byte> text)
    {
        _bytes = text.ToArray();
        (_end, HasEnded) = (_bytes.Length, true);
    }

    public ReadOnlySpan<byte> Unread => _bytes.AsSpan(_start, _end - _start);

    /// <summary>The whole lines among the unread bytes.</summary>
    public ReadOnlySpan<byte> WholeLines =>
        HasEnded ? Unread : Unread[..(Unread.LastIndexOfAny((byte)'\n', (byte)'\r') + 1)];

    /// <summary>Whether the stream has no more than <see cref="Unread"/>.</summary>
    public bool HasEnded { get; private set; }

    private static ReadOnlySpan<byte> ByteOrderMark => "\uFEFF"u8;

    public void Consume(int count) => _start += count;

    /// <summary>Waits for more bytes, or for the end.</summary>
    public void ReadMore()
    {
        int count;
        if (_pending is not null)
        {
            count = _pending.GetAwaiter().GetResult();
            _pending = null;
        }
        else
        {
            MakeRoom();
            count = _stream!.Read(_bytes, _end, _bytes.Length - _end);
        }

        _end += count;
        HasEnded = count == 0;
    }

    private void MakeRoom()
    {
        if (_start > 0)
        {
            Unread.CopyTo(_bytes);
            (_start, _end) = (0, _end - _start);
        }

        if (_end == _bytes.Length)
        {
            Array.Resize(ref _bytes, _end < TableLimits.LongestLine ? 2 * _end : _end + SampleBytes);
        }
    }

    private bool HasSample() =>
        _end == _bytes.Length && _end >= SampleBytes
            && (_end >= TableLimits.LongestLine || LineReader.CountBreaks(Unread) >= FewestSampleLines);

    /// <summary>A lone line may be a header, unless it is JSON.</summary>
    private bool MayHoldRecord() =>
        LineReader.CountBreaks(Unread) > 1
            || WholeLines.Trim(" \t\r\n"u8) is [(byte)'{', .., (byte)'}'] or [(byte)'[', .., (byte)']'];

    /// <summary>Starts a read that <see cref="ReadMore"/> will finish, however long it takes.</summary>
    private bool BytesComeWithin(TimeSpan time)
    {
        MakeRoom();
        var (buffer, offset) = (_bytes, _end);
        _pending = Task.Run(() => _stream!.Read(buffer, offset, buffer.Length - offset));
        return time > TimeSpan.Zero && Task.WaitAny([_pending], time) >= 0;
    }
}
