using System.Text;
using GrassFusion.Cli.Formats.Tables;
using GrassFusion.Shared.Numbers;

namespace GrassFusion.Cli.Formats.Delimited;

/// <summary>One of a file's first rows, cut at a delimiter that may be the right one.</summary>
internal sealed class SampleRow
{
    private readonly byte[] _bytes;
    private readonly Cell[] _cells;
    private readonly bool[] _isText;

    // Each cell's number under either decimal mark, or NaN.
    private readonly double[] _values;

    private SampleRow(ReadOnlySpan<byte> text, long line, char delimiter, Gaps gaps)
    {
        Line = line;
        LastLine = line + LineReader.CountBreaks(text);
        IsComment = LineMarks.IsComment(text);
        IsRuling = LineMarks.IsRuling(text);
        _bytes = text.ToArray();
        _cells = Split(_bytes, delimiter);
        _values = new double[Count];
        _isText = new bool[Count];
        for (int i = 0; i < Count; i++)
        {
            ReadOnlySpan<byte> cell = _bytes.AsSpan(_cells[i].Start, _cells[i].Length);
            if (!PlainNumber.TryParse(cell, out _values[i]))
            {
                bool isGap = cell.IsEmpty || gaps.Contains(cell);
                _isText[i] = !isGap && !SpelledNumber.TryParseEither(cell, DecimalMark.Comma, out _values[i]);
                _values[i] = isGap || _isText[i] ? double.NaN : _values[i];
            }

            Texts += _isText[i] ? 1 : 0;
            Numbers += IsNumber(i) ? 1 : 0;
            Filled += cell.IsEmpty ? 0 : 1;
            UsedCount = cell.IsEmpty ? UsedCount : i + 1;
        }
    }

    public long Line { get; }

    /// <summary>Later than <see cref="Line"/> if a quoted cell holds a line break.</summary>
    public long LastLine { get; }

    public int Count => _cells.Length;

    /// <summary>The cells up to the last that is not empty.</summary>
    public int UsedCount { get; }

    /// <summary>The cells that are not empty.</summary>
    public int Filled { get; }

    public int Numbers { get; }

    public int Texts { get; }

    public bool IsComment { get; }

    public bool IsRuling { get; }

    /// <summary>Whether it is neither a comment nor all empty cells.</summary>
    public bool HasContent => !IsComment && UsedCount > 0;

    public static List<SampleRow> Read(ReadOnlySpan<byte> sample, char delimiter, int skipLines, int mostRows,
    Gaps gaps)
    {
        var lines = new LineReader(new TextWindow(sample), delimiter);
        var chunk = new TableChunk();
        lines.SkipTo(skipLines + 1L);
        lines.Read(chunk, mostRows);
        TextEncodings.RecodeInvalidRows(chunk);
        var rows = new List<SampleRow>();
        foreach (Row row in chunk.Rows)
        {
            rows.Add(new SampleRow(chunk.Bytes(row), row.Line, delimiter, gaps));
        }

        return rows;
    }

    public bool IsText(int column) => column < Count && _isText[column];

    public bool IsNumber(int column) => column < Count && !double.IsNaN(_values[column]);

    public string Text(int column) =>
        column < Count ? Encoding.UTF8.GetString(_bytes, _cells[column].Start, _cells[column].Length) : "";

    /// <summary>The cells as a header's names.</summary>
    public List<string> Names(char delimiter)
    {
        var names = new List<string>(Count);
        for (int column = 0; column < Count; column++)
        {
            names.Add(Text(column));
        }

        // A comment's mark is no part of the first name. Alone between other delimiters, it names a column of row
        // numbers.
        string first = IsComment ? names[0].TrimStart('#', '%', '/', ' ') : "";
        if (first.Length > 0)
        {
            names[0] = first;
        }
        else if (IsComment && delimiter == CellSplitter.Spaces)
        {
            names.RemoveAt(0);
        }

        return names;
    }

    /// <summary>The numbers alone, in order.</summary>
    public double[] GetNumbers()
    {
        double[] numbers = new double[Numbers];
        for (int column = 0, count = 0; column < Count; column++)
        {
            if (IsNumber(column))
            {
                numbers[count++] = _values[column];
            }
        }

        return numbers;
    }

    private static Cell[] Split(byte[] text, char delimiter)
    {
        // One column past the limit is enough to refuse the table.
        int most = 1 + text.AsSpan().Count((byte)delimiter)
            + (delimiter == CellSplitter.Spaces ? text.AsSpan().Count((byte)'\t') : 0);
        var cells = new Cell[Math.Min(most, TableLimits.MostColumns + 1)];
        int count = CellSplitter.Split(text, new Row(0, text.Length, Line: 0), delimiter, cells, out _);
        Array.Resize(ref cells, Math.Min(cells.Length, count));
        return cells;
    }
}
