using System.Text;
using GrassFusion.Formats.Columns;
using GrassFusion.Formats.Tables;

namespace GrassFusion.Formats.Json;

/// <summary>Reads JSON Lines to find every key that its records use, their usual order, and the usual length of their arrays.</summary>
internal sealed class JsonKeySurvey : IJsonCellSink
{
    // Any number that keeps the chunk small would do.
    private const int ChunkRows = 1024;

    private readonly JsonKeys _found = new();
    private readonly OrderFinder _order = new();
    private readonly Dictionary<int, long> _recordsOfLength = [];
    private string? _firstProblem;
    private int _previous;
    private int _length;

    /// <summary>Consumes the text.</summary>
    public static JsonKeys Of(TextWindow text)
    {
        var (survey, lines, chunk) = (new JsonKeySurvey(), new LineReader(text, delimiter: null), new TableChunk());
        for (chunk.Clear(0); lines.Read(chunk, ChunkRows); chunk.Clear(0))
        {
            TextEncodings.Mend(chunk);
            for (int row = 0; row < chunk.Count; row++)
            {
                survey.Add(chunk, row);
            }
        }

        return survey._found.Count > 0
            ? survey.InUsualOrder()
            : throw new TableException($"{survey._firstProblem ?? "no record has a value"}; JSON is read with one record on each line, as jq -c '.[]' writes it");
    }

    void IJsonCellSink.Member(ReadOnlySpan<byte> key, bool inValues, Cell cell)
    {
        int column = _found.Find(key, inValues, _previous);
        Visit(column == Column.None ? _found.Add(Encoding.UTF8.GetString(key), inValues) : column);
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
        (_previous, _length) = (OrderFinder.None, 0);
        if (JsonLine.Walk(chunk, row, this) is { } problem)
        {
            // A damaged line must not add columns.
            _firstProblem ??= $"line {chunk.Rows[row].Line:N0}: {problem}";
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

    /// <summary>Records that leave out their gaps still agree on one order of keys. Places past the usual length get no column.</summary>
    private JsonKeys InUsualOrder()
    {
        var ordered = new JsonKeys();
        int[] places = new int[_found.Count];
        int length = Math.Min(_found.Items.Count, _recordsOfLength.DefaultIfEmpty().MaxBy(records => records.Value).Key);
        foreach (int column in _order.Find(_found.Count).Except(_found.Items[length..]))
        {
            places[column] = ordered.Add(_found[column].Name, _found[column].InValues);
        }

        ordered.Items.AddRange(_found.Items[..length].Select(column => places[column]));
        return ordered;
    }
}
