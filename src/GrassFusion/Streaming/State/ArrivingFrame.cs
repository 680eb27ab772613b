namespace GrassFusion.Streaming.State;

/// <summary>
/// Gathers one frame from a stream of unknown length. Its memory follows the bytes that have come, since a damaged
/// header may promise any number.
/// </summary>
internal sealed class ArrivingFrame(Envelope envelope, string source)
{
    private byte[] _bytes = new byte[Envelope.HeaderBytes];
    private int _count;
    private int _wanted = Envelope.HeaderBytes;

    /// <summary>Where the next bytes go. It is empty once the frame or the stream has ended.</summary>
    public Memory<byte> Room()
    {
        if (_count == _bytes.Length)
        {
            Array.Resize(ref _bytes, (int)Math.Min(_wanted, 4L * _count));
        }

        return _bytes.AsMemory(_count..Math.Min(_wanted, _bytes.Length));
    }

    /// <summary>Takes the count of a read, which is zero at the end of the stream.</summary>
    public void Advance(int read)
    {
        _count += read;
        _wanted = read == 0 ? _count : _count == Envelope.HeaderBytes ? envelope.LengthOf(_bytes, source) : _wanted;
    }

    public Payload Open() => envelope.Open(new(_bytes, 0, _count), source);
}
