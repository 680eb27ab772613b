using GrassFusion.Cli.Formats.Columns;
using GrassFusion.Cli.Formats.Tables;
using GrassFusion.Shared.Numbers;

namespace GrassFusion.Cli.Formats.Joining;

/// <summary>What the top of one of several files shows.</summary>
internal sealed class SurveyedFile
{
    // Enough to tell text from numbers, and cheap over thousands of files.
    private const int SampleRows = 100;

    private const string NullPartition = "__HIVE_DEFAULT_PARTITION__";

    public SurveyedFile(TableFile file, TableSource source, TableOptions options)
    {
        (File, HasNames, Delimiter, Width) = (file, source.HasNames, source.Delimiter, source.Columns.Count);
        var sample = new TableChunk();
        source.Read(sample, Math.Min(SampleRows, source.ChunkRows));
        source.Split(sample);
        Gaps gaps = Gaps.OfAnyColumn(options.Missing);
        ColumnProfile[] profiles = ColumnProfile.Of(sample, [.. Enumerable.Repeat(gaps, Width)]);
        Decimal = Array.Exists(profiles, profile => profile.OnlyPoint + profile.OnlyComma > 0)
            ? DecimalDetector.Vote(profiles)
            : null;

        // Padding at the end of one file's rows must not land among the columns of all.
        int used = Width;
        while (HasNames && used > 1 && source.Columns[used - 1].Name.Length == 0 && profiles[used - 1].Filled == 0)
        {
            used--;
        }

        Columns = [.. source.Columns.Take(used)];
        Kinds =
            [.. Columns.Select((column, i) => KindDetector.Detect(column.Name, profiles[i], false, options.BadCells))];
    }

    public TableFile File { get; }

    public bool HasNames { get; }

    public char? Delimiter { get; }

    /// <summary>The cells of a row, padding included.</summary>
    public int Width { get; }

    public SourceColumn[] Columns { get; }

    /// <summary>What the columns look like in this file alone.</summary>
    public ColumnKind[] Kinds { get; }

    public DecimalMark? Decimal { get; }

    public string[] Names => Array.ConvertAll(Columns, column => column.Name);

    /// <summary>
    /// A partitioned table keeps some columns in its folders' names, as in <c>site=north/year=2024</c>.
    /// </summary>
    public IEnumerable<(string Name, string Value)> Partitions =>
        from folder in File.Name.Split('/', '\\')[..^1]
        let pair = Array.ConvertAll(folder.Split('=', 2), Uri.UnescapeDataString)
        where pair is [{ Length: > 0 }, _]
        select (pair[0], pair[1] == NullPartition ? "" : pair[1]);

    /// <summary>
    /// Whether the two have half the columns of one of them in common, or without names as many columns.
    /// </summary>
    public bool IsLike(SurveyedFile other) => HasNames && other.HasNames
        ? 2 * NameMatch.Places(Names, other.Names).Count(place => place >= 0)
            >= Math.Min(Columns.Length, other.Columns.Length)
        : Width == other.Width;
}
