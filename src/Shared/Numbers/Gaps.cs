using System.Text;

namespace GrassFusion.Shared.Numbers;

/// <summary>The ways in which a cell says that it has no value: the usual ones, and the user's.</summary>
internal sealed class Gaps
{
    private static readonly string[] Usual =
        ["NA", "NaN", "null", "N/A", "None", "?", "-", "#N/A", "#NA", "<NA>", "-NaN", "nil", "missing", "\\N", ".",
            "--", "\u2013", "\u2014"];

    private readonly string[] _words;
    private readonly double[] _numbers;
    private readonly int _longestWord;

    public Gaps(IReadOnlyList<string> further)
    {
        var words = new List<string>(Usual);
        var (numbers, count) = (new double[further.Count], 0);
        foreach (string spelling in further)
        {
            if (SpelledNumber.TryParseEither(Encoding.UTF8.GetBytes(spelling), DecimalMark.Point, out double number))
            {
                numbers[count++] = number;
            }
            else
            {
                words.Add(spelling.Trim());
            }
        }

        (_words, _numbers) = ([.. words], numbers[..count]);
        foreach (string word in words)
        {
            _longestWord = Math.Max(_longestWord, Encoding.UTF8.GetByteCount(word));
        }
    }

    /// <summary>Before the columns are known, a word that is a gap in one of them counts as one in all.</summary>
    public static Gaps OfAnyColumn(IReadOnlyList<string> further)
    {
        var all = new List<string>(further);
        foreach (string spelling in further)
        {
            string value = spelling[(spelling.LastIndexOf('=') + 1)..];
            all.AddRange(SpelledNumber.IsNumber(Encoding.UTF8.GetBytes(value)) ? [] : [value]);
        }

        return new Gaps(all);
    }

    public bool HasNumbers => _numbers.Length > 0;

    /// <summary>Whether a number is one that the user named. Files of 32-bit floats hold its nearest float.</summary>
    public bool Contains(double value)
    {
        foreach (double number in _numbers)
        {
            if (value == number || (value == (float)number && double.IsFinite(value)))
            {
                return true;
            }
        }

        return false;
    }

    public bool Contains(ReadOnlySpan<byte> cell)
    {
        if (cell.Length > _longestWord)
        {
            return false;
        }

        Span<char> buffer = stackalloc char[cell.Length];
        ReadOnlySpan<char> text = buffer[..Encoding.UTF8.GetChars(cell, buffer)].Trim();
        foreach (string word in _words)
        {
            if (text.Equals(word, StringComparison.OrdinalIgnoreCase))
            {
                return true;
            }
        }

        // Weather services write MM, which in another case is a unit.
        return text is "" or "MM";
    }
}
