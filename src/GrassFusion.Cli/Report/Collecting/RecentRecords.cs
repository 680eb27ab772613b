using GrassFusion.Cli.Report.Findings;
using GrassFusion.Inspection;
using GrassFusion.Streaming;

namespace GrassFusion.Cli.Report.Collecting;

/// <summary>The last records of all units, from which an excerpt is cut once an episode has suspects.</summary>
internal sealed class RecentRecords
{
    /// <summary>An excerpt has this many of its unit's records before the episode.</summary>
    private const int LeadIn = 40;

    /// <summary>Sixteen megabytes, for the values and the expected ones.</summary>
    private const int MostCells = 1 << 20;

    private const int MostRecords = 1 << 15;

    private readonly string[] _features;
    private readonly Entry[] _entries;
    private readonly double[] _values, _expected;
    private long _added;

    public RecentRecords(IReadOnlyList<string> features)
    {
        _features = [.. features];
        _entries = new Entry[Math.Clamp(MostCells / Math.Max(1, features.Count), 1, MostRecords)];
        (_values, _expected) = (new double[Capacity * features.Count], new double[Capacity * features.Count]);
    }

    public int Capacity => _entries.Length;

    public void Add(RecordBatch batch, int row, long number)
    {
        int slot = (int)(_added++ % Capacity);
        Placement placement = batch.Placements[row];
        bool isExplained = batch.IsExplained && placement.HasCluster;
        _entries[slot] = new Entry(number, batch.Stamps[row], placement.Status == RecordStatus.Outlier, isExplained);
        batch.Record(row).CopyTo(_values.AsSpan(slot * _features.Length));
        batch.ExplainedOf(row).CopyTo(_expected.AsSpan(slot * _features.Length));
    }

    /// <summary>The suspects from before the episode until now. Null if its start is no longer here.</summary>
    /// <param name="episode">An episode of outliers.</param>
    /// <param name="model">Gives the expected values that the answers came without.</param>
    public SeriesView? Cut(StreamEvent episode, ModelInspector? model)
    {
        List<int> slots = SlotsAround(episode);
        if (episode.Suspects.Count == 0 || slots.Count == 0 || _entries[slots[0]].Number > episode.FirstNumber)
        {
            return null;
        }

        int[] suspects = [.. episode.Suspects.Select(name => Array.IndexOf(_features, name))];
        Explain(slots, suspects, model);
        CurvePoint PointOf(int cell) =>
            new(_values[cell], _values[cell], double.NaN, double.NaN, double.NaN, _expected[cell]);
        Curve CurveOf(int j) =>
            CurveEncoder.Of(_features[j], [.. slots.Select(slot => PointOf((slot * _features.Length) + j))]);
        return new SeriesView(
            episode.Unit,
            Stride: 1,
            [.. slots.Select(slot => _entries[slot].Number)],
            [.. slots.Select(slot => EventLog.Seconds(_entries[slot].Stamp.Date))],
            [.. slots.Select(slot => _entries[slot].IsOutlier ? 1L : 0)],
            Regimes: [],
            [.. suspects.Select(CurveOf)]);
    }

    private List<int> SlotsAround(StreamEvent episode)
    {
        var (slots, before) = (new List<int>(), 0);
        for (long index = _added - 1; index >= Math.Max(0, _added - Capacity) && before < LeadIn; index--)
        {
            int slot = (int)(index % Capacity);
            if (_entries[slot].Stamp.Unit == episode.UnitKey)
            {
                slots.Add(slot);
                before += _entries[slot].Number < episode.FirstNumber ? 1 : 0;
            }
        }

        slots.Reverse();
        return slots;
    }

    /// <summary>A service that was not asked to explain pays only here, and goes by the other features.</summary>
    private void Explain(List<int> slots, int[] suspects, ModelInspector? model)
    {
        Suspects blamed = suspects.Aggregate(default(Suspects), (all, feature) => all.And(feature));
        foreach (int slot in slots.Where(slot => !_entries[slot].IsExplained))
        {
            Span<double> expected = _expected.AsSpan(slot * _features.Length, _features.Length);
            expected.Fill(double.NaN);
            model?.ExpectedOf(_values.AsSpan(slot * _features.Length, _features.Length), blamed).CopyTo(expected);
        }
    }

    private readonly record struct Entry(long Number, Stamp Stamp, bool IsOutlier, bool IsExplained);
}
