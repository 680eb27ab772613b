using System.Text;

namespace GrassFusion.Shared.Times;

/// <summary>The runs of digits in a time's text, and what its words say.</summary>
internal ref struct TimeTokens
{
    public const int MostNumbers = 10;

    private const int LongestText = 64, MostDigits = 14;

    private static readonly string[] Months =
    [
        "january", "february", "march", "april", "may", "june", "july", "august", "september", "october", "november",
        "december",
    ];

    private static readonly string[] Weekdays =
        ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];

    /// <summary>Empty if the text holds what no time does.</summary>
    public Span<Number> Numbers { get; private set; }

    /// <summary>The month that a word names, or 0.</summary>
    public int Month { get; private set; }

    /// <summary>1 for AM, 2 for PM, or 0.</summary>
    public int Half { get; private set; }

    /// <param name="text">The cell.</param>
    /// <param name="room">Holds <see cref="MostNumbers"/>.</param>
    public static TimeTokens Of(ReadOnlySpan<byte> text, Span<Number> room)
    {
        var tokens = default(TimeTokens);

        // Java ends a time with its zone's name in brackets, after the offset.
        text = text is [.., (byte)']'] && text.IndexOf((byte)'[') is > 0 and var bracket ? text[..bracket] : text;
        int count = text.Length > LongestText ? 0 : tokens.Scan(text, room);
        tokens.Numbers = room[..count];
        return tokens;
    }

    /// <summary>The number of the month that a word or its first three or more letters name, or 0.</summary>
    public static int MonthOf(ReadOnlySpan<byte> word) => PlaceIn(Months, word) + 1;

    private static int PlaceIn(string[] names, ReadOnlySpan<byte> word)
    {
        for (int place = 0; place < names.Length && word.Length >= 3; place++)
        {
            if (word.Length <= names[place].Length && Ascii.EqualsIgnoreCase(word, names[place].AsSpan(0, word.Length)))
            {
                return place;
            }
        }

        return -1;
    }

    /// <summary>The marks that Chinese and Japanese put after each part count as blanks.</summary>
    private static int SeparatorLength(ReadOnlySpan<byte> text) =>
        " -/.:,+_"u8.Contains(text[0]) ? 1
        : text.Length >= 3 && "年月日時时分秒\u202F"u8.IndexOf(text[..3]) % 3 == 0 ? 3
        : 0;

    private int Scan(ReadOnlySpan<byte> text, scoped Span<Number> numbers)
    {
        int count = 0;
        for (int at = 0; at < text.Length;)
        {
            int start = at;
            if (char.IsAsciiDigit((char)text[at]))
            {
                long value = 0;
                for (; at < text.Length && char.IsAsciiDigit((char)text[at]); at++)
                {
                    value = (10 * value) + (text[at] - '0');
                }

                if (count == numbers.Length || at - start > MostDigits)
                {
                    return 0;
                }

                numbers[count++] = new Number(value, at - start, start == 0 ? ' ' : (char)text[start - 1]);
            }
            else if (char.IsAsciiLetter((char)text[at]))
            {
                // The point of a.m. is part of its word.
                at += text[at..] is [_, (byte)'.', (byte)'m' or (byte)'M', ..] ? 2 : 0;
                while (at < text.Length && char.IsAsciiLetter((char)text[at]))
                {
                    at++;
                }

                if (!TakeWord(text[start..at], count))
                {
                    return 0;
                }
            }
            else if ((at += SeparatorLength(text[at..])) == start)
            {
                return 0;
            }
        }

        return count;
    }

    private bool TakeWord(ReadOnlySpan<byte> word, int numbersBefore)
    {
        const int NumbersBeforeZone = 4;
        if (word is [(byte)'T' or (byte)'Z' or (byte)'t' or (byte)'z'])
        {
            return numbersBefore > 0;
        }

        Span<byte> lower = stackalloc byte[word.Length];
        Ascii.ToLower(word, lower, out _);
        if (lower is [(byte)'a' or (byte)'p', (byte)'m'] or [(byte)'a' or (byte)'p', (byte)'.', (byte)'m'])
        {
            Half = lower[0] == 'a' ? 1 : 2;
            return true;
        }

        if (MonthOf(word) is > 0 and var month)
        {
            Month = month;
            return true;
        }

        // A weekday, the ending of 1st or 2nd, the word at, or a zone's name, whose offset is not known.
        return PlaceIn(Weekdays, word) >= 0
            || (numbersBefore > 0 && lower.Length == 2 && "stndrdthat"u8.IndexOf(lower) % 2 == 0)
            || (numbersBefore >= NumbersBeforeZone && lower.Length is >= 2 and <= 4);
    }

    /// <summary>A run of digits, and the character before it.</summary>
    internal readonly record struct Number(long Value, int Digits, char Before)
    {
        public long Year => Digits > 2 ? Value : Calendar.FullYear(Value);

        public double Fraction => Value / Math.Pow(10, Digits);
    }
}
