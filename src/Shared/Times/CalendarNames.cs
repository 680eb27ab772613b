namespace GrassFusion.Shared.Times;

/// <summary>The names of columns that each hold one part of a time.</summary>
internal static class CalendarNames
{
    /// <summary>
    /// The part, and whether the name can mean little else. <c>mm</c> is also rain, and <c>dd</c> wind.
    /// </summary>
    /// <param name="name">The column's name.</param>
    /// <param name="followsHour">Whether the column before it is an hour, which makes <c>mm</c> a minute.</param>
    public static (TimePart Part, bool IsSure)? Find(string name, bool followsHour) =>
        string.Concat(StampNames.Words(name).Where(word => word is not ("utc" or "gmt" or "local"))).Trim('#') switch
        {
            "year" or "yyyy" or "yr" or "jahr" or "année" or "annee" or "año" or "anno" => (TimePart.Year, true),
            "yy" or "ano" => (TimePart.Year, false),
            "month" or "mnth" or "monat" or "mois" or "mese" => (TimePart.Month, true),
            "mm" when followsHour => (TimePart.Minute, false),
            "mm" or "mo" or "mon" or "mes" => (TimePart.Month, false),
            "day" or "dayofmonth" or "jour" or "día" or "giorno" => (TimePart.Day, true),
            "dd" or "dy" or "da" or "tag" or "dia" => (TimePart.Day, false),
            "doy" or "dayofyear" or "yday" or "jday" or "julianday" => (TimePart.DayOfYear, true),
            "hour" or "hourofday" or "stunde" or "heure" or "hora" => (TimePart.Hour, true),
            "hh" or "hr" or "ora" or "time" or "hhmm" or "hrmn" or "hhmmss" or "hourminute" => (TimePart.Hour, false),
            "minute" or "minuto" => (TimePart.Minute, true),
            "mn" or "mi" or "min" => (TimePart.Minute, false),
            "second" or "sekunde" or "ss" or "sec" => (TimePart.Second, false),
            "weekday" or "dayofweek" or "dow" or "week" or "weekofyear" or "quarter" => (TimePart.Derived, true),
            _ => null,
        };
}
