using System.Globalization;
using System.Runtime.CompilerServices;

namespace GrassFusion.Shared.Numbers;

/// <summary>
/// Parses numbers in JSON's grammar, which is how nearly all cells are written.
/// Text that passes can be copied to CSV or JSON output as it is.
/// </summary>
internal static class PlainNumber
{
    // Up to these sizes the digits and the power of ten are both exact doubles, so one operation rounds correctly.
    private const int MostExactDigits = 15;
    private const int HighestExactPower = 22;

    public static ReadOnlySpan<double> PowersOfTen =>
    [
        1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11,
        1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22,
    ];

    /// <summary>Gives the same bits as <see cref="double.Parse(string)"/>. An overflow gives an infinity.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryParse(ReadOnlySpan<byte> text, out double value)
    {
        value = 0;
        if (text.IsEmpty)
        {
            return false;
        }

        // Signs are as good as random, so they are handled without a branch.
        int negative = text[0] == '-' ? 1 : 0;
        int at = negative;
        long digits = ReadDigits(text, ref at, 0);
        int whole = at - negative;
        if (whole == 0 || (whole > 1 && text[negative] == '0'))
        {
            return false;
        }

        int decimals = 0;
        if ((uint)at < (uint)text.Length && text[at] == '.')
        {
            int first = ++at;
            digits = ReadDigits(text, ref at, digits);
            decimals = at - first;
            if (decimals == 0)
            {
                return false;
            }
        }

        if (at < text.Length || whole + decimals > MostExactDigits)
        {
            return TryFinish(text, at, whole + decimals <= MostExactDigits ? digits : -1, decimals, out value);
        }

        value = BitConverter.Int64BitsToDouble(
            BitConverter.DoubleToInt64Bits(digits / PowersOfTen[decimals]) | ((long)negative << 63));
        return true;
    }

    /// <summary>
    /// The rarer forms: an exponent, or more digits than are exact (<paramref name="digits"/> is then negative).
    /// </summary>
    private static bool TryFinish(ReadOnlySpan<byte> text, int at, long digits, int decimals, out double value)
    {
        value = 0;
        if (at < text.Length)
        {
            if (text[at++] is not ((byte)'e' or (byte)'E') || at == text.Length)
            {
                return false;
            }

            bool down = text[at] == '-';
            at += down || text[at] == '+' ? 1 : 0;
            int first = at;
            long exponent = ReadDigits(text, ref at, 0);
            if (at == first || at < text.Length)
            {
                return false;
            }

            long power = (down ? -exponent : exponent) - decimals;
            if (digits >= 0 && at - first <= MostExactDigits && Math.Abs(power) <= HighestExactPower)
            {
                double size = power < 0 ? digits / PowersOfTen[(int)-power] : digits * PowersOfTen[(int)power];
                value = text[0] == '-' ? -size : size;
                return true;
            }
        }

        return double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static long ReadDigits(ReadOnlySpan<byte> text, ref int at, long digits)
    {
        for (uint digit; (uint)at < (uint)text.Length && (digit = (uint)(text[at] - '0')) <= 9; at++)
        {
            digits = unchecked((digits * 10) + digit);
        }

        return digits;
    }
}
