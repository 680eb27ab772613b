using System.Buffers.Binary;

namespace GrassFusion.Cli.Formats.Parquet;

/// <summary>The unread part of a page. Whatever runs past its end is an <see cref="InvalidDataException"/>.</summary>
internal sealed class PageBytes(byte[] bytes, int start, int end)
{
    // Each byte of a number holds seven bits, and says with its eighth that more follow.
    private const int NumberBits = 7, MoreFollow = 0x80;

    public int Left => end - start;

    public ReadOnlySpan<byte> Rest => bytes.AsSpan(start, Left);

    public ReadOnlySpan<byte> Take(long count)
    {
        Require(count);
        start += (int)count;
        return bytes.AsSpan(start - (int)count, (int)count);
    }

    /// <summary>Takes the next bytes as a part that is read on its own.</summary>
    public PageBytes TakePart(long count)
    {
        Take(count);
        return new(bytes, start - (int)count, start);
    }

    public PageBytes Copy() => new(bytes, start, end);

    public int TakeLength() => BinaryPrimitives.ReadInt32LittleEndian(Take(sizeof(int)));

    public ulong TakeUnsigned()
    {
        ulong number = 0;
        for (int shift = 0; shift < 8 * sizeof(ulong); shift += NumberBits)
        {
            int next = Take(1)[0];
            number |= (ulong)(next & (MoreFollow - 1)) << shift;
            if (next < MoreFollow)
            {
                return number;
            }
        }

        throw new InvalidDataException("a number is too long");
    }

    public int TakeCount() => TakeUnsigned() is <= int.MaxValue and var count
        ? (int)count
        : throw new InvalidDataException("a count is too large");

    public long TakeSigned()
    {
        ulong zigzag = TakeUnsigned();
        return (long)(zigzag >> 1) ^ -(long)(zigzag & 1);
    }

    /// <summary>One of the numbers of up to 64 bits that lie side by side from here on, lowest bit first.</summary>
    public ulong Packed(long index, int width)
    {
        long bit = index * width;
        Require((bit + width + 7) >> 3);
        var (at, shift) = (start + (int)(bit >> 3), (int)(bit & 7));
        if (shift + width < 64 && at <= bytes.Length - sizeof(ulong))
        {
            return (BinaryPrimitives.ReadUInt64LittleEndian(bytes.AsSpan(at)) >> shift) & ((1UL << width) - 1);
        }

        UInt128 word = 0;
        for (int i = 0; 8 * i < shift + width; i++)
        {
            word |= (UInt128)bytes[at + i] << (8 * i);
        }

        return (ulong)((word >> shift) & ((UInt128.One << width) - 1));
    }

    private void Require(long count)
    {
        if ((ulong)count > (ulong)Left)
        {
            throw new InvalidDataException("a page ends before its values");
        }
    }
}
