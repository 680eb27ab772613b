namespace GrassFusion.Cli.Formats.Gathering;

/// <summary>One row of a long export.</summary>
/// <param name="Time">In microseconds.</param>
/// <param name="Value">NaN if the sensor said that it had none.</param>
/// <param name="Series">The number of its series.</param>
/// <param name="Place">Its place in the input, which decides between readings of one time.</param>
internal readonly record struct Reading(long Time, double Value, int Series, int Place) : IComparable<Reading>
{
    public const long Second = 1_000_000;

    public int CompareTo(Reading other) => Time != other.Time ? Time.CompareTo(other.Time) : Place - other.Place;
}
