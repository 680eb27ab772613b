namespace GrassFusion.Shared.Times;

/// <summary>A time that was read. One without a zone is taken as it stands.</summary>
/// <param name="Seconds">Since 1970, or since midnight without a date.</param>
/// <param name="HasDate">Whether it names a day.</param>
/// <param name="HasClock">Whether it names a time of day.</param>
/// <param name="IsSwapped">
/// Whether it is a date only with its day and month in the other order than the style's.
/// </param>
internal readonly record struct ParsedTime(double Seconds, bool HasDate, bool HasClock, bool IsSwapped = false);
