namespace GrassFusion.Assignment;

/// <summary>Whose record it is, and when it was taken.</summary>
/// <param name="Unit">A hash of the unit's name, or zero in a stream of one unit.</param>
/// <param name="Time">Seconds since 1970, or any rising count. NaN if there is none.</param>
internal readonly record struct Stamp(ulong Unit, double Time)
{
    public static Stamp None => new(0, double.NaN);

    /// <summary>The time as a date, unless it is a mere count: one before 1973, or beyond the calendar.</summary>
    public DateTimeOffset? Date =>
        Time is > 1e8 and < 2e11 ? DateTimeOffset.FromUnixTimeMilliseconds((long)Math.Round(1000 * Time)) : null;
}
