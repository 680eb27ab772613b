using GrassFusion.Cli.Formats.Tables;
using GrassFusion.Shared.Text;

namespace GrassFusion.Cli.Formats.Columns;

/// <summary>What is said of a feature's cell that is neither a number nor a gap.</summary>
internal static class BadCell
{
    /// <summary>Why its row is rejected.</summary>
    public static string Reason(string cell, string feature) =>
        $"{UserText.Quote(cell)} in column {UserText.Quote(feature)} is not a number "
        + "(see --missing and --bad-cells gap)";

    /// <summary>Tells of the first one that counts as a gap.</summary>
    public static void Note(string cell, string feature, long line, Notes notes) => notes.Add(
        $"cells that are not numbers count as gaps, such as {UserText.Quote(cell)} in column {UserText.Quote(feature)} "
            + $"on line {line:N0}",
        topic: nameof(BadCell));
}
