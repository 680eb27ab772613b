using System.Text;
using GrassFusion.Cli.Formats.Tables;
using GrassFusion.Shared.Text;

namespace GrassFusion.Cli.Formats.Arff;

/// <summary>
/// Weka's format: a list of attributes, then dense or sparse rows. Only numeric attributes may be features.
/// </summary>
internal sealed class ArffSource : LineSource
{
    // What a sparse row means by leaving an attribute out: 0, or the first of its nominal values.
    private readonly List<string> _omitted = [];

    public ArffSource(TextWindow window, Notes notes)
        : this(new LineReader(window, delimiter: null), notes)
    {
    }

    private ArffSource(LineReader lines, Notes notes)
        : base(lines, notes)
    {
        var (columns, chunk) = (new List<SourceColumn>(), new TableChunk());
        long headerBytes = 0;
        for (chunk.Clear(0); lines.Read(chunk, mostRows: 1); chunk.Clear(0))
        {
            TextEncodings.RecodeInvalidRows(chunk);
            var (text, line) = (new ArffText(chunk, chunk.Rows[0]), chunk.Rows[0].Line);
            if ((headerBytes += chunk.Rows[0].Length) > TableLimits.LongestHeader)
            {
                throw new TableException(
                    $"the ARFF header is longer than {TableLimits.LongestHeader >> 20} MiB, which is the limit");
            }

            switch (text.IsAtEnd ? "" : chunk.String(text.Word()).ToLowerInvariant())
            {
                case "@data" when columns.Count > 0:
                    Columns = columns;
                    return;
                case "@attribute":
                    columns.Add(ReadAttribute(ref text, chunk, line));
                    CheckWidth(columns.Count);
                    break;
                case not ("" or "@relation" or "@inputs" or "@input" or "@outputs" or "@output"):
                    throw new TableException($"line {line:N0} stands in the ARFF header, and is no @attribute");
            }
        }

        throw new TableException("the ARFF file has no @data line");
    }

    public static bool IsArff(ReadOnlySpan<byte> start)
    {
        ReadOnlySpan<byte> blanks = " \t\r\n"u8, mark = "@relation"u8, text = start.TrimStart(blanks);
        while (text is [(byte)'%', ..] && text.IndexOfAny((byte)'\n', (byte)'\r') is >= 0 and var end)
        {
            text = text[end..].TrimStart(blanks);
        }

        return text.Length > mark.Length && Ascii.EqualsIgnoreCase(text[..mark.Length], mark)
            && blanks.Contains(text[mark.Length]);
    }

    protected override void SplitLines(TableChunk chunk) => chunk.KeepRows(SplitRow);

    private static string? SplitDense(ref ArffText text, Span<Cell> cells)
    {
        int count = 0;

        // A row may end with its weight in braces.
        for (; !text.IsAtEnd && !text.Take('{'); count++)
        {
            Cell cell = text.Take('}') ? default : text.Word();
            text.Take(',');
            if (count < cells.Length)
            {
                cells[count] = cell;
            }
        }

        return count == cells.Length ? null : $"it has {count:N0} values where the header has {cells.Length:N0}";
    }

    private SourceColumn ReadAttribute(ref ArffText text, TableChunk chunk, long line)
    {
        string name = chunk.String(text.Word());
        bool isNominal = text.Take('{');
        string word = chunk.String(text.Word());
        ColumnKind? kind = isNominal ? ColumnKind.Text : word.Split('[')[0].ToLowerInvariant() switch
        {
            "numeric" or "real" or "integer" => null,
            "string" => ColumnKind.Text,
            "date" => ColumnKind.Date,
            _ => throw new TableException($"line {line:N0}: attribute {UserText.Quote(name)} has the type "
                + $"{UserText.Quote(word)}; numeric, nominal, string and date attributes are read"),
        };
        _omitted.Add(isNominal ? word : kind is null ? "0" : "");
        return new SourceColumn(name, kind);
    }

    private bool SplitRow(TableChunk chunk, int index)
    {
        var text = new ArffText(chunk, chunk.Rows[index]);
        if (text.IsAtEnd)
        {
            return false;
        }

        Span<Cell> cells = chunk.Cells(index);
        string? problem = text.Take('{') ? SplitSparse(ref text, chunk, cells) : SplitDense(ref text, cells);
        if ((chunk.Rows[index].Problem = text.HasOpenQuote ? "a quote is never closed" : problem) is not null)
        {
            cells.Clear();
        }

        return true;
    }

    private string? SplitSparse(ref ArffText text, TableChunk chunk, Span<Cell> cells)
    {
        for (int column = 0; column < cells.Length; column++)
        {
            cells[column] = chunk.Store(_omitted[column]);
        }

        for (; !text.Take('}'); text.Take(','))
        {
            Cell place = text.Word();
            if (!int.TryParse(chunk.Bytes(place), out int column) || (uint)column >= cells.Length)
            {
                return place.IsEmpty && text.IsAtEnd
                    ? "a brace is never closed"
                    : $"{UserText.Quote(chunk.String(place))} is not the number of an attribute";
            }

            cells[column] = text.Word();
        }

        return null;
    }
}
