using System.Text;
using GrassFusion.Formats.Numbers;

namespace GrassFusion.Formats.Times;

/// <summary>How to read the times of one column, where a single cell cannot tell.</summary>
/// <param name="IsDayFirst">Whether 01/02/2024 is in February.</param>
/// <param name="IsCompact">Whether a number such as 2024030112 is a date, and no count of seconds.</param>
internal readonly record struct TimeStyle(bool IsDayFirst, bool IsCompact);

/// <summary>A time that was read. One without a zone is taken as it stands.</summary>
/// <param name="Seconds">Since 1970, or since midnight without a date.</param>
/// <param name="HasDate">Whether it names a day.</param>
/// <param name="HasClock">Whether it names a time of day.</param>
internal readonly record struct ParsedTime(double Seconds, bool HasDate, bool HasClock);

/// <summary>
/// Reads dates and times in their usual spellings, and epoch numbers. The framework's parser needs a culture, does not
/// say which parts it found, and takes longer than the rest of a row.
/// </summary>
internal static class TimeText
{
    private const int Longest = 48, MostNumbers = 10, SecondsInDay = 86_400;

    private static readonly int FirstDay = new DateOnly(1970, 1, 1).DayNumber;

    private static ReadOnlySpan<byte> Months => "janfebmaraprmayjunjulaugsepoctnovdec"u8;

    private static ReadOnlySpan<byte> Weekdays => "montuewedthufrisatsun"u8;

    /// <summary>Null if it is no time.</summary>
    public static ParsedTime? Parse(ReadOnlySpan<byte> text, TimeStyle style)
    {
        if (text.Length is 0 or > Longest)
        {
            return null;
        }

        bool mayBeNumber = text.Length < 5 || text[4] != '-';
        return mayBeNumber && PlainNumber.TryParse(text, out double number) ? OfNumber(number, style) : OfText(text, style);
    }

    /// <summary>The seconds since midnight of what can only be meant as a time of day, or null.</summary>
    public static double? ParseClock(ReadOnlySpan<byte> text)
    {
        Span<Number> numbers = stackalloc Number[MostNumbers];
        var words = default(Words);
        int count = text.Length > Longest ? 0 : Scan(text, numbers, ref words);
        bool isClock = count > 0 && words.Month == 0 && (count == 1 ? words.Half > 0 : numbers[1].Before == ':' || IsDotted(numbers[..count]));
        return isClock ? ReadClock(numbers[..count], words.Half) : null;
    }

    /// <summary>Epochs in seconds, or in thousandths, millionths or billionths of one, as their size says.</summary>
    public static ParsedTime? OfNumber(double number, TimeStyle style) => !double.IsFinite(number) ? null
        : (style.IsCompact ? Compact(number) : null) ?? new ParsedTime(
            number / Math.Abs(number) switch { > 1e17 => 1e9, > 1e14 => 1e6, > 1e11 => 1e3, _ => 1 }, HasDate: true, HasClock: true);

    /// <summary>A number such as 20240301 or 20240301123000, or null.</summary>
    public static ParsedTime? Compact(double number)
    {
        int clockDigits = number switch { < 1e8 => 0, < 1e10 => 2, < 1e12 => 4, _ => 6 };
        if (!double.IsInteger(number) || number is < 1e7 or >= 1e14)
        {
            return null;
        }

        var (date, clock) = Math.DivRem((long)number * (long)Math.Pow(10, 6 - clockDigits), 1_000_000);
        return date is >= 1900_00_00 and < 2200_00_00
            ? Join(Day((int)date / 10_000, (int)date / 100 % 100, (int)date % 100), Clock(clock / 10_000, clock / 100 % 100, clock % 100), clockDigits > 0)
            : null;
    }

    private static ParsedTime? OfText(ReadOnlySpan<byte> text, TimeStyle style)
    {
        Span<Number> numbers = stackalloc Number[MostNumbers];
        var words = default(Words);
        if (Scan(text, numbers, ref words) is not (> 0 and var count))
        {
            return null;
        }

        numbers = numbers[..count];
        int dateNumbers = ReadDate(numbers, words.Month, style, out double? day);
        return day is null || (count > 1 && numbers[1].Before == ':')
            ? ParseClock(text) is { } alone ? new(alone, HasDate: false, HasClock: true) : null
            : dateNumbers == count ? Join(day, 0, hasClock: false)
            : Join(day, ReadClock(numbers[dateNumbers..], words.Half), hasClock: true);
    }

    /// <summary>As in 18.00.00, which may also be a date.</summary>
    private static bool IsDotted(ReadOnlySpan<Number> numbers) =>
        numbers is [{ Digits: <= 2 }, { Before: '.', Digits: 2 }, { Before: '.', Digits: 2 }];

    /// <summary>Lists the runs of digits and notes the words. Returns zero for what no time holds.</summary>
    private static int Scan(ReadOnlySpan<byte> text, Span<Number> numbers, ref Words words)
    {
        const int MostDigits = 14;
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
                while (at < text.Length && char.IsAsciiLetter((char)text[at]))
                {
                    at++;
                }

                if (!Note(text[start..at], count, ref words))
                {
                    return 0;
                }
            }
            else if (text[at++] is not ((byte)' ' or (byte)'-' or (byte)'/' or (byte)'.' or (byte)':' or (byte)',' or (byte)'+' or (byte)'_'))
            {
                return 0;
            }
        }

        return count;
    }

    private static bool Note(ReadOnlySpan<byte> word, int numbersBefore, ref Words words)
    {
        const int ShortestClock = 4;
        if (word is [(byte)'T' or (byte)'Z'])
        {
            return numbersBefore > 0;
        }

        Span<byte> lower = stackalloc byte[word.Length];
        Ascii.ToLower(word, lower, out _);
        if (lower is [(byte)'a' or (byte)'p', (byte)'m'])
        {
            words.Half = lower[0] == 'a' ? 1 : 2;
            return true;
        }

        if (lower.Length >= 3 && Months.IndexOf(lower[..3]) is >= 0 and var month && month % 3 == 0)
        {
            words.Month = (month / 3) + 1;
            return true;
        }

        // A weekday, the ending of 1st or 2nd, or a zone's name, whose offset is not known.
        return (lower.Length >= 3 && Weekdays.IndexOf(lower[..3]) % 3 == 0)
            || (numbersBefore > 0 && lower.Length == 2 && "stndrdth"u8.IndexOf(lower) % 2 == 0)
            || (numbersBefore >= ShortestClock && lower.Length is >= 2 and <= 4);
    }

    /// <summary>Returns how many numbers the date took.</summary>
    private static int ReadDate(ReadOnlySpan<Number> numbers, int namedMonth, TimeStyle style, out double? day)
    {
        int taken;
        (day, taken) = numbers switch
        {
            [var first, var second, ..] when namedMonth > 0 =>
                (first.Digits == 4 ? Day(first.Value, namedMonth, second.Value) : Day(second.Year, namedMonth, first.Value), 2),
            [{ Digits: 8 } all, ..] => (Compact(all.Value)?.Seconds, 1),
            [{ Digits: 4 } year, { Digits: <= 2 } month] => (Day(year.Value, month.Value, 1), 2),
            [{ Digits: 4 } year, var month, var date, ..] => (Day(year.Value, month.Value, date.Value), 3),
            [{ Digits: <= 2 } first, var second, { Digits: 2 or 4 } year, ..] =>
                (second.Value > 12 || (first.Value <= 12 && !style.IsDayFirst)
                    ? Day(year.Year, first.Value, second.Value)
                    : Day(year.Year, second.Value, first.Value), 3),
            _ => (null, 0),
        };
        return taken;
    }

    /// <summary>Seconds since midnight, less the zone's offset.</summary>
    private static double? ReadClock(ReadOnlySpan<Number> numbers, int half)
    {
        // A hyphen begins an offset, except in a clock such as 12-30-00.
        bool isHyphenated = numbers is [{ Digits: 2 }, { Before: '-' }, ..];
        int end = 1;
        while (end < numbers.Length && numbers[end].Before != '+' && (numbers[end].Before != '-' || isHyphenated))
        {
            end++;
        }

        double offset = numbers[end..] switch
        {
            [] => 0,
            [{ Digits: 4 } both] => (3600 * (both.Value / 100)) + (60 * (both.Value % 100)),
            [var hours] => 3600 * hours.Value,
            [var hours, var minutes] => (3600 * hours.Value) + (60 * minutes.Value),
            _ => double.NaN,
        };
        (long hour, long minute, double second) = numbers[..end] switch
        {
            [{ Digits: 6 } all, ..] => (all.Value / 10_000, all.Value / 100 % 100, (all.Value % 100) + (end > 1 ? numbers[1].Fraction : 0)),
            [{ Digits: 4 } both] => (both.Value / 100, both.Value % 100, 0),
            [var h] => (h.Value, 0, 0),
            [var h, var m] => (h.Value, m.Value, 0),
            [var h, var m, var s] => (h.Value, m.Value, s.Value),
            [var h, var m, var s, var part] => (h.Value, m.Value, s.Value + part.Fraction),
            _ => (0, 0, double.NaN),
        };
        offset *= end < numbers.Length && numbers[end].Before == '-' ? -1 : 1;
        return Math.Abs(offset) < SecondsInDay ? Clock(half == 0 ? hour : (hour % 12) + (12 * (half - 1)), minute, second) - offset : null;
    }

    private static double? Day(long year, long month, long day) =>
        year is >= 1 and <= 9999 && month is >= 1 and <= 12 && day >= 1 && day <= DateTime.DaysInMonth((int)year, (int)month)
            ? (double)SecondsInDay * (new DateOnly((int)year, (int)month, (int)day).DayNumber - FirstDay)
            : null;

    /// <summary>Loggers write midnight as 24:00, and a leap second as 60.</summary>
    private static double? Clock(long hour, long minute, double second) =>
        hour <= 24 && minute < 60 && second < 61 ? (3600 * hour) + (60 * minute) + second : null;

    private static ParsedTime? Join(double? day, double? clock, bool hasClock) =>
        day + clock is { } seconds ? new ParsedTime(seconds, HasDate: true, hasClock) : null;

    /// <summary>A run of digits, and the character before it.</summary>
    private readonly record struct Number(long Value, int Digits, char Before)
    {
        public long Year => Digits > 2 ? Value : Value + (Value < 70 ? 2000 : 1900);

        public double Fraction => Value / Math.Pow(10, Digits);
    }

    private struct Words
    {
        public int Month;

        /// <summary>1 for AM and 2 for PM.</summary>
        public int Half;
    }
}
