using System.Globalization;

namespace GrassFusion.Cli.Formats.Tables;

/// <summary>A length of time as flags spell it: <c>500ms</c>, <c>30s</c>, <c>10m</c>, <c>1h</c> or <c>1d</c>.</summary>
internal static class SpanText
{
    private const double ShortestSeconds = 0.001, LongestSeconds = 366 * TimeSpan.SecondsPerDay;

    private static readonly (string Name, double Seconds)[] Units =
        [("d", 86_400), ("h", 3600), ("m", 60), ("s", 1), ("ms", 0.001), ("min", 60), ("sec", 1), ("w", 604_800)];

    /// <summary>Null unless it is from a millisecond to a year. A capital M may be meant as a month.</summary>
    public static TimeSpan? Parse(string text)
    {
        int end = text.AsSpan().LastIndexOfAnyInRange('0', '9') + 1;
        string unit = text[end..].Trim() is not "M" and var name ? name.ToLowerInvariant() : "";
        bool isNumber = double.TryParse(text[..end], CultureInfo.InvariantCulture, out double count);
        double seconds = count * Array.Find(Units, known => known.Name == unit).Seconds;
        return isNumber && !text.Contains(',') && seconds is >= ShortestSeconds and <= LongestSeconds
            ? TimeSpan.FromMicroseconds(Math.Round(seconds * 1e6))
            : null;
    }

    public static string Format(TimeSpan span)
    {
        var (name, seconds) = Array.Find(Units, unit => span.TotalSeconds % unit.Seconds == 0 || unit.Name == "ms");
        return string.Create(CultureInfo.InvariantCulture, $"{span.TotalSeconds / seconds:0.###}{name}");
    }
}
