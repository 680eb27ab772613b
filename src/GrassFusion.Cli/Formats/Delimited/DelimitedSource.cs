using GrassFusion.Cli.Formats.Tables;
using GrassFusion.Shared.Numbers;

namespace GrassFusion.Cli.Formats.Delimited;

/// <summary>Delimited text in any of its dialects.</summary>
internal sealed class DelimitedSource : LineSource
{
    // Room for a long preamble above the header, and enough rows below it to tell columns of numbers.
    private const int HeadRows = 200;

    private readonly char _delimiter;
    private readonly int _fewestCells;
    private readonly RepeatedHeads? _repeats;

    private DelimitedSource(LineReader lines, char delimiter, TableHead head, RepeatedHeads? repeats, Notes notes)
        : base(lines, notes)
    {
        Columns = LoggerColumns.Of(head);
        HasNames = head.HasHeader;
        Delimiter = _delimiter = delimiter;
        (_fewestCells, _repeats) = (head.FewestCells, repeats);
    }

    /// <summary>Finds the dialect and the header in the window's sample, and starts below them.</summary>
    public static DelimitedSource Open(TextWindow window, TableOptions options, Notes notes)
    {
        var gaps = Gaps.OfAnyColumn(options.Missing);
        ReadOnlySpan<byte> sample = window.WholeLines;
        char? declared = DelimiterDetector.Declared(sample);
        int skipped = options.SkipLines ?? (declared is null ? 0 : 1);
        char delimiter = options.Delimiter ?? declared ?? DelimiterDetector.Detect(sample, skipped, gaps, notes);

        List<SampleRow> rows = SampleRow.Read(sample, delimiter, skipped, HeadRows, gaps);
        TableHead head = HeaderDetector.Detect(rows, delimiter, options, notes);
        CheckWidth(head.Names.Length);
        bool isSeries = head.Names.Length == 1 && !IsDoubleSpaced(rows);
        var lines = new LineReader(window, delimiter) { KeepsBlankLines = isSeries };

        // A series with gaps among its values may begin with one.
        bool mayStartBlank = isSeries && head.FirstLine == rows[0].Line && rows[^1].Line - rows[0].Line >= rows.Count;
        lines.SkipTo(mayStartBlank ? skipped + 1 : head.FirstLine);
        RepeatedHeads? repeats = head.HasHeader ? new(head, rows, delimiter, gaps, notes) : null;
        return new DelimitedSource(lines, delimiter, head, repeats, notes);
    }

    public override bool Read(TableChunk chunk, int mostRows)
    {
        bool hasLines = base.Read(chunk, mostRows);
        if (_repeats is not null)
        {
            chunk.KeepRows(_repeats.Keep);
        }

        return hasLines;
    }

    /// <summary>Text that had its line endings converted twice has a blank line after every row.</summary>
    private static bool IsDoubleSpaced(List<SampleRow> rows) =>
        rows.Count > 2 && rows.Skip(1).Zip(rows).All(pair => pair.First.Line == pair.Second.LastLine + 2);

    protected override void SplitLines(TableChunk chunk) => chunk.KeepRows(SplitRow);

    /// <summary>False for a line that is no record.</summary>
    private bool SplitRow(TableChunk chunk, int index)
    {
        ref Row row = ref chunk.Rows[index];
        ReadOnlySpan<byte> text = chunk.Bytes(row);
        if (LineMarks.IsRuling(text))
        {
            return false;
        }

        bool isMarked = LineMarks.IsComment(text);
        Span<Cell> cells = chunk.Cells(index);
        int count = CellSplitter.Split(chunk.Text.Bytes, row, _delimiter, cells, out bool overflows);
        cells[Math.Min(count, cells.Length)..].Clear();
        bool fits = !overflows && Math.Max(count, 1) >= _fewestCells;

        // A line that starts like a comment but has the table's cells is a record, such as one with the id #12.
        if (isMarked && (!fits || count == 1))
        {
            return false;
        }

        if (!fits || row.Problem is not null)
        {
            if (!text.ContainsAnyExcept((byte)_delimiter, (byte)' ', (byte)'\t'))
            {
                return false;
            }

            // Which cell belongs to which column is unknown, but for the first: often the id, which helps to find the
            // row.
            row.Problem ??=
                $"it has {count:N0} {(count == 1 ? "cell" : "cells")} where the table has {cells.Length:N0}";
            cells[1..].Clear();
        }

        return true;
    }
}
