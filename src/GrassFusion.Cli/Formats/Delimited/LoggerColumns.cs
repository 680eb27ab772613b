using GrassFusion.Cli.Formats.Tables;

namespace GrassFusion.Cli.Formats.Delimited;

/// <summary>
/// The columns that well-known programs add to their exports, and that look like features in a sample.
/// </summary>
/// <remarks>
/// These are carried: TOA5's <c>RECORD</c>, and HOBO's <c>#</c> and event columns such as <c>Coupler Attached</c>, even
/// while they are empty.
/// </remarks>
internal static class LoggerColumns
{
    private static readonly string[] HoboEvents =
    [
        "Coupler Attached", "Coupler Detached", "Host Connect", "Started", "Stopped", "End Of File", "Button Down",
        "Button Up", "Bad Battery", "Good Battery", "Power Warn", "Line Power", "New Interval", "Water Detect",
    ];

    /// <summary>Whether the row is the line about the logger with which Campbell Scientific's files begin.</summary>
    public static bool IsCampbellTitle(SampleRow row) => row.Text(0) is "TOA5" or "TOACI1";

    public static SourceColumn[] Of(TableHead head)
    {
        bool isCampbell = head.Titles is [var title, ..] && IsCampbellTitle(title);
        bool isHobo = head.Names is ["#", var second, ..] && second.StartsWith("Date", StringComparison.Ordinal);
        isHobo |= Array.Exists(head.Names, name => name.Contains("LGR S/N"));
        bool isInflux = head.Names is ["", "result", "table", ..];
        return Array.ConvertAll(head.Names, name => new SourceColumn(name, name switch
        {
            // It starts again whenever the logger does.
            "RECORD" or "RECNBR" when isCampbell => ColumnKind.Id,
            "#" when isHobo => ColumnKind.Id,
            "result" or "table" or "_start" or "_stop" when isInflux => ColumnKind.Ignored,
            _ when isHobo && IsHoboEvent(name) => ColumnKind.Text,
            _ => null,
        }));
    }

    private static bool IsHoboEvent(string name) =>
        Array.Exists(HoboEvents, start => name.StartsWith(start, StringComparison.OrdinalIgnoreCase));
}
