using System.Globalization;

namespace GrassFusion.Cli.Tests.Formats.Times;

/// <summary>Writes small logs whose first columns are under test, and whose last two are the features.</summary>
internal static class Log
{
    public static readonly DateTime Start = new(2024, 3, 1, 22, 0, 0);

    /// <param name="names">The first columns' names, or null for a table without a header.</param>
    public static string Of(string? names, int rows, Func<int, string> cells) =>
        (names is null ? "" : $"{names},a,b\n")
        + string.Concat(Enumerable.Range(0, rows).Select(row => $"{cells(row)},{row * 7 % 11}.5,{row * 5 % 13}.25\n"));

    /// <param name="format">The first cells, with the row's time as argument 0.</param>
    public static string Of(string? names, DateTime[] times, string format) =>
        Of(names, times.Length, row => string.Format(CultureInfo.InvariantCulture, format, times[row]));

    public static DateTime[] Every(TimeSpan step, int rows, DateTime? start = null) =>
        [.. Enumerable.Range(0, rows).Select(row => (start ?? Start) + (row * step))];

    public static double Seconds(DateTime time) => (time - DateTime.UnixEpoch).TotalSeconds;
}
