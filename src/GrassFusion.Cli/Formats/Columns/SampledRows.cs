using GrassFusion.Cli.Formats.Tables;

namespace GrassFusion.Cli.Formats.Columns;

/// <summary>A table's first rows without the rejected ones, and what they hold in each column.</summary>
internal sealed class SampledRows(TableChunk chunk, ColumnProfile[] profiles)
{
    // A column holds what this share of its cells can be read as.
    private const double UsualShare = 0.8;

    // A few cells rule most columns out, and a short run should not pay for the rest.
    private const int ProbedCells = 8;

    public TableChunk Chunk => chunk;

    public int[] Rows { get; } = [.. Enumerable.Range(0, chunk.Count).Where(row => chunk.Rows[row].Problem is null)];

    public ColumnProfile Profile(Column column) => profiles[column.Source];

    public Cell CellOf(int row, Column column) => chunk.Cells(row)[column.Source];

    /// <summary>The first row that has a cell in the column, or -1.</summary>
    public int FirstFilled(Column column) =>
        Array.FindIndex(Rows, row => !CellOf(row, column).IsEmpty) is >= 0 and var place ? Rows[place] : -1;

    public double[] Times(TimeColumns time) => Array.ConvertAll(Rows, row => time.Read(chunk, row));

    /// <summary>Whether most of the column's cells that are not empty pass the test.</summary>
    public bool IsMostly(Column column, Func<TableChunk, Cell, bool> holds)
    {
        int filled = 0, held = 0;
        foreach (int row in Rows)
        {
            if (CellOf(row, column) is { IsEmpty: false } cell)
            {
                (filled, held) = (filled + 1, held + (holds(chunk, cell) ? 1 : 0));
            }

            if (filled == ProbedCells && held == 0)
            {
                return false;
            }
        }

        return held > 0 && held >= UsualShare * filled;
    }
}
