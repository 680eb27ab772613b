using System.Text;
using GrassFusion.Formats.Tables;

namespace GrassFusion.Formats.Json;

/// <summary>JSON Lines, in the shapes that messages have.</summary>
internal sealed class JsonLinesSource : LineSource
{
    private readonly JsonKeys _keys;

    public JsonLinesSource(TextWindow window, JsonKeys keys, Notes notes)
        : base(new LineReader(window, delimiter: null), notes)
    {
        (_keys, Columns, HasNames) = (keys, keys.ToColumns(), keys.HasNames);
    }

    /// <summary>Whether text starts as JSON does, and not as a title or a name in brackets.</summary>
    public static bool IsJson(ReadOnlySpan<byte> start)
    {
        ReadOnlySpan<byte> blanks = " \t\r\n"u8, text = start.TrimStart(blanks);
        while (IsRemark(text) && text.IndexOfAny((byte)'\n', (byte)'\r') is >= 0 and var end)
        {
            text = text[end..].TrimStart(blanks);
        }

        ReadOnlySpan<byte> rest = text.IsEmpty ? [] : text[1..].TrimStart(blanks);
        return text switch
        {
            [(byte)'{', ..] => rest is [(byte)'"' or (byte)'}', ..],
            [(byte)'[', ..] => rest is [(byte)'{' or (byte)'[' or (byte)'-' or (byte)'"' or (>= (byte)'0' and <= (byte)'9'), ..] || rest.StartsWith("null"u8) || rest.StartsWith("NaN"u8),
            _ => false,
        };
    }

    protected override void SplitLines(TableChunk chunk) => chunk.KeepRows(new RowFiller(_keys, chunk, Notes).Fill);

    /// <summary>A comment, or Markdown's fence.</summary>
    private static bool IsRemark(ReadOnlySpan<byte> line) => line.StartsWith("#"u8) || line.StartsWith("//"u8) || line.StartsWith("```"u8);

    private sealed class RowFiller(JsonKeys keys, TableChunk chunk, Notes notes) : IJsonCellSink
    {
        private int _row;
        private int _previous;
        private int _items;

        public bool Fill(TableChunk rows, int row)
        {
            ReadOnlySpan<byte> line = rows.Bytes(rows.Rows[row]).Trim(" \t"u8);
            if (line is [] or [(byte)'[' or (byte)']'] || IsRemark(line))
            {
                return false;
            }

            (_row, _previous, _items) = (row, Column.None, 0);
            rows.Cells(row).Clear();
            rows.Rows[row].Problem = JsonLine.Walk(rows, row, this);
            if (rows.Rows[row].Problem is null && _items > 0 && _items != keys.Items.Count)
            {
                // Which value belongs to which feature is unknown.
                rows.Rows[row].Problem = $"it has {_items:N0} values where the others have {keys.Items.Count:N0}";
                foreach (int column in keys.Items)
                {
                    rows.Cells(row)[column] = default;
                }
            }

            return true;
        }

        public void Member(ReadOnlySpan<byte> key, bool inValues, Cell cell)
        {
            int column = keys.Find(key, inValues, _previous);
            if (column != Column.None)
            {
                Set(column, cell);
            }
            else if (!cell.IsEmpty)
            {
                string name = UserText.Quote(Encoding.UTF8.GetString(key));
                notes.Add($"key {name} is first seen on line {chunk.Rows[_row].Line:N0} and is left out; name it in the first record or in --feature-column, or give a file and not a pipe", topic: name);
            }
        }

        public void Item(int index, Cell cell)
        {
            _items++;
            if (index < keys.Items.Count)
            {
                Set(keys.Items[index], cell);
            }
        }

        private void Set(int column, Cell cell)
        {
            chunk.Cells(_row)[column] = cell;
            _previous = column;
        }
    }
}
