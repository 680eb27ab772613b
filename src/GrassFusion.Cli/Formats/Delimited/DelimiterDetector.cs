using System.Text;
using GrassFusion.Cli.Formats.Tables;
using GrassFusion.Shared.Numbers;

namespace GrassFusion.Cli.Formats.Delimited;

/// <summary>
/// Finds the delimiter: of those that most lines hold, the one that cuts them into the most numbers and the least text.
/// </summary>
internal static class DelimiterDetector
{
    // In order of preference: a comma is also a decimal mark, and spaces are also padding.
    private const string Candidates = "\t;|, ";

    // The later half of the rows is judged, since the earlier may be a title. Cutting a row costs ten times as much as
    // searching it.
    private const int JudgedRows = 100;
    private const int SearchedRows = 1000;

    // With fewer lines, one that starts like a comment is more likely a header.
    private const int FewestRowsWithComments = 3;

    /// <summary>The delimiter that Excel's first line <c>sep=;</c> declares, if there is such a line.</summary>
    public static char? Declared(ReadOnlySpan<byte> sample)
    {
        ReadOnlySpan<byte> line = sample.TrimStart((byte)'"');
        ReadOnlySpan<byte> key = "sep="u8;
        if (line.Length < key.Length || !Ascii.EqualsIgnoreCase(line[..key.Length], key))
        {
            return null;
        }

        return line[key.Length..] is [var mark and not ((byte)'"' or (byte)'\r' or (byte)'\n'), _, ..]
            && Ascii.IsValid(mark)
            ? (char)mark
            : null;
    }

    public static char Detect(ReadOnlySpan<byte> sample, int skipLines, Gaps gaps, Notes notes)
    {
        string common = CommonCandidates(sample, skipLines);
        if (common == "," && IsOneColumn(sample, skipLines, gaps))
        {
            notes.Add("the table is read as one column with decimal commas; if it has two, give --delimiter comma");
            return ';';
        }

        List<SampleRow> Rows(char delimiter, ReadOnlySpan<byte> text) =>
            SampleRow.Read(text, delimiter, skipLines, JudgedRows, gaps);

        // Dates in words hold spaces, but their header does not.
        if (common.AsSpan().ContainsAny(";|") || (common.Contains('\t') && HasEvenWidth(Rows('\t', sample)))
            || (common == ", " && FitsHeader(Rows(',', sample)) && !FitsHeader(Rows(CellSplitter.Spaces, sample))))
        {
            common = common.TrimEnd(CellSplitter.Spaces);
        }
        else if (common.Contains('\t') && common.Contains(CellSplitter.Spaces)
            && HasEvenWidth(Rows(CellSplitter.Spaces, sample)))
        {
            // Tabs and spaces are mixed to line the columns up.
            common = common.TrimStart('\t');
        }

        if (common.Length < 2)
        {
            return common is [var only] ? only : ',';
        }

        var (best, bestScore) = (common[0], 0.0);
        foreach (char candidate in common)
        {
            double score = Score(Rows(candidate, sample));
            (best, bestScore) = score > bestScore ? (candidate, score) : (best, bestScore);
        }

        return best;
    }

    /// <summary>The candidates in at least half of the later lines.</summary>
    private static string CommonCandidates(ReadOnlySpan<byte> sample, int skipLines)
    {
        var lines = new LineReader(new TextWindow(sample), delimiter: null);
        var chunk = new TableChunk();
        lines.SkipTo(skipLines + 1L);
        lines.Read(chunk, SearchedRows);
        chunk.KeepRows(static (rows, row) => rows.Count < FewestRowsWithComments
            || !LineMarks.IsComment(rows.Bytes(rows.Rows[row])));
        ReadOnlySpan<Row> later = chunk.Rows[(chunk.Count / 2)..];
        var common = new StringBuilder();
        foreach (char candidate in Candidates)
        {
            int holding = 0;
            foreach (Row row in later)
            {
                holding += chunk.Bytes(row).Trim((byte)' ').Contains((byte)candidate) ? 1 : 0;
            }

            if (holding > 0 && 2 * holding >= later.Length)
            {
                common.Append(candidate);
            }
        }

        return common.ToString();
    }

    /// <summary>One name, above rows that are each one number.</summary>
    private static bool IsOneColumn(ReadOnlySpan<byte> sample, int skipLines, Gaps gaps) =>
        SampleRow.Read(sample, ',', skipLines, mostRows: 1, gaps) is [{ Count: 1, Texts: 1, IsComment: false }]
        && SampleRow.Read(sample, ';', skipLines, JudgedRows, gaps).Skip(1).All(row => row is { Count: 1, Texts: 0 });

    private static bool HasEvenWidth(List<SampleRow> rows) =>
        rows.Skip(rows.Count / 2).All(row => row.Count == rows[^1].Count);

    private static bool FitsHeader(List<SampleRow> rows) =>
        rows.Exists(row => row.Numbers == 0 && row.Count == rows[^1].Count) && rows[^1].Numbers > 0;

    /// <summary>
    /// Over the later rows, the cells that are no text, each weighted by the share of such cells in its row.
    /// </summary>
    private static double Score(List<SampleRow> rows) =>
        rows.Skip(rows.Count / 2).Where(row => row.Count > 1)
            .Sum(row => Math.Pow(row.Count - row.Texts, 2) / row.Count);
}
