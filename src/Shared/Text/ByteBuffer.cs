using System.Text;
using GrassFusion.Shared.Numbers;

namespace GrassFusion.Shared.Text;

/// <summary>
/// A reusable run of bytes that grows at its end and, unlike an array buffer writer, can be changed in place.
/// </summary>
internal sealed class ByteBuffer
{
    public byte[] Bytes { get; private set; } = [];

    public int Length { get; set; }

    public Span<byte> Written => Bytes.AsSpan(0, Length);

    /// <summary>At least <paramref name="count"/> free bytes. Add what was used to <see cref="Length"/>.</summary>
    public Span<byte> Reserve(int count)
    {
        if (Bytes.Length - Length < count)
        {
            long needed = (long)Length + count;
            byte[] larger = GC.AllocateUninitializedArray<byte>(
                checked((int)Math.Max(needed, Math.Min(Array.MaxLength, needed * 3 / 2))));
            Written.CopyTo(larger);
            Bytes = larger;
        }

        return Bytes.AsSpan(Length);
    }

    public void Append(byte value)
    {
        Reserve(1)[0] = value;
        Length++;
    }

    public void Append(ReadOnlySpan<byte> bytes)
    {
        bytes.CopyTo(Reserve(bytes.Length));
        Length += bytes.Length;
    }

    public void Append(string text) =>
        Length += Encoding.UTF8.GetBytes(text, Reserve(Encoding.UTF8.GetMaxByteCount(text.Length)));

    /// <summary>Appends the number, or <paramref name="none"/> if there is none.</summary>
    public void AppendWhole(long? value, ReadOnlySpan<byte> none = default)
    {
        if (value is { } whole)
        {
            Length += NumberText.WriteWhole(whole, Reserve(NumberText.Room));
        }
        else
        {
            Append(none);
        }
    }

    /// <summary>Appends the number, or <paramref name="none"/> if it is not finite.</summary>
    public void AppendRounded(double value, int decimals, ReadOnlySpan<byte> none = default)
    {
        if (double.IsFinite(value))
        {
            Length += NumberText.WriteRounded(value, decimals, Reserve(NumberText.Room));
        }
        else
        {
            Append(none);
        }
    }
}
