using System.Text;
using GrassFusion.Cli.Formats.Columns;
using GrassFusion.Cli.Formats.Tables;

namespace GrassFusion.Cli.Formats.Json;

/// <summary>
/// Reads JSON to find every key that its records use, their usual order, and the usual length of their arrays.
/// </summary>
internal sealed class JsonKeySurvey : IJsonCellSink
{
    // Any number that keeps the chunk small would do.
    private const int ChunkRows = 1024;

    // A lone object with more keys than this is more likely a table by columns, as pandas writes it.
    private const int ManyKeys = 50;

    private readonly JsonKeys _found = new();
    private readonly KeyOrderFinder _order = new();
    private readonly Dictionary<int, long> _recordsOfLength = [];
    private readonly HashSet<int> _filled = [];
    private readonly HashSet<string> _parents = [];
    private long _records;
    private string? _firstProblem;
    private int _previous;
    private int _length;

    /// <summary>Consumes the text.</summary>
    public static JsonKeys Of(IRowReader lines, Notes notes)
    {
        var (survey, chunk) = (new JsonKeySurvey(), new TableChunk());
        for (chunk.Clear(0); lines.Read(chunk, ChunkRows); chunk.Clear(0))
        {
            TextEncodings.RecodeInvalidRows(chunk);
            for (int row = 0; row < chunk.Count; row++)
            {
                survey.Add(chunk, row);
            }
        }

        if (survey._records == 1 && survey._found.Count > ManyKeys && survey._found.HasNames)
        {
            notes.Add("the JSON holds one record; if it holds a table's columns, write it as an array of records");
        }

        return survey._found.Count > 0
            ? survey.InUsualOrder()
            : throw new TableException(survey._firstProblem ?? "no record has a value");
    }

    void IJsonCellSink.Member(ReadOnlySpan<byte> key, bool inValues, Cell cell)
    {
        int column = _found.Find(key, inValues, _previous);
        column = column == Column.None ? _found.Add(Encoding.UTF8.GetString(key), inValues) : column;
        Visit(column);
        if (!cell.IsEmpty)
        {
            _filled.Add(column);
        }
    }

    void IJsonCellSink.Parent(ReadOnlySpan<byte> key)
    {
        if (_parents.Count < TableLimits.MostNames)
        {
            _parents.Add(Encoding.UTF8.GetString(key));
        }
    }

    void IJsonCellSink.Item(int index, Cell cell)
    {
        if (index == _found.Items.Count)
        {
            _found.Items.Add(_found.Add($"x{index + 1}", inValues: true));
        }

        _length++;
        Visit(_found.Items[index]);
    }

    private void Add(TableChunk chunk, int row)
    {
        var (keys, items) = (_found.Count, _found.Items.Count);
        (_previous, _length) = (KeyOrderFinder.None, 0);
        _records++;
        if ((chunk.Rows[row].Problem ?? JsonLine.Walk(chunk, row, this)) is { } problem)
        {
            // A damaged line must not add columns.
            _firstProblem ??= $"line {chunk.Rows[row].Line:N0}: {problem}";
            _filled.ExceptWith(Enumerable.Range(keys, _found.Count - keys));
            _found.Truncate(keys);
            _found.Items.RemoveRange(items, _found.Items.Count - items);
        }
        else if (_length > 0)
        {
            _recordsOfLength[_length] = _recordsOfLength.GetValueOrDefault(_length) + 1;
        }
    }

    private void Visit(int column)
    {
        _order.Add(_previous, column);
        _previous = column;
    }

    /// <summary>A null in place of a nested object or array is a gap in each of its members, and no column.</summary>
    private IEnumerable<int> NullParents()
    {
        IEnumerable<int> empty = Enumerable.Range(0, _found.Count).Except(_filled).Except(_found.Items);
        return empty.Where(key => _parents.Contains(_found[key].Name));
    }

    /// <summary>
    /// Records that leave out their gaps still agree on one order of keys. Places past the usual length get no column.
    /// </summary>
    private JsonKeys InUsualOrder()
    {
        var ordered = new JsonKeys();
        int[] places = new int[_found.Count];
        int length = Math.Min(
            _found.Items.Count, _recordsOfLength.DefaultIfEmpty().MaxBy(records => records.Value).Key);
        foreach (int column in _order.Find(_found.Count).Except(_found.Items[length..]).Except(NullParents()))
        {
            places[column] = ordered.Add(_found[column].Name, _found[column].InValues);
        }

        ordered.Items.AddRange(_found.Items[..length].Select(column => places[column]));
        return ordered;
    }
}
