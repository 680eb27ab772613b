namespace GrassFusion.Cli.Formats.Delimited;

/// <summary>
/// What a file's later sample rows, which are surely data, have in common. The rows above them are judged against it.
/// </summary>
internal sealed class TableBody
{
    private readonly bool[] _holdsNumbers;

    // A spreadsheet pads every row with the empty cells of columns that once held something.
    private readonly int _usedWidth;

    public TableBody(List<SampleRow> sample)
    {
        List<SampleRow> numeric = sample.FindAll(row => row.Numbers > 0 && !row.IsComment);
        numeric = numeric.Count > 0 ? numeric : sample;
        Rows = numeric[(numeric.Count / 2)..];
        Width = UsualWidth(Rows);
        _usedWidth = Math.Min(Width, Rows.Max(row => row.UsedCount));
        _holdsNumbers = new bool[Width];
        for (int column = 0; column < Width; column++)
        {
            int lead = 0;
            foreach (SampleRow row in Rows)
            {
                lead += row.IsNumber(column) ? 1 : row.IsText(column) ? -1 : 0;
            }

            _holdsNumbers[column] = lead >= 0;
            NumericColumns += lead >= 0 ? 1 : 0;
        }
    }

    public List<SampleRow> Rows { get; }

    /// <summary>The cells that most rows have.</summary>
    public int Width { get; }

    /// <summary>The columns with no more text than numbers.</summary>
    public int NumericColumns { get; }

    public bool IsWideEnough(SampleRow row) => 2 * row.Count > Width;

    /// <summary>A title may hold one number, so a row needs two where the table has them.</summary>
    public bool IsData(SampleRow row) =>
        !row.IsComment && IsWideEnough(row) && row.Numbers >= Math.Clamp(NumericColumns, 1, 2) && Words(row) == 0;

    /// <summary>Whether the row could be a header. A name may also be spelled like a gap, as sodium's is.</summary>
    public bool IsWords(SampleRow row) =>
        2 * Words(row) > NumericColumns
        || (row.Numbers == 0 && 2 * row.Filled > _usedWidth
            && (Words(row) > 0 || (NumericColumns == 0 && row.Texts > 0)));

    /// <summary>
    /// Units of features that have none. A record would have its id or date, or spell its gaps as the others do.
    /// </summary>
    public bool IsDashes(SampleRow row) =>
        row is { Texts: 0, UsedCount: > 0 } && row.Text(row.UsedCount - 1) == "-"
            && (NumericColumns < Width || Rows.TrueForAll(other => other.Filled == other.Numbers));

    /// <summary>The row's cells of text in columns of numbers.</summary>
    public int Words(SampleRow row)
    {
        int words = 0;
        for (int column = 0; column < Width && row.Texts > 0; column++)
        {
            words += _holdsNumbers[column] && row.IsText(column) ? 1 : 0;
        }

        return words;
    }

    /// <summary>
    /// How well the row would do as a header: its names, less the cells that it has too many or too few.
    /// </summary>
    public int Fit(SampleRow row) => Math.Min(row.Texts, Width) - Math.Abs(row.Count - Width);

    private static int UsualWidth(List<SampleRow> rows)
    {
        var (usual, most) = (0, 0);
        foreach (SampleRow row in rows)
        {
            int alike = rows.FindAll(other => other.Count == row.Count).Count;
            if (alike > most || (alike == most && row.Count > usual))
            {
                (usual, most) = (row.Count, alike);
            }
        }

        return usual;
    }
}
