using GrassFusion.Formats.Tables;

namespace GrassFusion.Formats.Delimited;

/// <summary>Finds the header among a file's first rows: the row that has words where the rows below have numbers.</summary>
internal sealed class HeaderDetector(List<SampleRow> rows, char delimiter, TableOptions options, Notes notes)
{
    private const int NoRow = -1;

    private readonly TableBody _body = new(rows);

    public static TableHead Detect(List<SampleRow> sample, char delimiter, TableOptions options, Notes notes)
    {
        List<SampleRow> rows = sample.FindAll(row => !row.IsRuling);
        var detector = rows.Count > 0 ? new HeaderDetector(rows, delimiter, options, notes) : throw new TableException("the table is empty");
        return options.Transpose ? detector.WholeGrid() : detector.Detect();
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
        int header = options.Header == false ? NoRow : FindWords(top, firstData == NoRow ? rows.Count : firstData);
        if (header != NoRow)
        {
            return WithHeader(header);
        }

        int start = mayHaveTitle ? Math.Max(top, rows.FindIndex(top, row => row.Numbers > 0 && _body.IsWideEnough(row))) : top;
        header = options.Header switch { true => start, false => NoRow, null => FindOtherHeader(start) };
        return header == NoRow ? WithoutHeader(start) : WithHeader(header);
    }

    /// <summary>Of the rows of words above the data, the first of the fullest. A blank line parts a title from the header.</summary>
    private int FindWords(int from, int to)
    {
        int best = NoRow;
        for (int i = from; i < to; i++)
        {
            if (rows[i].IsComment || !_body.IsWords(rows[i]))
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

    private int FindOtherHeader(int start)
    {
        if (start + 1 < rows.Count && NumberedHeader.Is(rows[start], rows[(start + 1)..], _body))
        {
            notes.Add($"line {rows[start].Line} is taken for a header, although its names are numbers (see --header)");
            return start;
        }

        // NumPy and many instruments write the header as the last comment.
        bool isComment = start > 0 && rows[start - 1] is { IsComment: true } comment
            && _body.Width > 1 && Names(comment).Length == _body.Width && 2 * comment.Texts > _body.Width;
        return isComment ? start - 1 : NoRow;
    }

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
        if (below + 1 < rows.Count && rows[below] is { Numbers: 0, IsComment: false } second && (_body.IsWords(second) || _body.IsDashes(second)))
        {
            notes.Add($"line {second.Line} has no numbers and is taken for a second line of the header, such as units");
            firstLine = rows[++below].Line;
        }

        string[] names = Names(rows[header]);
        if (_body.Width > names.Length && _body.Rows.TrueForAll(row => row.UsedCount > names.Length))
        {
            throw new TableException($"the header has {names.Length:N0} names, but line {_body.Rows[0].Line} and most others have {_body.Width:N0} cells; "
                + "give --delimiter, --skip-lines or --header no");
        }

        int named = Array.FindLastIndex(names, name => name.Length > 0) + 1;
        return new TableHead(names, HasHeader: true, firstLine, EndEarly(rows[below..].FindAll(row => row.HasContent), named) ? 1 : named);
    }

    private void NoteTitle(int start)
    {
        if (rows[..start].Find(row => row.HasContent) is { } title)
        {
            notes.Add($"the table starts on line {rows[start].Line}; what stands above it from line {title.Line} is taken for a title (see --skip-lines)");
        }
    }

    /// <summary>Some programs leave out the empty cells at the end of every row. Elsewhere a short row is a damaged one.</summary>
    private bool EndEarly(List<SampleRow> data, int columns)
    {
        List<SampleRow> shortRows = data.FindAll(row => row.Count < columns);
        bool endEarly = delimiter != CellSplitter.Spaces && shortRows.Count > 1 && data.TrueForAll(row => row.UsedCount == row.Count);
        if (endEarly)
        {
            notes.Add($"line {shortRows[0].Line} and others end early; their last cells are taken for gaps");
        }

        return endEarly;
    }

    private string[] Names(SampleRow header)
    {
        var names = new List<string>(header.Count);
        for (int column = 0; column < header.Count; column++)
        {
            names.Add(header.Text(column));
        }

        // A comment's mark is no part of the first name. Alone between other delimiters, it names a column of row numbers.
        string first = header.IsComment ? names[0].TrimStart('#', '%', '/', ' ') : "";
        if (first.Length > 0)
        {
            names[0] = first;
        }
        else if (header.IsComment && delimiter == CellSplitter.Spaces)
        {
            names.RemoveAt(0);
        }

        // R writes no name above its row names.
        if (names.Count == _body.Width - 1 && !header.IsComment && _body.Rows.Exists(row => row.UsedCount == _body.Width))
        {
            names.Insert(0, "");
        }

        return [.. names];
    }
}
