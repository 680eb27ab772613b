using System.Text;
using GrassFusion.Cli.Formats.Tables;
using GrassFusion.Shared.Text;

namespace GrassFusion.Cli.Formats.Columns;

/// <summary>
/// Rejects the row of totals that spreadsheets put below a table. As a record it would be a gross outlier.
/// </summary>
internal sealed class TotalRows(int column)
{
    private static readonly string[] Words =
        ["total", "totals", "grand total", "subtotal", "sum", "summe", "gesamt", "average", "mean"];

    /// <summary>
    /// Null if the first column is a feature, or is text in which such a word also stands above ordinary rows.
    /// </summary>
    public static TotalRows? For(TableLayout layout, TableChunk sample)
    {
        if (layout.Columns[0] is not { Kind: ColumnKind.Id or ColumnKind.Date or ColumnKind.Text } first)
        {
            return null;
        }

        var totals = new TotalRows(first.Source);
        for (int row = 1; row < sample.Count && first.Kind == ColumnKind.Text; row++)
        {
            if (totals.IsTotal(sample, row - 1) && !totals.IsTotal(sample, row))
            {
                return null;
            }
        }

        return totals;
    }

    public void Reject(TableChunk chunk)
    {
        for (int row = 0; row < chunk.Count; row++)
        {
            if (IsTotal(chunk, row))
            {
                chunk.Rows[row].Problem ??=
                    $"{UserText.Quote(chunk.String(chunk.Cells(row)[column]))} marks a row of totals";
            }
        }
    }

    private bool IsTotal(TableChunk chunk, int row)
    {
        ReadOnlySpan<byte> text = chunk.Cells(row)[column] is { IsBinary: false } cell ? chunk.Bytes(cell) : [];
        if (text.IsEmpty || char.IsAsciiDigit((char)text[0]))
        {
            return false;
        }

        foreach (string word in Words)
        {
            if (Ascii.EqualsIgnoreCase(text, word))
            {
                return true;
            }
        }

        return false;
    }
}
