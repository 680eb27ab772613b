namespace GrassFusion.Feeds;

/// <summary>A record as people know it.</summary>
/// <param name="Id">Its id, or null to go by its number.</param>
/// <param name="Unit">Its unit's name.</param>
/// <param name="Time">Its time, where that is a date.</param>
public readonly record struct RecordName(string? Id, string? Unit, DateTimeOffset? Time)
{
    /// <summary>Its number in the stream.</summary>
    public long Number { get; init; }

    internal string IdOrNumber => Id ?? Number.ToString(System.Globalization.CultureInfo.InvariantCulture);
}
