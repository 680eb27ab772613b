using System.Globalization;
using GrassFusion.Cli.Formats.Tables;
using GrassFusion.Shared.Text;

namespace GrassFusion.Cli.Formats.Columns;

/// <summary>Names the column, the value and the flag wherever a number looks like a mark for a gap.</summary>
/// <remarks>
/// A value is named if it comes three times and lies further from the rest of its column than half their range; if it
/// is a usual code and lies further than a quarter; or if it is a usual code and fills its column.
/// </remarks>
internal static class SentinelHints
{
    /// <summary>More hints would crowd out the other notes.</summary>
    public const int MostHints = 16;

    // For more columns than this, one flag for all is the likely remedy.
    private const int MostFlags = 4;

    /// <summary>One hint for each value.</summary>
    public static void OfSample(List<Column> columns, Notes notes)
    {
        List<Column> marked = columns.FindAll(column => column.Marks.Length > 0);
        if (marked.Count == 0)
        {
            return;
        }

        var byValue = marked
            .SelectMany(column => column.Marks.Select(value => (value, column.Name)))
            .GroupBy(mark => mark.value, mark => mark.Name);
        foreach (var names in byValue.Take(MostHints))
        {
            Give(names.Key, [.. names], notes);
        }
    }

    public static void Give(double value, IReadOnlyList<string> columns, Notes notes)
    {
        string number = (value + 0.0).ToString(CultureInfo.InvariantCulture);
        string flags = columns.Count > MostFlags
            ? $"--missing {number} for all columns, or --missing COLUMN={number} for one"
            : string.Join(' ', columns.Select(column => $"--missing {AsArgument($"{column}={number}")}"));
        notes.Add($"{number} in {(columns.Count == 1 ? "column" : "columns")} {UserText.List(columns)} "
            + $"looks like a mark for a gap; if it is, give {flags}");
    }

    /// <summary>As a shell needs it, since the hint is there to be pasted.</summary>
    private static string AsArgument(string text) =>
        text.All(letter => char.IsLetterOrDigit(letter) || "_-+.=".Contains(letter))
            ? text
            : $"'{UserText.Clean(text).Replace("'", @"'\''")}'";
}
