using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;
using GrassFusion.Shared.Numbers;

namespace GrassFusion.Formats.Messages;

/// <summary>
/// The digits of a record's numbers, eight on each side of the point. Observed values and estimates alternate at
/// random, so both are rounded in vectors, without a branch. Not thread-safe.
/// </summary>
/// <param name="decimals">Those that an estimate of each feature keeps, or null for all.</param>
internal sealed class FixedDigits(int?[] decimals)
{
    private const int Decimals = 8;
    private const double One = 1e8;

    /// <summary>Under this size a number has at most 15 digits, all of which a double holds.</summary>
    private const double Largest = 1e7;

    private const ulong Zeros = 0x3030_3030_3030_3030, Sign = 1UL << 63, DoesNotFit = ulong.MaxValue;

    /// <summary>What an estimate is multiplied by to be rounded. NaN if it keeps more decimals than fit.</summary>
    private readonly double[] _scales =
        Array.ConvertAll(decimals, kept => kept <= Decimals ? PlainNumber.PowersOfTen[kept.Value] : double.NaN);

    // A digit in each byte, with the leading one lowest. A whole part also holds the sign.
    private readonly ulong[] _wholes = [.. Enumerable.Repeat(DoesNotFit, decimals.Length)];
    private readonly ulong[] _fractions = new ulong[decimals.Length];

    /// <summary>The last vector overlaps the one before. Of fewer numbers than one holds, none fits.</summary>
    /// <param name="numbers">One for each feature, or for the first ones.</param>
    /// <param name="observed">Finite where a number must stay exact. Empty if none must.</param>
    public void Round(ReadOnlySpan<double> numbers, ReadOnlySpan<double> observed)
    {
        var (last, one) = (numbers.Length - Vector<double>.Count, Vector.Create(One));
        _wholes.AsSpan(0, last < 0 ? numbers.Length : 0).Fill(DoesNotFit);
        for (var next = 0; last >= 0 && next < numbers.Length; next += Vector<double>.Count)
        {
            var at = Math.Min(next, last);
            var number = Vector.Create(numbers[at..]);
            var isObserved = observed.IsEmpty ? default : Vector.IsFinite(Vector.Create(observed[at..]));
            var scale = Vector.ConditionalSelect(isObserved, one, new Vector<double>(_scales, at));
            var size = Vector.Abs(number);
            var whole = Vector.Floor(size);
            var fraction = Vector.Floor(((size - whole) * scale) + Vector.Create(0.5)) * (one / scale);
            var carry = Vector.GreaterThanOrEqual<double>(fraction, one);
            (whole, fraction) = (whole + (carry & Vector<double>.One), Vector.AndNot(fraction, carry));

            // Bits are compared, so that a negative zero is not taken for exact.
            var rounded = (whole * one) + fraction;
            var sign = number.As<double, ulong>() & Vector.Create(Sign) & ~Vector.IsZero(rounded).As<double, ulong>();
            var isExact = Vector.Equals((rounded / one).As<double, ulong>() | sign, number.As<double, ulong>());
            var fits = Vector.LessThan(rounded, Vector.Create(Largest * One)).As<long, ulong>()
                & (isExact | ~isObserved.As<double, ulong>());
            (Digits(whole) | sign | ~fits).CopyTo(_wholes, at);
            Digits(fraction).CopyTo(_fractions, at);
        }
    }

    /// <summary>Writes a number that was rounded, and returns its length; zero if it does not fit.</summary>
    /// <param name="feature">Which.</param>
    /// <param name="destination">Has <see cref="NumberText.Room"/>.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Write(int feature, Span<byte> destination)
    {
        var (whole, fraction) = (_wholes[feature], _fractions[feature]);
        if (whole == DoesNotFit)
        {
            return 0;
        }

        destination[0] = (byte)'-';
        var (at, leading) = ((int)(whole >> 63), BitOperations.TrailingZeroCount(whole | (1UL << 56)) >> 3);
        BinaryPrimitives.WriteUInt64LittleEndian(destination[at..], ((whole & ~Sign) | Zeros) >> (leading * 8));
        at += sizeof(ulong) - leading;
        destination[at] = (byte)'.';
        BinaryPrimitives.WriteUInt64LittleEndian(destination[(at + 1)..], fraction | Zeros);
        return at + (fraction == 0 ? 0 : 1) + sizeof(ulong) - (BitOperations.LeadingZeroCount(fraction) >> 3);
    }

    /// <summary>Halves whole numbers into lanes of four, two and one digits, dividing by multiplication.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<ulong> Digits(Vector<double> numbers)
    {
        // Adding this leaves a whole number in the lowest bits.
        var shift = Vector.Create((double)(1L << 52));
        var high = Vector.Floor((numbers + Vector.Create(0.5)) * 1e-4);
        var low = numbers - (high * 1e4);
        var fours = (((high + shift) ^ shift).As<double, ulong>() | ((low + shift).As<double, ulong>() << 32))
            .As<ulong, uint>();
        var hundreds = (fours * 10486) >> 20;
        var twos = (hundreds | ((fours - (hundreds * 100)) << 16)).As<uint, ushort>();
        var tens = (twos * 103) >> 10;
        return (tens | ((twos - (tens * 10)) << 8)).As<ushort, ulong>();
    }
}
