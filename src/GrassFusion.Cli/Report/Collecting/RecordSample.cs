namespace GrassFusion.Cli.Report.Collecting;

/// <summary>
/// A uniform sample of a short stream. Of a long one it keeps the recent part, which the last model describes.
/// </summary>
internal sealed class RecordSample(int features)
{
    /// <summary>Enough to hold some twenty records of a cluster with 1% of the stream.</summary>
    private const int MostRecords = 2048;

    /// <summary>Sixteen megabytes.</summary>
    private const int MostCells = 2 << 20;

    /// <summary>A record is never less likely to be taken than one in this many.</summary>
    private const int LongestStride = 128;

    private readonly int _capacity = Math.Min(MostRecords, MostCells / Math.Max(1, features));
    private readonly List<double[]> _records = [];
    private readonly Random _random = new(0);
    private int _offered;

    public void Offer(ReadOnlySpan<double> record)
    {
        _offered = Math.Min(_offered + 1, _capacity * LongestStride);
        if (_records.Count < _capacity)
        {
            _records.Add(record.ToArray());
        }
        else if (_random.Next(_offered) is var slot && slot < _capacity)
        {
            record.CopyTo(_records[slot]);
        }
    }

    /// <summary>The records, one after another.</summary>
    public double[] Copy()
    {
        double[] copy = new double[_records.Count * features];
        for (int i = 0; i < _records.Count; i++)
        {
            _records[i].CopyTo(copy, i * features);
        }

        return copy;
    }
}
