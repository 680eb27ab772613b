using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using GrassFusion.Shared.Numbers;

namespace GrassFusion.Formats.Messages;

/// <summary>
/// Reads the runs of numbers and nulls that make up most of a JSON record, several times as fast as a general reader.
/// A run begins just after a value, and ends before whatever is not plain, which is left to that reader to judge.
/// </summary>
internal static class NumberRun
{
    private const uint NullWord = 'n' | ('u' << 8) | ('l' << 16) | ('l' << 24);

    /// <summary>A block's commas make one word.</summary>
    private const int BlockBytes = 64;

    /// <summary>Bounds the stack, and the search that is wasted when a run ends early.</summary>
    private const int MostElements = 128;

    /// <summary>These make the 15 digits that a double holds exactly, so that one division rounds correctly.</summary>
    private const int MostWholeDigits = 7, MostDecimals = 8;

    private const double Scale = 1e8;

    /// <summary>A sign, the digits, their point and the byte after them.</summary>
    private const int ShortBytes = MostWholeDigits + MostDecimals + 3;

    /// <summary>Reads an array's next elements, and returns the bytes read.</summary>
    /// <param name="json">What follows an element.</param>
    /// <param name="values">Room for the rest, which holds NaN.</param>
    /// <param name="count">The elements read.</param>
    public static int ReadElements(ReadOnlySpan<byte> json, Span<double> values, out int count)
    {
        Span<(int Comma, int Index)> numbers = stackalloc (int, int)[Math.Min(values.Length, MostElements)];
        var at = count = 0;
        foreach (var (comma, index) in numbers[..(json is [(byte)',', ..] ? FindNumbers(json, numbers) : 0)])
        {
            var end = ReadValue(json, comma + 1, out var value);
            if (end < 0)
            {
                count = index;
                return comma;
            }

            (values[index], at, count) = (value, end, index + 1);
            if (json[end] != ',')
            {
                break;
            }
        }

        return at;
    }

    /// <summary>Reads an object's next members while they are features in order, and returns the bytes read.</summary>
    /// <param name="json">What follows the value of <paramref name="last"/>.</param>
    /// <param name="features">Their names.</param>
    /// <param name="values">The record.</param>
    /// <param name="seen">The features that were read, of which none is read again.</param>
    /// <param name="last">The feature that was read last.</param>
    public static int ReadMembers(
        ReadOnlySpan<byte> json, MessageFeatures features, Span<double> values, Span<bool> seen, ref int last)
    {
        var at = 0;
        while (json[at..] is [(byte)',', var next, ..])
        {
            var name = at + (next == ' ' ? 2 : 1);
            var feature = features.FindNext(json[name..], last, out var length);
            if (feature < 0 || seen[feature] || ReadValue(json, name + length, out var value) is not (>= 0 and var end))
            {
                break;
            }

            (values[feature], seen[feature], last, at) = (value, true, feature, end);
        }

        return at;
    }

    /// <summary>
    /// Lists those of the next elements that are not null, and the last. Gaps come at random, so they are passed over
    /// without a branch. A comma that parts no elements comes after one that ends the run.
    /// </summary>
    private static int FindNumbers(ReadOnlySpan<byte> json, Span<(int Comma, int Index)> numbers)
    {
        var (listed, kept, index) = (0, 0, 0);
        for (var block = 0; block < json.Length && index < numbers.Length; block += BlockBytes)
        {
            for (var commas = FindCommas(json[block..]); commas != 0 && index < numbers.Length; commas &= commas - 1)
            {
                var comma = block + BitOperations.TrailingZeroCount(commas);
                _ = BinaryPrimitives.TryReadUInt64LittleEndian(json[comma..], out var word);
                word >>= (byte)(word >> 8) == ' ' ? 16 : 8;
                (numbers[kept], listed) = ((comma, index++), kept + 1);
                kept += (word & 0xFF_FFFF_FFFF) == (NullWord | ((ulong)',' << 32)) ? 0 : 1;
            }
        }

        return listed;
    }

    /// <summary>A bit for each comma in the first block.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong FindCommas(ReadOnlySpan<byte> json)
    {
        var (commas, at, length) = (0UL, 0, Math.Min(json.Length, BlockBytes));
        for (; at + Vector128<byte>.Count <= length; at += Vector128<byte>.Count)
        {
            var matches = Vector128.Equals(Vector128.Create(json[at..]), Vector128.Create((byte)','));
            commas |= (ulong)matches.ExtractMostSignificantBits() << at;
        }

        for (; at < length; at++)
        {
            commas |= (json[at] == ',' ? 1UL : 0) << at;
        }

        return commas;
    }

    /// <summary>Returns where the value ends, or -1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int ReadValue(ReadOnlySpan<byte> json, int at, out double value)
    {
        if (json.Length - at <= ShortBytes)
        {
            return ReadAnyValue(json, at, out value);
        }

        at += json[at] == ' ' ? 1 : 0;
        var text = json.Slice(at, ShortBytes);
        if (BinaryPrimitives.ReadUInt32LittleEndian(text) == NullWord)
        {
            value = double.NaN;
            return text[sizeof(uint)] == ',' ? at + sizeof(uint) : ReadAnyValue(json, at, out value);
        }

        // Signs are as good as random, so they are handled without a branch.
        var negative = text[0] == '-' ? 1 : 0;
        text = text.Slice(negative, ShortBytes - 1);
        var digits = Vector128.Create(text) - Vector128.Create((byte)'0');
        var others = Vector128.GreaterThan(digits, Vector128.Create((byte)9)).ExtractMostSignificantBits() | (1 << 16);
        var point = BitOperations.TrailingZeroCount(others);
        var end = BitOperations.TrailingZeroCount(text[point] == '.' ? (others & (others - 1)) | (1 << 16) : others);
        if (point is 0 or > MostWholeDigits || (point > 1 && text[0] == '0')
            || end - point is 1 or > MostDecimals + 1 || text[end] != ',')
        {
            return ReadAnyValue(json, at, out value);
        }

        var size = Join(digits, point, end) / Scale;
        value = BitConverter.Int64BitsToDouble(BitConverter.DoubleToInt64Bits(size) | ((long)negative << 63));
        return at + negative + end;
    }

    /// <summary>The number that the digits make, with zeros up to eight decimals and without the point.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static long Join(Vector128<byte> digits, int point, int end)
    {
        // A place before the first digit wraps around, and so is past the end too.
        var places = Vector128.Create(-8, -7, -6, -5, -4, -3, -2, -1, 1, 2, 3, 4, 5, 6, 7, 8).AsByte()
            + Vector128.Create((byte)point);
        var isDigit = Vector128.LessThan(places, Vector128.Create((byte)end));
        var ones = (Vector128.ShuffleNative(digits, places & isDigit) & isDigit).AsUInt16();

        // One multiplication leaves each lane's lower half, times its weight, added to its upper half.
        var twos = ((ones * ((10 << 8) + 1)) >>> 8).AsUInt32();
        var fours = ((twos * ((100 << 16) + 1)) >>> 16).AsUInt64();
        const ulong Weight = (10_000UL << 32) + 1;
        return (long)((((fours[0] * Weight) >> 32) * (ulong)Scale) + ((fours[1] * Weight) >> 32));
    }

    /// <summary>The rarer values: a run's last, and a number that is long or has an exponent.</summary>
    private static int ReadAnyValue(ReadOnlySpan<byte> json, int at, out double value)
    {
        value = double.NaN;
        var text = json.Slice(at, Math.Max(0, json[at..].IndexOfAny(",]}"u8)));
        return text.SequenceEqual("null"u8) || PlainNumber.TryParse(text, out value) ? at + text.Length : -1;
    }
}
