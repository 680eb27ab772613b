namespace GrassFusion.Shared.Times;

/// <summary>
/// Turns the parts of a date or a clock into seconds. Each method gives null for what does not exist.
/// </summary>
internal static class Calendar
{
    public const int SecondsInDay = 86_400;

    private static readonly int FirstDay = new DateOnly(1970, 1, 1).DayNumber;

    /// <summary>Two digits stand for a year from 1970 to 2069.</summary>
    public static long FullYear(long year) => year >= 100 ? year : year + (year < 70 ? 2000 : 1900);

    public static double? Day(long year, long month, long day) =>
        year is >= 1 and <= 9999 && month is >= 1 and <= 12
        && day >= 1 && day <= DateTime.DaysInMonth((int)year, (int)month)
            ? (double)SecondsInDay * (new DateOnly((int)year, (int)month, (int)day).DayNumber - FirstDay)
            : null;

    /// <summary>Loggers write midnight as 24:00, and a leap second as 60.</summary>
    public static double? Clock(long hour, long minute, double second) =>
        hour <= 24 && minute < 60 && second < 61 ? (3600 * hour) + (60 * minute) + second : null;

    /// <summary>Of a number such as 183000.</summary>
    public static double? PackedClock(long digits) => Clock(digits / 10_000, digits / 100 % 100, digits % 100);
}
