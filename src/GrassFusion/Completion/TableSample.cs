using System.Collections;
using GrassFusion.Kinds;

namespace GrassFusion.Completion;

/// <summary>Reads a feature's observed values into the front of a span, and returns their number.</summary>
internal delegate int ColumnReader(int feature, Span<double> values);

/// <summary>
/// A uniform sample of a table's records that keeps only their observed cells, so that its memory follows those. Each
/// record that is asked for is a fresh copy with its gaps.
/// </summary>
internal sealed class TableSample(int features, int mostRecords, int seed) : IReadOnlyList<double[]>
{
    /// <summary>A solve holds several copies of its cells, at twelve bytes each.</summary>
    private const int MostCells = 5 << 20;

    private readonly List<Cells> _records = [];
    private readonly Random _random = new(seed);
    private readonly Cells _scratch = new(new short[features + 1], new double[features + 1]);
    private int _room = mostRecords;
    private long _cells;

    public int Count => _records.Count;

    public long Offered { get; private set; }

    public double[] this[int index]
    {
        get
        {
            double[] record = new double[features];
            CopyTo(index, record);
            return record;
        }
    }

    public static ColumnReader ColumnsOf(IReadOnlyList<double[]> records) => records is TableSample sample
        ? sample.Columns()
        : ColumnsOf([.. records.Select(record => (ReadOnlyMemory<double>)record)]);

    /// <summary>The span needs room for one more value than there are records.</summary>
    public static ColumnReader ColumnsOf(ReadOnlyMemory<double>[] records) => (feature, values) =>
    {
        int count = 0;
        foreach (ReadOnlyMemory<double> record in records)
        {
            values[count] = record.Span[feature];
            count += Math.Abs(values[count]) <= double.MaxValue ? 1 : 0;
        }

        return count;
    };

    public void Offer(ReadOnlySpan<double> record)
    {
        if (++Offered <= _room)
        {
            _records.Add(Cells.None);
            Set(Count - 1, record);
        }
        else if (_random.NextInt64(Offered) is var slot && slot < Count)
        {
            Set((int)slot, record);
        }

        while (_cells > MostCells)
        {
            int dropped = _random.Next(Count);
            _cells -= _records[dropped].Values.Length;
            _records[dropped] = _records[^1];
            _records.RemoveAt(_room = Count - 1);
        }
    }

    public void Map(FeatureForms forms)
    {
        double[] record = new double[features];
        for (int index = 0; index < Count && !forms.IsIdentity; index++)
        {
            CopyTo(index, record);
            forms.Map(record, double.NaN, default);
            Set(index, record);
        }
    }

    /// <summary>The records in standardised units.</summary>
    public SparseRecords Standardise(FeatureScaling scaling)
    {
        double[] record = new double[features];
        return scaling.Standardise(Count, (int)_cells, index =>
        {
            CopyTo(index, record);
            return record;
        });
    }

    /// <summary>
    /// Keeps evenly spaced records with at most about this many cells, and lets the others' memory go.
    /// </summary>
    public void Thin(int cells)
    {
        if (_cells > cells)
        {
            Cells[] kept = Array.ConvertAll(
                Rows.Spread(Rows.All(Count), (int)((long)Count * cells / _cells)), index => _records[index]);
            _records.Clear();
            _records.AddRange(kept);
            _cells = kept.Sum(record => record.Values.Length);
        }
    }

    public IEnumerator<double[]> GetEnumerator() =>
        Enumerable.Range(0, Count).Select(index => this[index]).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    /// <summary>It must be asked for rising features.</summary>
    private ColumnReader Columns()
    {
        int[] next = new int[Count];
        return (feature, values) =>
        {
            int count = 0;
            for (int index = 0; index < next.Length; index++)
            {
                var (places, numbers) = _records[index];
                ref int cell = ref next[index];
                while (cell < places.Length && places[cell] < feature)
                {
                    cell++;
                }

                if (cell < places.Length && places[cell] == feature)
                {
                    values[count++] = numbers[cell];
                }
            }

            return count;
        };
    }

    private void Set(int index, ReadOnlySpan<double> record)
    {
        int count = 0;
        for (int j = 0; j < record.Length; j++)
        {
            (_scratch.Features[count], _scratch.Values[count]) = ((short)j, record[j]);
            count += Math.Abs(record[j]) <= double.MaxValue ? 1 : 0;
        }

        _cells += count - _records[index].Values.Length;
        _records[index] = new(_scratch.Features[..count], _scratch.Values[..count]);
    }

    private void CopyTo(int index, Span<double> record)
    {
        record.Fill(double.NaN);
        var (places, numbers) = _records[index];
        for (int cell = 0; cell < places.Length; cell++)
        {
            record[places[cell]] = numbers[cell];
        }
    }

    private readonly record struct Cells(short[] Features, double[] Values)
    {
        public static Cells None => new([], []);
    }
}
