using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using GrassFusion.Shared.Numbers;
using GrassFusion.Shared.Text;

namespace GrassFusion.Cli.Formats.Tables;

/// <summary>A run of rows that owns its memory and is used again and again: the unit of parallel work.</summary>
internal sealed class TableChunk
{
    /// <summary>Below this, a whole number is an exact double and is written without an exponent.</summary>
    public const long LargestWhole = 1_000_000_000_000_000;

    /// <summary>
    /// A chunk takes no further row past this many bytes, so that long rows do not multiply the memory in use.
    /// </summary>
    public const int MostBytes = 4 << 20;

    private Row[] _rows = new Row[1];
    private Cell[] _cells = new Cell[1];

    public ByteBuffer Text { get; } = new();

    public int Count { get; private set; }

    /// <summary>Cells in each row.</summary>
    public int Width { get; private set; }

    /// <summary>Whether the rows have been cut into cells.</summary>
    public bool IsSplit { get; set; }

    public Span<Row> Rows => _rows.AsSpan(0, Count);

    public void Clear(int width)
    {
        (Count, Text.Length, Width, IsSplit) = (0, 0, width, false);
    }

    /// <summary>Adds a row whose cells are yet to be set.</summary>
    public Span<Cell> Add(Row row)
    {
        if (Count == _rows.Length)
        {
            Array.Resize(ref _rows, 2 * Count);
        }

        if (_cells.Length < (Count + 1) * Width)
        {
            Array.Resize(ref _cells, Math.Max(1, 2 * Count) * Width);
        }

        _rows[Count] = row;
        return Cells(Count++);
    }

    public Span<Cell> Cells(int row) => _cells.AsSpan(row * Width, Width);

    /// <summary>Drops the rows that are no records. <paramref name="keep"/> sees each row once, in order.</summary>
    public void KeepRows(Func<TableChunk, int, bool> keep)
    {
        int kept = 0;
        for (int row = 0; row < Count; row++)
        {
            if (!keep(this, row))
            {
                continue;
            }

            if (kept != row)
            {
                _rows[kept] = _rows[row];
                Cells(row).CopyTo(Cells(kept));
            }

            kept++;
        }

        Count = kept;
    }

    public Cell Store(ReadOnlySpan<byte> text)
    {
        Text.Append(text);
        return new(Text.Length - text.Length, text.Length);
    }

    public Cell Store(string? text)
    {
        int start = Text.Length;
        Text.Append(text ?? "");
        return new(start, Text.Length - start);
    }

    public Cell Store(double value) =>
        double.IsNaN(value)
            ? default
            : Cell.Binary(Store(MemoryMarshal.AsBytes(new ReadOnlySpan<double>(in value))).Start);

    /// <summary>A long id keeps all its digits, which a double would not.</summary>
    public Cell StoreWhole(Int128 value) => Int128.Abs(value) < LargestWhole
        ? Store((double)(long)value)
        : Store(value.ToString(CultureInfo.InvariantCulture));

    /// <summary>Copies a cell of another chunk.</summary>
    public Cell Store(TableChunk owner, Cell cell) =>
        cell.IsBinary ? Store(owner.Number(cell)) : Store(owner.Bytes(cell));

    /// <summary>The raw text of a row, in formats that have lines.</summary>
    public ReadOnlySpan<byte> Bytes(Row row) => Text.Bytes.AsSpan(row.Start, row.Length);

    /// <summary>The text of a cell that is not binary.</summary>
    public Span<byte> Bytes(Cell cell) => Text.Bytes.AsSpan(cell.Start, cell.Length);

    /// <summary>Any cell's text. <paramref name="scratch"/> has room for a number.</summary>
    public ReadOnlySpan<byte> Bytes(Cell cell, Span<byte> scratch) =>
        cell.IsBinary ? scratch[..NumberText.WriteExact(Number(cell), scratch)] : Bytes(cell);

    /// <summary>The value of a binary cell.</summary>
    public double Number(Cell cell) => MemoryMarshal.Read<double>(Text.Bytes.AsSpan(cell.Start));

    public string String(Cell cell) => Encoding.UTF8.GetString(Bytes(cell, stackalloc byte[NumberText.Room]));
}
