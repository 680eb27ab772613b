using System.Text.Unicode;
using GrassFusion.Cli.Formats.Delimited;
using GrassFusion.Cli.Formats.Tables;
using GrassFusion.Formats.Messages;
using GrassFusion.Shared.Numbers;
using GrassFusion.Shared.Text;

namespace GrassFusion.Cli.Formats.Requests;

/// <summary>
/// Turns the rows of a CSV text into flat JSON records. A request can be a single row, which says too little for the
/// table reader to tell what its columns hold, so that is left to the model as it is for JSON.
/// </summary>
internal sealed class CsvRecordList
{
    private readonly TableChunk _rows = new();
    private readonly ByteBuffer _json = new();
    private readonly char _delimiter;
    private Cell[] _cells = [];
    private byte[][]? _keys;

    /// <summary>The header decides, since names seldom hold a delimiter and numbers may hold commas.</summary>
    private CsvRecordList(ReadOnlySpan<byte> text)
    {
        var header = text.TrimStart("\r\n"u8);
        header = header.IndexOfAny("\r\n"u8) is >= 0 and var end ? header[..end] : header;
        _delimiter = ',';
        foreach (var candidate in ";\t|")
        {
            _delimiter = header.Count((byte)candidate) > header.Count((byte)_delimiter) ? candidate : _delimiter;
        }
    }

    /// <param name="text">UTF-8, with a header.</param>
    /// <param name="mostRecords">The most rows.</param>
    /// <param name="grown">Told the size of each record, which repeats the header. It throws to stop the work.</param>
    /// <exception cref="TooManyRecordsException">There are more than <paramref name="mostRecords"/>.</exception>
    /// <exception cref="InvalidDataException">The text is no such table.</exception>
    public static RecordList Split(ReadOnlySpan<byte> text, int mostRecords, Action<int> grown)
    {
        if (!Utf8.IsValid(text))
        {
            throw new InvalidDataException("The CSV text is not UTF-8.");
        }

        text = text.StartsWith(JsonPayload.ByteOrderMark) ? text[JsonPayload.ByteOrderMark.Length..] : text;
        var (table, list) = (new CsvRecordList(text), new RecordList(ListShape.Array, mostRecords));
        try
        {
            table.Convert(new LineReader(new TextWindow(text), table._delimiter), list, grown);
        }
        catch (TableException error)
        {
            throw new InvalidDataException($"The CSV text cannot be read: {error.Message}.", error);
        }

        return list;
    }

    private void Convert(LineReader lines, RecordList list, Action<int> grown)
    {
        for (; lines.Read(_rows, mostRows: 1); _rows.Clear(0))
        {
            var row = _rows.Rows[0];
            if (_keys is null)
            {
                _keys = ReadHeader(row);
            }
            else if ((row.Problem ?? WriteRecord(row, _keys)) is { } problem)
            {
                list.AddUnreadable($"Line {row.Line} cannot be read: {problem}.");
            }
            else
            {
                grown(_json.Length);
                list.Add(_json.Written);
            }
        }
    }

    private byte[][] ReadHeader(Row row)
    {
        var cells = new Cell[Math.Min(_rows.Bytes(row).Count((byte)_delimiter) + 1, TableLimits.MostNames)];
        var count = CellSplitter.Split(_rows.Text.Bytes, row, _delimiter, cells, out _);
        _cells = count <= cells.Length
            ? cells[..count]
            : throw new TableException($"it has more than {TableLimits.MostNames} columns");

        // Names such as 0, 1 and 2 are common enough, but a fraction is a reading.
        return _cells.Any(cell => PlainNumber.TryParse(_rows.Bytes(cell), out var number) && !double.IsInteger(number))
            ? throw new TableException("its first line must name the columns")
            : Array.ConvertAll(_cells, cell => JsonText.Key(_rows.String(cell)));
    }

    /// <summary>Returns what is wrong with the row, or null.</summary>
    private string? WriteRecord(Row row, byte[][] keys)
    {
        var count = CellSplitter.Split(_rows.Text.Bytes, row, _delimiter, _cells, out var overflows);
        if (count < keys.Length || overflows)
        {
            return $"it has {count} cells, and the header has {keys.Length}";
        }

        _json.Length = 0;
        for (var column = 0; column < keys.Length; column++)
        {
            _json.Append(keys[column]);
            AppendCell(_cells[column]);
        }

        _json.CloseObject(0);
        return null;
    }

    private void AppendCell(Cell cell)
    {
        var start = _json.Length;
        _json.Append(cell.IsEmpty ? JsonText.Null : _rows.Bytes(cell));
        var written = _json.Written[start..];
        if (_delimiter == ';')
        {
            written.Replace((byte)',', (byte)'.');
        }

        if (!cell.IsEmpty && !PlainNumber.TryParse(written, out _))
        {
            _json.Length = start;
            _json.Append(JsonText.Quoted(_rows.String(cell)));
        }
    }
}
