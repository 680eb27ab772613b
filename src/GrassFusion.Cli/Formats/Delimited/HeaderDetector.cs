using GrassFusion.Cli.Formats.Tables;

namespace GrassFusion.Cli.Formats.Delimited;

/// <summary>
/// Finds the header among a file's first rows: the row that has words where the rows below have numbers.
/// </summary>
internal sealed class HeaderDetector(List<SampleRow> rows, char delimiter, TableOptions options, Notes notes)
{
    private const int NoRow = -1;

    private readonly TableBody _body = new(rows);

    public static TableHead Detect(List<SampleRow> sample, char delimiter, TableOptions options, Notes notes)
    {
        List<SampleRow> rows = sample.FindAll(row => row is { IsRuling: false, Count: > 0 });
        rows = options.Transpose ? rows : rows[..FirstPartLength(rows)];
        var detector = rows.Count > 0
            ? new HeaderDetector(rows, delimiter, options, notes)
            : throw TableException.Empty("the table is empty");
        return options.Transpose ? detector.WholeGrid() : detector.Detect();
    }

    /// <summary>Joined files may differ in width, so only the rows above a second header are judged.</summary>
    private static int FirstPartLength(List<SampleRow> rows)
    {
        for (int i = 1, header = NoRow; i < rows.Count; i++)
        {
            header = header == NoRow && rows[i - 1] is { Numbers: 0, Texts: > 1, IsComment: false } ? i - 1 : header;
            if (header != NoRow && rows[i] is { Numbers: 0, IsComment: false } && rows[i].Count != rows[header].Count
                && rows[header..i].Exists(row => row is { Numbers: > 0, IsComment: false })
                && 2 * rows[i].Names(',').Intersect(rows[header].Names(',')).Count() > rows[i].Count)
            {
                return i;
            }
        }

        return rows.Count;
    }

    private static string[] Nameless(int columns) => [.. Enumerable.Repeat("", columns)];

    /// <summary>A table that will be transposed shows its header only afterwards.</summary>
    private TableHead WholeGrid()
    {
        SampleRow first = rows.Find(row => row.Count == _body.Width && !row.IsComment) ?? rows[0];
        return new TableHead(Nameless(_body.Width), HasHeader: false, first.Line, _body.Width);
    }

    private TableHead Detect()
    {
        // Once the user has said where the table starts, nothing more is a title.
        bool mayHaveTitle = options.SkipLines is null;
        int top = mayHaveTitle ? Math.Max(0, rows.FindIndex(row => row.HasContent)) : 0;
        int firstData = mayHaveTitle ? rows.FindIndex(top, _body.IsData) : 1;
        int header = options.Header == false ? NoRow
            : mayHaveTitle && top + 1 < rows.Count && LoggerColumns.IsCampbellTitle(rows[top]) ? top + 1
            : FindWords(top, firstData == NoRow ? rows.Count : firstData);
        if (header != NoRow)
        {
            return WithHeader(AboveUnits(header));
        }

        int start = mayHaveTitle
            ? Math.Max(top, rows.FindIndex(top, row => row.Numbers > 0 && _body.IsWideEnough(row)))
            : top;
        header = options.Header switch { true => start, false => NoRow, null => FindOtherHeader(start) };
        return header == NoRow ? WithoutHeader(start) : WithHeader(AboveUnits(header));
    }

    /// <summary>
    /// Of the rows of words above the data, the first of the fullest. A blank line parts a title from the header.
    /// </summary>
    private int FindWords(int from, int to)
    {
        int best = NoRow;
        for (int i = from; i < to; i++)
        {
            if (rows[i].IsComment || !_body.IsWords(rows[i]) || (best != NoRow && IsUnitsBelow(best, i)))
            {
                continue;
            }

            int gain = best == NoRow ? 1 : _body.Fit(rows[i]) - _body.Fit(rows[best]);
            if (gain > 0 || (gain == 0 && rows[i].Line > rows[i - 1].Line + 1 && _body.NumericColumns > 0))
            {
                best = i;
            }
        }

        return best;
    }

    private bool IsUnitsBelow(int header, int row) =>
        rows[row].Line == rows[row - 1].LastLine + 1 && Names(rows[header]).Length == Names(rows[row]).Length
        && rows[header].Filled >= rows[row].Filled && UnitsRow.Is(rows[row]);

    /// <summary>What was taken for the header may be the units of one that stands behind a comment's mark.</summary>
    private int AboveUnits(int header) =>
        header > 0 && IsCommentedHeader(rows[header - 1]) && IsUnitsBelow(header - 1, header)
            ? AboveUnits(header - 1)
            : header;

    private bool IsCommentedHeader(SampleRow row) =>
        row.IsComment && _body.Width > 1 && Names(row).Length == _body.Width && 2 * row.Texts > _body.Width;

    private int FindOtherHeader(int start)
    {
        if (start + 1 < rows.Count && NumberedHeader.Is(rows[start], rows[(start + 1)..], _body))
        {
            notes.Add($"line {rows[start].Line} is taken for a header, although its names are numbers (see --header)");
            return start;
        }

        // NumPy and many instruments write the header as the last comment that has words.
        int last = rows[..start].FindLastIndex(row => !row.IsComment || row.Names(delimiter).Exists(HasLetter));
        return last != NoRow && IsCommentedHeader(rows[last]) ? last : NoRow;
    }

    private static bool HasLetter(string text) => text.Any(char.IsLetter);

    private TableHead WithoutHeader(int start)
    {
        NoteTitle(start);

        // Rows of empty cells at the very top are records with no values.
        start = rows[..start].TrueForAll(row => row.UsedCount == 0) ? 0 : start;
        List<SampleRow> data = rows[start..].FindAll(row => row.HasContent);
        return EndEarly(data, _body.Width)
            ? new TableHead(Nameless(data.Max(row => row.Count)), HasHeader: false, rows[start].Line, FewestCells: 1)
            : new TableHead(Nameless(_body.Width), HasHeader: false, rows[start].Line, _body.Width);
    }

    private TableHead WithHeader(int header)
    {
        NoteTitle(header);
        long firstLine = rows[header].LastLine + 1;
        int below = header + 1;
        for (; below + 1 < rows.Count && IsPartOfHeader(rows[below], isFirst: below == header + 1); below++)
        {
            firstLine = rows[below + 1].Line;
        }

        if (below > header + 1)
        {
            notes.Add(below == header + 2
                ? $"line {rows[header + 1].Line} is taken for a second line of the header, such as units"
                : $"lines {rows[header + 1].Line} to {rows[below - 1].Line} are taken for the header's units");
        }

        string[] names = Names(rows[header]);
        if (_body.Width > names.Length && _body.Rows.TrueForAll(row => row.UsedCount > names.Length))
        {
            throw new TableException($"the header has {names.Length:N0} names, "
                + $"but line {_body.Rows[0].Line} and most others have {_body.Width:N0} cells; "
                + "give --delimiter, --skip-lines or --header no");
        }

        int named = Array.FindLastIndex(names, name => name.Length > 0) + 1;
        int fewestCells = EndEarly(rows[below..].FindAll(row => row.HasContent), named) ? 1 : named;
        return new TableHead(names, HasHeader: true, firstLine, fewestCells)
        {
            Titles = rows[..header],
            UnitRows = below - header - 1,
        };
    }

    private bool IsPartOfHeader(SampleRow row, bool isFirst) =>
        (isFirst && row is { Numbers: 0, IsComment: false } && (_body.IsWords(row) || _body.IsDashes(row)))
        || (_body.IsWideEnough(row) && (row.IsComment ? row.Numbers == 0 : _body.Words(row) > row.Numbers)
            && UnitsRow.Is(row));

    private void NoteTitle(int start)
    {
        if (rows[..start].Find(row => row.HasContent) is { } title)
        {
            notes.Add($"the table starts on line {rows[start].Line}; "
                + $"what stands above it from line {title.Line} is taken for a title (see --skip-lines)");
        }
    }

    /// <summary>
    /// Some programs leave out the empty cells at the end of every row. Elsewhere a short row is a damaged one.
    /// </summary>
    private bool EndEarly(List<SampleRow> data, int columns)
    {
        List<SampleRow> shortRows = data.FindAll(row => row.Count < columns);
        bool endEarly = delimiter != CellSplitter.Spaces && shortRows.Count > 1
            && data.TrueForAll(row => row.UsedCount == row.Count);
        if (endEarly)
        {
            notes.Add($"line {shortRows[0].Line} and others end early; their last cells are taken for gaps");
        }

        return endEarly;
    }

    private string[] Names(SampleRow header)
    {
        List<string> names = header.Names(delimiter);

        // R writes no name above its row names.
        if (names.Count == _body.Width - 1 && !header.IsComment
            && _body.Rows.Exists(row => row.UsedCount == _body.Width))
        {
            names.Insert(0, "");
        }

        return [.. names];
    }
}
