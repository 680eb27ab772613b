using GrassFusion.Cli.Formats.Tables;
using GrassFusion.Shared.Numbers;

namespace GrassFusion.Cli.Formats.Results;

/// <summary>
/// The text of each feature in one row after another: an observed value as it came, and a fill to the precision that it
/// merits.
/// </summary>
internal sealed class FeatureTexts
{
    /// <summary>
    /// This many bytes may be read from any cell's start, so that short cells are copied in one move.
    /// </summary>
    public const int ReadPadding = 16;

    private readonly TableBatch _batch;
    private readonly Column[] _features;
    private readonly Cell[] _cells;
    private readonly int[] _unwritten;
    private readonly int[] _decimals;
    private readonly int _scratch;
    private long _version = -1;

    public FeatureTexts(TableBatch batch, Column[] features)
    {
        (_batch, _features) = (batch, features);
        _cells = new Cell[features.Length];
        _unwritten = new int[features.Length + 1];
        _decimals = new int[features.Length];

        // New text goes behind the chunk's own, so that one array holds every cell.
        _scratch = batch.Table.Text.Length;
        batch.Table.Text.Reserve((features.Length * NumberText.Room) + ReadPadding);
        Bytes = batch.Table.Text.Bytes;
    }

    public byte[] Bytes { get; }

    /// <summary>
    /// Where each value lies in <see cref="Bytes"/>, until the next call. Empty where nothing is known.
    /// </summary>
    public ReadOnlySpan<Cell> Values(int row)
    {
        UseModelOf(row);
        ReadOnlySpan<Cell> given = _batch.Table.Cells(row);
        ReadOnlySpan<double> observed = _batch.Records.Record(row), filled = _batch.Records.FilledRecord(row);
        var (features, cells, unwritten, decimals, bytes) = (_features, _cells, _unwritten, _decimals, Bytes);

        // Gaps fall at random, so they are listed without a branch.
        int count = 0;
        for (int i = 0; i < features.Length; i++)
        {
            int source = features[i].Source;
            Cell cell = cells[i] = source == Column.None ? default : given[source];
            unwritten[count] = i;
            count += cell.IsEmpty ? 1 : 0;
        }

        int at = _scratch;
        foreach (int i in unwritten.AsSpan(0, count))
        {
            int feature = features[i].Feature;
            Span<byte> room = bytes.AsSpan(at, NumberText.Room);
            int length = !double.IsNaN(observed[feature]) ? NumberText.WriteExact(observed[feature], room)
                : double.IsFinite(filled[feature]) ? NumberText.WriteRounded(filled[feature], decimals[feature], room)
                : 0;
            cells[i] = new Cell(at, length);
            at += length;
        }

        return cells;
    }

    /// <summary>As <see cref="Values"/>, for the deviations.</summary>
    public ReadOnlySpan<Cell> Deviations(int row) => Rounded(row, _batch.Records.DeviationsOf(row));

    /// <summary>As <see cref="Values"/>, for the expected values.</summary>
    public ReadOnlySpan<Cell> Expected(int row) => Rounded(row, _batch.Records.ExplainedOf(row));

    /// <summary>Whether the cell is the stray text of an unproven column, and not a number.</summary>
    public bool IsStrayText(int row, Column column) =>
        column.WasEmptyInSample && !_batch.Table.Cells(row)[column.Source].IsEmpty
            && double.IsNaN(_batch.Records.Record(row)[column.Feature]);

    private ReadOnlySpan<Cell> Rounded(int row, ReadOnlySpan<double> numbers)
    {
        UseModelOf(row);
        int at = _scratch;
        for (int i = 0; i < _features.Length; i++)
        {
            int feature = _features[i].Feature;
            int length = double.IsFinite(numbers[feature])
                ? NumberText.WriteRounded(numbers[feature], _decimals[feature], Bytes.AsSpan(at))
                : 0;
            _cells[i] = new Cell(at, length);
            at += length;
        }

        return _cells;
    }

    private void UseModelOf(int row)
    {
        if (_batch.Records.ModelVersions[row] != _version && _batch.ModelOf(row) is { } model)
        {
            _version = model.Version;
            for (int feature = 0; feature < _decimals.Length; feature++)
            {
                _decimals[feature] = NumberText.DecimalsFor(model.Scales[feature]);
            }
        }
    }
}
