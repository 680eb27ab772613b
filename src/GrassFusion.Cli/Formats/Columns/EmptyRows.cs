using GrassFusion.Cli.Formats.Tables;

namespace GrassFusion.Cli.Formats.Columns;

/// <summary>
/// Tells what a row of empty cells is. Where every record has an id, a date, a label or text, it is a spreadsheet's
/// padding.
/// Elsewhere it is a record with no values, and keeps its place.
/// </summary>
internal static class EmptyRows
{
    public static bool ArePadding(TableLayout layout, TableChunk sample) =>
        layout.Columns.Any(
            column => column.Kind is not (ColumnKind.Feature or ColumnKind.Ignored) && IsAlwaysGiven(column, sample));

    public static void Drop(TableChunk chunk) => chunk.KeepRows(HasContent);

    private static bool IsAlwaysGiven(Column column, TableChunk sample)
    {
        for (int row = 0; row < sample.Count; row++)
        {
            if (sample.Cells(row)[column.Source].IsEmpty && sample.Rows[row].Problem is null && HasContent(sample, row))
            {
                return false;
            }
        }

        return true;
    }

    private static bool HasContent(TableChunk chunk, int row)
    {
        foreach (Cell cell in chunk.Cells(row))
        {
            if (!cell.IsEmpty)
            {
                return true;
            }
        }

        return chunk.Rows[row].Problem is not null;
    }
}
