using System.Buffers.Binary;
using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace GrassFusion.Shared.Numbers;

/// <summary>
/// Writes finite numbers as UTF-8 in JSON's grammar. Every destination has room for <see cref="Room"/> bytes.
/// </summary>
internal static class NumberText
{
    /// <summary>A sign, 16 digits either side of the point, and what a store of eight bytes may overshoot.</summary>
    public const int Room = 48;

    /// <summary>The digits that an estimate keeps of its feature's spread: far below any real noise.</summary>
    private const int SpreadDigits = 7;

    // Up to these, the whole part and the fraction each fit a long exactly. Past them, a number gets an exponent.
    private const int MostFixedDecimals = 16;
    private const double LargestFixed = 1e15;

    // More than the smallest double has.
    private const int AllDecimals = 400;
    private const int RoundTripDigits = 17;

    // Any number with this many digits survives as a double.
    private const int ExactDigits = 15;

    // Digits are made eight at a time, one in each byte of a word, to which this adds eight ASCII zeros.
    private const uint EightDigits = 100_000_000;
    private const ulong Zeros = 0x3030_3030_3030_3030;

    /// <summary>
    /// The decimals that keep about seven digits of <paramref name="spread"/>. A constant keeps them all.
    /// </summary>
    public static int DecimalsFor(double spread) =>
        spread > 0 && double.IsFinite(spread)
            ? Math.Max(0, SpreadDigits - 1 - (int)Math.Round(Math.Log10(spread)))
            : AllDecimals;

    /// <summary>The shortest text that reads back as the same bits.</summary>
    public static int WriteExact(double value, Span<byte> destination)
    {
        value.TryFormat(destination, out int length, default, CultureInfo.InvariantCulture);

        // For a few powers of two with many digits, the runtime's shortest form reads back as the double below.
        if (length > ExactDigits && double.IsPow2(Math.Abs(value))
            && double.Parse(destination[..length], CultureInfo.InvariantCulture) != value)
        {
            value.TryFormat(destination, out length, "G17", CultureInfo.InvariantCulture);
        }

        return length;
    }

    public static int WriteWhole(long value, Span<byte> destination)
    {
        value.TryFormat(destination, out int length, default, CultureInfo.InvariantCulture);
        return length;
    }

    /// <summary>Rounds to <paramref name="decimals"/> places and leaves out trailing zeros.</summary>
    public static int WriteRounded(double value, int decimals, Span<byte> destination)
    {
        double size = Math.Abs(value);
        if (decimals > MostFixedDecimals || size >= LargestFixed)
        {
            return WriteScientific(value, decimals, destination);
        }

        double scale = PlainNumber.PowersOfTen[decimals];
        long whole = (long)size;
        long fraction = (long)(((size - whole) * scale) + 0.5);
        if (fraction >= scale)
        {
            (whole, fraction) = (whole + 1, 0);
        }

        // Signs are as good as random, so the minus is always written, and kept without a branch.
        destination[0] = (byte)'-';
        int at = (whole | fraction) == 0 ? 0 : (int)(BitConverter.DoubleToUInt64Bits(value) >> 63);
        if (whole < 10)
        {
            destination[at++] = (byte)('0' + whole);
        }
        else if (whole < EightDigits)
        {
            ulong digits = Digits((uint)whole);
            int unused = BitOperations.TrailingZeroCount(digits | (1UL << 56)) / 8;
            BinaryPrimitives.WriteUInt64LittleEndian(destination[at..], (digits | Zeros) >> (unused * 8));
            at += 8 - unused;
        }
        else
        {
            at += WriteWhole(whole, destination[at..]);
        }

        if (fraction == 0)
        {
            return at;
        }

        destination[at++] = (byte)'.';
        if (decimals <= 8)
        {
            return at + WriteLastDigits(Digits((uint)fraction) >> ((8 - decimals) * 8), destination[at..]);
        }

        return at + WriteLongFraction(fraction, decimals, destination[at..]);
    }

    private static int WriteLongFraction(long fraction, int decimals, Span<byte> destination)
    {
        var (high, low) = Math.DivRem(fraction, EightDigits);
        int length = WriteLastDigits(Digits((uint)high) >> ((MostFixedDecimals - decimals) * 8), destination);
        return low == 0 ? length : decimals - 8 + WriteLastDigits(Digits((uint)low), destination[(decimals - 8)..]);
    }

    private static int WriteScientific(double value, int decimals, Span<byte> destination)
    {
        int digits =
            value == 0 ? 1 : Math.Clamp(
                decimals + 1 + (int)Math.Floor(Math.Log10(Math.Abs(value))), 1, RoundTripDigits);
        ReadOnlySpan<char> format = ['G', (char)('0' + (digits / 10)), (char)('0' + (digits % 10))];
        value.TryFormat(
            destination, out int length, digits == RoundTripDigits ? default : format, CultureInfo.InvariantCulture);
        return length;
    }

    /// <summary>Writes all eight digits, and returns their count without trailing zeros.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int WriteLastDigits(ulong digits, Span<byte> destination)
    {
        BinaryPrimitives.WriteUInt64LittleEndian(destination, digits | Zeros);
        return 8 - (BitOperations.LeadingZeroCount(digits) / 8);
    }

    /// <summary>
    /// A number's eight decimal digits, one in each byte with the leading digit lowest. It is halved into lanes of
    /// four, two and one digits; 10486 / 2^20 and 103 / 2^10 divide all lanes at once by 100 and 10.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Digits(uint number)
    {
        uint high = number / 10_000;
        ulong fours = high | ((ulong)(number - (high * 10_000)) << 32);
        ulong hundreds = ((fours * 10486) >> 20) & 0x0000_007F_0000_007F;
        ulong twos = hundreds | ((fours - (hundreds * 100)) << 16);
        ulong tens = ((twos * 103) >> 10) & 0x000F_000F_000F_000F;
        return tens | ((twos - (tens * 10)) << 8);
    }
}
