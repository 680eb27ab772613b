using System.Text;
using GrassFusion.Cli.Formats.Tables;
using GrassFusion.Shared.Text;

namespace GrassFusion.Cli.Formats.Joining;

/// <summary>Picks the tables among the files of a folder or an archive, by name, and puts them in order.</summary>
internal static class FoundFiles
{
    private static readonly string[] Extensions =
    [
        "", ".csv", ".tsv", ".tab", ".txt", ".dat", ".data", ".log", ".asc", ".json", ".jsonl", ".ndjson", ".arff",
        ".parquet", ".parq", ".pq", ".npy", ".xlsx", ".xlsm", ".gz", ".zip",
    ];

    private static readonly string[] Documents = ["readme", "license", "licence", "copying", "changelog", "citation"];

    /// <summary>
    /// What systems and writers leave beside the data: <c>.DS_Store</c>, <c>_SUCCESS</c>, Excel's locks.
    /// </summary>
    public static bool IsHidden(string path) =>
        path.Split('/', '\\').Any(part => part is ['.' or '_', _, ..] or ['~', '$', ..] && !part.Contains('='));

    public static bool MayBeTable(string path) =>
        Extensions.Contains(Path.GetExtension(path).ToLowerInvariant())
        && !Documents.Contains(Path.GetFileNameWithoutExtension(path).ToLowerInvariant());

    public static bool MayBeProse(string path) => Path.GetExtension(path).ToLowerInvariant() is ".txt" or ".log" or "";

    /// <summary>Sorts as people count, with day2 before day10.</summary>
    public static IEnumerable<T> InOrder<T>(IEnumerable<T> files, Func<T, string> path) =>
        files.OrderBy(file => WithPaddedNumbers(path(file)), StringComparer.Ordinal)
            .ThenBy(path, StringComparer.Ordinal);

    public static void NoteLeftOut(IReadOnlyCollection<string> names, Notes notes)
    {
        if (names.Count > 0)
        {
            notes.Add($"left out, because it is no table or not one like the others: {UserText.List(names)}");
        }
    }

    private static string WithPaddedNumbers(string path)
    {
        const int Digits = 20;
        var key = new StringBuilder();
        for (int at = 0, end; at < path.Length; at = end)
        {
            end = path.AsSpan(at).IndexOfAnyExceptInRange('0', '9') is >= 0 and var run ? at + run : path.Length;
            key.Append(end > at ? path[at..end].PadLeft(Digits, '0') : $"{char.ToLowerInvariant(path[end++])}");
        }

        return key.ToString();
    }
}
