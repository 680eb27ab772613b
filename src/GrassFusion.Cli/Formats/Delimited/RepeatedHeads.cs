using System.Text;
using GrassFusion.Cli.Formats.Tables;
using GrassFusion.Shared.Numbers;
using GrassFusion.Shared.Text;

namespace GrassFusion.Cli.Formats.Delimited;

/// <summary>
/// Drops the title, header and units that joined files repeat. Where a header comes again with other columns, the rows
/// below it are rewritten in the first header's order. It sees the rows in order, before they are split.
/// </summary>
internal sealed class RepeatedHeads
{
    // A line is looked up by this many bytes of its first cell.
    private const int KeyBytes = 32;

    private readonly TableHead _head;
    private readonly char _delimiter;
    private readonly Gaps _gaps;
    private readonly Notes _notes;
    private readonly bool[] _startsKey = new bool[byte.MaxValue + 1];
    private readonly HashSet<string> _keys = new(StringComparer.OrdinalIgnoreCase);
    private readonly Dictionary<string, int> _cellsOfTitle = [];
    private readonly ByteBuffer _line = new();
    private int _unitRowsLeft;

    // For each of the table's columns its place under the last header, or -1. Null while that header is as the first.
    private int[]? _places;
    private Cell[] _cells = [];
    private int _fewestCells;

    public RepeatedHeads(TableHead head, List<SampleRow> sample, char delimiter, Gaps gaps, Notes notes)
    {
        (_head, _delimiter, _gaps, _notes) = (head, delimiter, gaps, notes);
        foreach (string name in head.Names)
        {
            AddKey(KeyOf(name));
        }

        foreach (SampleRow title in head.Titles)
        {
            // A title may be the name that the records below it begin with.
            string key = KeyOf(title.Text(0));
            bool Begins(SampleRow row) => row.Line == head.FirstLine && KeyOf(row.Text(0)) == key;
            if (title.IsText(0) && !sample.Exists(Begins) && AddKey(key))
            {
                _cellsOfTitle[key] = title.Count;
            }
        }
    }

    private static ReadOnlySpan<byte> ByteOrderMark => "\uFEFF"u8;

    /// <summary>False for a row that repeats the top of the file.</summary>
    public bool Keep(TableChunk chunk, int index)
    {
        ref Row row = ref chunk.Rows[index];
        if (chunk.Bytes(row).StartsWith(ByteOrderMark))
        {
            (row.Start, row.Length) = (row.Start + ByteOrderMark.Length, row.Length - ByteOrderMark.Length);
        }

        ReadOnlySpan<byte> text = chunk.Bytes(row);
        if ((_unitRowsLeft > 0 || StartsWithKey(text)) && IsRepeated(text, row.Line))
        {
            return false;
        }

        if (_places is not null && !LineMarks.IsComment(text))
        {
            Reorder(chunk, ref row, _places);
        }

        return true;
    }

    private string KeyOf(string cell) => Encoding.UTF8.GetString(KeyOf(Encoding.UTF8.GetBytes(cell)));

    /// <summary>
    /// The first word-like stretch of a line. A title such as "Plot Title: north" changes after its colon.
    /// </summary>
    private ReadOnlySpan<byte> KeyOf(ReadOnlySpan<byte> text)
    {
        int start = 0;
        while (start < text.Length && (text[start] == _delimiter || "\" \t#%/"u8.Contains(text[start])))
        {
            start++;
        }

        text = text[start..Math.Min(text.Length, start + KeyBytes)];
        int end = text.IndexOfAny([(byte)_delimiter, (byte)':', (byte)'"']);
        return (end < 0 ? text : text[..end]).TrimEnd((byte)' ');
    }

    private bool AddKey(string key)
    {
        if (key.Length == 0)
        {
            return false;
        }

        foreach (string spelled in (ReadOnlySpan<string>)[key.ToLowerInvariant(), key.ToUpperInvariant()])
        {
            _startsKey[Encoding.UTF8.GetBytes(spelled)[0]] = true;
        }

        _keys.Add(key);
        return true;
    }

    private bool StartsWithKey(ReadOnlySpan<byte> text)
    {
        // Most rows are ruled out by their first byte.
        if (text.IsEmpty || (char.IsAsciiLetterOrDigit((char)text[0]) && !_startsKey[text[0]]))
        {
            return false;
        }

        Span<char> key = stackalloc char[KeyBytes];
        return _keys.GetAlternateLookup<ReadOnlySpan<char>>().Contains(key[..Encoding.UTF8.GetChars(KeyOf(text), key)]);
    }

    private bool IsRepeated(ReadOnlySpan<byte> text, long line)
    {
        if (SampleRow.Read(text, _delimiter, skipLines: 0, mostRows: 1, _gaps) is not [var row])
        {
            return false;
        }

        bool isUnits = _unitRowsLeft > 0 && (row.Numbers == 0 || UnitsRow.Is(row));
        _unitRowsLeft = isUnits ? _unitRowsLeft - 1 : 0;
        if (isUnits || TakeHeader(row, line))
        {
            return true;
        }

        return _cellsOfTitle.TryGetValue(KeyOf(row.Text(0)), out int cells) && (row.IsComment || row.Count == cells);
    }

    private bool TakeHeader(SampleRow row, long line)
    {
        // The first header may have a nameless column that R leaves out, or nameless ones at its end.
        List<string> names = row.Names(_delimiter), first = [.. _head.Names];
        IEnumerable<string> Named(List<string> all) => all.Where(name => name.Length > 0);
        if (row.Texts > 0 && Named(names).SequenceEqual(Named(first), StringComparer.OrdinalIgnoreCase))
        {
            (_places, _unitRowsLeft) = (null, _head.UnitRows);
            return true;
        }

        if (row.Numbers > 0 || names.Count > TableLimits.MostNames)
        {
            return false;
        }

        int[] places = NameMatch.Places(first, names);
        int known = places.Where((place, column) => place >= 0 && first[column].Length > 0).Count();
        if (known < 2 || 2 * known < Named(names).Count())
        {
            return false;
        }

        var placed = new HashSet<int>(places);
        if (names.Where((name, place) => name.Length > 0 && !placed.Contains(place)).ToList() is [_, ..] added)
        {
            _notes.Add(
                $"left out, because the header on line {line:N0} has it and the first does not: "
                    + $"{UserText.List(added)}; give the joined files as separate inputs to keep it",
                topic: UserText.List(added));
        }

        (_places, _cells, _unitRowsLeft) = (places, new Cell[names.Count], _head.UnitRows);
        _fewestCells = Math.Min(_head.FewestCells == 1 ? 1 : names.Count, names.FindLastIndex(name => name != "") + 1);
        return true;
    }

    private void Reorder(TableChunk chunk, ref Row row, int[] places)
    {
        int count = CellSplitter.Split(chunk.Text.Bytes, row, _delimiter, _cells, out bool overflows);
        if (overflows || count < _fewestCells)
        {
            row.Problem ??= $"it has {count:N0} cells where its header has {_cells.Length:N0}";
            return;
        }

        _line.Length = 0;
        foreach (int place in places)
        {
            ReadOnlySpan<byte> cell = place >= 0 && place < count ? chunk.Bytes(_cells[place]) : [];
            QuotedText.Write(cell, (byte)_delimiter, _line);
            _line.Append(cell.IsEmpty && _delimiter == CellSplitter.Spaces ? "\"\""u8 : []);
            _line.Append((byte)_delimiter);
        }

        (row.Start, row.Length) = chunk.Store(_line.Written[..^1]);
    }
}
