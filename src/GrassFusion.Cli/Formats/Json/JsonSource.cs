using System.Text;
using GrassFusion.Cli.Formats.Tables;
using GrassFusion.Shared.Text;

namespace GrassFusion.Cli.Formats.Json;

/// <summary>JSON records, in the shapes that messages have.</summary>
internal sealed class JsonSource : LineSource
{
    private readonly JsonKeys _keys;

    public JsonSource(IRowReader rows, JsonKeys keys, Notes notes)
        : base(rows, notes)
    {
        (_keys, Columns, HasNames) = (keys, keys.ToColumns(), keys.HasNames);
    }

    protected override void SplitLines(TableChunk chunk) => chunk.KeepRows(new RowFiller(_keys, chunk, Notes).Fill);

    private sealed class RowFiller(JsonKeys keys, TableChunk chunk, Notes notes) : IJsonCellSink
    {
        private int _row;
        private int _previous;
        private int _items;

        public bool Fill(TableChunk rows, int row)
        {
            ReadOnlySpan<byte> line = rows.Bytes(rows.Rows[row]).Trim(" \t"u8);
            if (line is [] or [(byte)'[' or (byte)']'] || JsonLayout.IsRemark(line))
            {
                return false;
            }

            (_row, _previous, _items) = (row, Column.None, 0);
            rows.Cells(row).Clear();
            rows.Rows[row].Problem ??= JsonLine.Walk(rows, row, this);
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
                notes.Add(
                    $"key {name} is first seen on line {chunk.Rows[_row].Line:N0} and is left out; "
                        + "name it in the first record or in --feature-column, or give a file and not a pipe",
                    topic: name);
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
