using GrassFusion.Shared.Numbers;
using GrassFusion.Shared.Text;

namespace GrassFusion.Cli.Formats.Tables;

/// <summary>
/// A chunk of rows on its whole way: read, parsed into records, answered, formatted, written, and used again.
/// </summary>
internal sealed class TableBatch
{
    private readonly List<RejectedRow> _rejected = [];
    private List<(int Cell, double Value)>? _hidden;

    public TableBatch(TableLayout layout, bool uncertainty)
    {
        Layout = layout;
        Records = new RecordBatch(layout.Features.Count, uncertainty) { Tag = this };
    }

    public TableLayout Layout { get; }

    public TableChunk Table { get; set; } = new();

    /// <summary>One record for each of the table's rows.</summary>
    public RecordBatch Records { get; set; }

    public int Count => Records.Count;

    /// <summary>
    /// The true values of the cells that were hidden from the engine, by their place in the records' values.
    /// </summary>
    public List<(int Cell, double Value)> Hidden => _hidden ??= [];

    /// <summary>Holds every model that answered one of these records.</summary>
    public IReadOnlyList<SubspaceModel> Models { get; set; } = [];

    /// <summary>The formatted results.</summary>
    public ByteBuffer Output { get; } = new();

    /// <summary>The id column's text, else the record's number.</summary>
    public string Id(int row) =>
        Layout.Id is { } id ? Table.String(Table.Cells(row)[id.Source]) : $"{Records.FirstNumber + row}";

    /// <summary>As <see cref="Id(int)"/>, in UTF-8. <paramref name="scratch"/> has room for a number.</summary>
    public ReadOnlySpan<byte> Id(int row, Span<byte> scratch) =>
        Layout.Id is { } id
            ? Table.Bytes(Table.Cells(row)[id.Source], scratch)
            : scratch[..NumberText.WriteWhole(Records.FirstNumber + row, scratch)];

    /// <summary>Null for a record that no model answered.</summary>
    public SubspaceModel? ModelOf(int row)
    {
        for (int i = Models.Count - 1; i >= 0; i--)
        {
            if (Models[i].Version == Records.ModelVersions[row])
            {
                return Models[i];
            }
        }

        return null;
    }

    /// <summary>Makes one record for each row, with its values yet to be written.</summary>
    public void ResetRecords()
    {
        _hidden?.Clear();
        _rejected.Clear();
        Records.Clear();
        for (int row = 0; row < Table.Count; row++)
        {
            Records.Add();
        }
    }

    /// <summary>Keeps the values of rows with a problem from the engine.</summary>
    public void RejectBadRows()
    {
        for (int row = 0; row < Count; row++)
        {
            if (Table.Rows[row].Problem is not null)
            {
                _rejected.Add(new(row, Records.Record(row).ToArray()));
                Records.Reject(row);
            }
        }
    }

    /// <summary>Once the batch is answered, gives rejected rows back the values that could be read.</summary>
    public void RestoreBadRows()
    {
        foreach (var (row, values) in _rejected)
        {
            values.CopyTo(Records.Record(row));
            values.CopyTo(Records.FilledRecord(row));
        }
    }

    private sealed record RejectedRow(int Row, double[] Values);
}
