namespace GrassFusion.Shared.Times;

/// <summary>What one column adds to a record's time.</summary>
internal enum TimePart
{
    /// <summary>A date, a date with its time of day, or a number of seconds.</summary>
    Stamp,
    Year,
    Month,
    Day,
    DayOfYear,
    Hour,
    Minute,
    Second,

    /// <summary>A time of day as text, such as 18:30.</summary>
    Clock,

    /// <summary>A time of day such as 1830.</summary>
    HourMinute,

    /// <summary>A time of day such as 183000.</summary>
    HourMinuteSecond,

    /// <summary>A weekday, a week or a quarter, which adds nothing.</summary>
    Derived,
}
