using GrassFusion.Cli.Formats.Results;
using GrassFusion.Cli.Formats.Tables;
using GrassFusion.Shared.Numbers;

namespace GrassFusion.Cli.Synthetic;

/// <summary>Collects synthetic records as rows of a table, each with its number and its true label.</summary>
internal sealed class SyntheticTable(TableLayout layout, ResultWriter writer)
{
    // A quarter of a megabyte of values, which stays in the processor's cache.
    private const int CellsInBatch = 1 << 15;

    private readonly TableBatch _batch = new(layout, uncertainty: false);
    private long _written;

    /// <summary>The label, then the features.</summary>
    public static TableLayout LayoutOf(IReadOnlyList<string> features) => new(
        [new Column("label", ColumnKind.Label, Source: 0), .. features.Select((name, feature) =>
            new Column(name, ColumnKind.Feature, Source: feature + 1, feature))],
        features,
        Id: null);

    public void Add(int? label, ReadOnlySpan<double> record)
    {
        TableChunk table = _batch.Table;
        if (_batch.Count == 0)
        {
            table.Clear(layout.Columns.Count);
        }

        _batch.Records.Add(record);
        Span<Cell> cells = table.Add(default);
        Span<byte> text = stackalloc byte[NumberText.Room];
        cells[0] = label is { } cluster ? table.StoreWhole(cluster) : default;
        for (int feature = 0; feature < record.Length; feature++)
        {
            cells[feature + 1] = double.IsNaN(record[feature])
                ? default
                : table.Store(text[..NumberText.WriteRounded(record[feature], SyntheticStream.Decimals, text)]);
        }

        if (_batch.Count * record.Length >= CellsInBatch)
        {
            Flush();
        }
    }

    public void Flush()
    {
        if (_batch.Count > 0)
        {
            // Writers take a gap's value from the fills, and here there are none.
            _batch.Records.Values.CopyTo(_batch.Records.Filled);
            _batch.Records.FirstNumber = _written + 1;
            writer.Format(_batch);
            writer.Write(_batch);
            _written += _batch.Count;
            _batch.Records.Clear();
        }
    }
}
