using System.Globalization;
using System.Text;

namespace GrassFusion.Shared.Numbers;

/// <summary>
/// Parses numbers as people and spreadsheets spell them: <c>1.234,5</c>, <c>1 234</c>, <c>+.5</c>, <c>(12)</c>,
/// <c>$3</c>, <c>40%</c>, <c>1D+03</c>.
/// Thousands must be grouped properly, so that dates and codes do not pass.
/// </summary>
internal static class SpelledNumber
{
    // Room for the largest double written out in full.
    private const int LongestText = 512;
    private const string Units = "$€£¥%";
    private const string Minuses = "-\u2212\u2013";
    private const string GroupSeparators = " '\u2019\u00A0\u202F\u2009";

    /// <summary>With the given decimal mark, and failing that with the other.</summary>
    public static bool TryParseEither(ReadOnlySpan<byte> utf8, DecimalMark first, out double value) =>
        TryParse(utf8, first, out value) || TryParse(utf8, first.Other(), out value);

    /// <summary>Whether the text is a number under either decimal mark.</summary>
    public static bool IsNumber(ReadOnlySpan<byte> utf8) =>
        PlainNumber.TryParse(utf8, out _) || TryParseEither(utf8, DecimalMark.Point, out _);

    public static bool TryParse(ReadOnlySpan<byte> utf8, DecimalMark mark, out double value)
    {
        value = 0;
        if (utf8.Length > LongestText)
        {
            return false;
        }

        Span<char> buffer = stackalloc char[utf8.Length];
        buffer = buffer[..Encoding.UTF8.GetChars(utf8, buffer)];
        foreach (ref char letter in buffer)
        {
            // East Asian keyboards type full-width forms, which mirror ASCII.
            letter = letter is >= '\uFF01' and <= '\uFF5E' ? (char)(letter - '\uFF01' + '!') : letter;
        }

        ReadOnlySpan<char> text = WithoutUnit(buffer);
        bool negative = TakeSign(ref text);
        text = WithoutUnit(text);

        if (text.Equals("inf", StringComparison.OrdinalIgnoreCase)
            || text.Equals("infinity", StringComparison.OrdinalIgnoreCase) || text is "∞")
        {
            value = double.PositiveInfinity;
        }
        else if (!TryParseUnsigned(text, mark, out value))
        {
            return false;
        }

        value = negative ? -value : value;
        return true;
    }

    private static ReadOnlySpan<char> WithoutUnit(ReadOnlySpan<char> text) => text.Trim().Trim(Units).Trim();

    private static bool TakeSign(ref ReadOnlySpan<char> text)
    {
        if (text is ['(', _, .., ')'])
        {
            text = text[1..^1];
            return true;
        }

        if (text.Length > 1 && (text[0] == '+' || Minuses.Contains(text[0])))
        {
            bool negative = text[0] != '+';
            text = text[1..];
            return negative;
        }

        if (text is [_, .., '-'])
        {
            text = text[..^1];
            return true;
        }

        return false;
    }

    private static bool TryParseUnsigned(ReadOnlySpan<char> text, DecimalMark mark, out double value)
    {
        value = 0;
        (char point, char thousands) = mark == DecimalMark.Point ? ('.', ',') : (',', '.');
        Span<char> plain = stackalloc char[text.Length];
        int length = 0, at = 0, run = 0;
        char grouper = default;
        for (; at < text.Length; at++)
        {
            char next = text[at];
            if (char.IsAsciiDigit(next))
            {
                plain[length++] = next;
                run++;
                continue;
            }

            if (next != thousands && !GroupSeparators.Contains(next))
            {
                break;
            }

            // Inner groups of two are how lakhs and crores are written.
            bool grouped = grouper == default
                ? run is >= 1 and <= 3 && text[0] != '0'
                : next == grouper && (run == 3 || (run == 2 && next == ','));
            if (!grouped)
            {
                return false;
            }

            (grouper, run) = (next, 0);
        }

        if ((grouper != default && run != 3) || text.IsEmpty || (length == 0 && text[0] != point) || text is [.., ','])
        {
            return false;
        }

        foreach (char next in text[at..])
        {
            if (next != point && !char.IsAsciiDigit(next) && next is not ('e' or 'E' or 'd' or 'D' or '+' or '-'))
            {
                return false;
            }

            // Fortran's exponent letter counts only after a fraction: 1D3 is more likely a code.
            plain[length] = next == point ? '.' : next is 'd' or 'D' && plain[..length].Contains('.') ? 'e' : next;
            length++;
        }

        return double.TryParse(
            plain[..length],
            NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent,
            CultureInfo.InvariantCulture,
            out value);
    }
}
