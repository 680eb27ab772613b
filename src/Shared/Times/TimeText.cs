using GrassFusion.Shared.Numbers;
using Number = GrassFusion.Shared.Times.TimeTokens.Number;

namespace GrassFusion.Shared.Times;

/// <summary>
/// Reads dates and times in their usual spellings, and epoch numbers. The framework's parser needs a culture, does not
/// say which parts it found, and takes longer than the rest of a row.
/// </summary>
internal static class TimeText
{
    /// <summary>Null if it is no time.</summary>
    public static ParsedTime? Parse(ReadOnlySpan<byte> text, TimeStyle style)
    {
        if (text.IsEmpty)
        {
            return null;
        }

        bool mayBeNumber = text.Length < 5 || text[4] != '-';
        return mayBeNumber && PlainNumber.TryParse(text, out double number)
            ? OfNumber(number, style)
            : OfTokens(TimeTokens.Of(text, stackalloc Number[TimeTokens.MostNumbers]), style);
    }

    /// <summary>The seconds since midnight of what can only be meant as a time of day, or null.</summary>
    public static double? ParseClock(ReadOnlySpan<byte> text) =>
        ClockAlone(TimeTokens.Of(text, stackalloc Number[TimeTokens.MostNumbers]));

    /// <summary>Epochs in seconds, or in thousandths, millionths or billionths of one, as their size says.</summary>
    public static ParsedTime? OfNumber(double number, TimeStyle style)
    {
        double inSecond = Math.Abs(number) switch { > 1e17 => 1e9, > 1e14 => 1e6, > 1e11 => 1e3, _ => 1 };
        return double.IsFinite(number)
            ? (style.IsCompact ? Compact(number) : null) ?? new(number / inSecond, HasDate: true, HasClock: true)
            : null;
    }

    /// <summary>A number such as 20240301 or 20240301123000, or null.</summary>
    public static ParsedTime? Compact(double number)
    {
        if (!double.IsInteger(number) || number is < 1e7 or >= 1e14)
        {
            return null;
        }

        int padding = number switch { < 1e8 => 1_000_000, < 1e10 => 10_000, < 1e12 => 100, _ => 1 };
        var (date, clock) = Math.DivRem((long)number * padding, 1_000_000);
        double? day = date is >= 1800_00_00 and < 2200_00_00
            ? Calendar.Day(date / 10_000, date / 100 % 100, date % 100)
            : null;
        return day + Calendar.PackedClock(clock) is { } seconds ? new(seconds, HasDate: true, number >= 1e8) : null;
    }

    private static ParsedTime? OfTokens(TimeTokens tokens, TimeStyle style)
    {
        Span<Number> numbers = tokens.Numbers;
        if (tokens.Month > 0 && numbers is [{ Digits: <= 2 }, _, { Before: ':' }, .., { Digits: 4, Before: ' ' } year])
        {
            // C's asctime puts the year after the clock.
            numbers[1..^1].CopyTo(numbers[2..]);
            numbers[1] = year;
        }

        var (day, taken, isSwapped) = ReadDate(numbers, tokens.Month, style);
        if (day is null)
        {
            return ClockAlone(tokens) is { } alone ? new(alone, HasDate: false, HasClock: true) : null;
        }

        bool hasClock = taken < numbers.Length;
        return day + (hasClock ? ReadClock(numbers[taken..], tokens.Half) : 0) is { } seconds
            ? new(seconds, HasDate: true, hasClock, isSwapped)
            : null;
    }

    /// <summary>The day, how many numbers it took, and whether it had to be read against the style.</summary>
    private static (double? Day, int Taken, bool IsSwapped) ReadDate(
        ReadOnlySpan<Number> numbers, int namedMonth, TimeStyle style)
    {
        switch (numbers)
        {
            case [{ Digits: 8 } all, ..]:
                return (Compact(all.Value)?.Seconds, 1, false);
            case [_, { Before: ':' }, ..] or [_, { Before: '.' }, { Before: '.' }, { Before: '.' }]:
                return default;
            case [{ Digits: 4 } year] when namedMonth > 0:
                return (Calendar.Day(year.Value, namedMonth, 1), 1, false);
            case [var first, var second, ..] when namedMonth > 0:
                (first, second) = first.Digits == 4 ? (second, first) : (first, second);
                return (Calendar.Day(second.Year, namedMonth, first.Value), 2, false);
            case [{ Digits: 4 } year, { Digits: <= 2 } month]:
                return (Calendar.Day(year.Value, month.Value, 1), 2, false);
            case [var year, var month, var date, ..] when year.Digits == 4 || (style.IsYearFirst && year.Digits == 2):
                return (Calendar.Day(year.Year, month.Value, date.Value), 3, false);
            case [{ Digits: <= 2 } first, var second, { Digits: 2 or 4 } year, ..]:
                bool isDayFirst = first.Value > 12 || (second.Value <= 12 && style.IsDayFirst);
                (first, second) = isDayFirst ? (second, first) : (first, second);
                return (Calendar.Day(year.Year, first.Value, second.Value), 3, isDayFirst != style.IsDayFirst);
            default:
                return default;
        }
    }

    private static double? ClockAlone(TimeTokens tokens) => tokens.Numbers switch
    {
        _ when tokens.Month > 0 => null,

        // A stopwatch runs past a day.
        [{ Value: > 24, Digits: <= 4 } hours, { Before: ':' }, { Before: ':' }, ..] =>
            ReadClock([hours with { Value = 0 }, .. tokens.Numbers[1..]], half: 0) + (3600 * hours.Value),
        [_] when tokens.Half > 0 => ReadClock(tokens.Numbers, tokens.Half),
        [_, { Before: ':' }, ..] or [{ Digits: <= 2 }, { Before: '.', Digits: 2 }, { Before: '.', Digits: 2 }] =>
            ReadClock(tokens.Numbers, tokens.Half),
        _ => null,
    };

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
            [{ Digits: 6 } all, ..] =>
                (all.Value / 10_000, all.Value / 100 % 100, (all.Value % 100) + (end > 1 ? numbers[1].Fraction : 0)),
            [{ Digits: 4 } both] => (both.Value / 100, both.Value % 100, 0),
            [var h] => (h.Value, 0, 0),
            [var h, var m] => (h.Value, m.Value, 0),
            [var h, var m, var s] => (h.Value, m.Value, s.Value),
            [var h, var m, var s, var part] => (h.Value, m.Value, s.Value + part.Fraction),
            _ => (0, 0, double.NaN),
        };
        offset *= end < numbers.Length && numbers[end].Before == '-' ? -1 : 1;
        hour = half == 0 || hour > 12 ? hour : (hour % 12) + (12 * (half - 1));
        return Math.Abs(offset) < Calendar.SecondsInDay ? Calendar.Clock(hour, minute, second) - offset : null;
    }
}
