using GrassFusion.Cli.Report.Findings;

namespace GrassFusion.Cli.Report.Collecting;

/// <summary>
/// The curves of the first units. They share a fixed number of buckets, and when those run out, the unit that has
/// most joins its own in pairs. So a short table is kept record by record, and a long one as envelopes.
/// </summary>
internal sealed class UnitSeries
{
    /// <summary>At 25 bytes each and a third more as text, these keep a page under 5 MB.</summary>
    public const int MostPoints = 100_000;

    private const int MostUnits = 12, MostFeatures = 64, MostCountedUnits = 10_000;

    /// <summary>Each has its time and clusters in the page, however few the features.</summary>
    private const int MostBuckets = 8192;

    private readonly string[] _features;
    private readonly OrderedDictionary<ulong, Unit> _units = [];
    private readonly HashSet<ulong> _undrawn = [];
    private readonly Stack<SeriesBucket> _free = [];
    private int _unmade;

    /// <param name="features">The stream's features.</param>
    /// <param name="points">The most buckets times drawn features.</param>
    public UnitSeries(IReadOnlyList<string> features, int points)
    {
        _features = [.. features.Take(MostFeatures)];
        _unmade = Math.Min(MostBuckets, points / Math.Max(1, _features.Length));
    }

    public bool HasDates => _units.Values.Any(unit => unit.Buckets[0].Stamp.Date is not null);

    public int? PlaceOf(ulong unit) => _units.IndexOf(unit) is >= 0 and var place ? place : null;

    public void Add(RecordBatch batch, int row, long number, Func<int, string?>? unitOf)
    {
        ulong key = batch.Stamps[row].Unit;
        if (!_units.TryGetValue(key, out Unit? unit))
        {
            if (_units.Count == MostUnits)
            {
                if (_undrawn.Count < MostCountedUnits - MostUnits)
                {
                    _undrawn.Add(key);
                }

                return;
            }

            _units[key] = unit = new Unit(unitOf?.Invoke(row));
        }

        if (unit.IsFull && _unmade == 0 && _free.Count == 0)
        {
            JoinPairs(_units.Values.MaxBy(one => one.Buckets.Count)!);
        }

        if (unit.IsFull)
        {
            if (!_free.TryPop(out SeriesBucket? bucket))
            {
                (bucket, _unmade) = (new SeriesBucket(_features.Length), _unmade - 1);
            }

            bucket.Start(number, batch.Stamps[row]);
            unit.Buckets.Add(bucket);
        }

        unit.Buckets[^1].Add(batch, row);
    }

    /// <param name="events">Only their suspects need expected values.</param>
    public UnitsView View(IReadOnlyList<EventView> events)
    {
        SeriesView Of(Unit unit, int place)
        {
            HashSet<string> suspects = [.. events.Where(one => one.Series == place).SelectMany(one => one.Suspects)];
            List<SeriesBucket> all = unit.Buckets;
            Curve CurveOf(string name, int j) =>
                CurveEncoder.Of(name, [.. all.Select(bucket => bucket.PointOf(j, suspects.Contains(name)))]);
            return new SeriesView(
                unit.Name,
                unit.Stride,
                [.. all.Select(bucket => bucket.Number)],
                [.. all.Select(bucket => EventLog.Seconds(bucket.Stamp.Date))],
                [.. all.Select(bucket => bucket.Outliers)],
                [.. all.Select(bucket => bucket.Regimes())],
                [.. _features.Select(CurveOf)]);
        }

        int count = _units.Count + _undrawn.Count;
        return new UnitsView(count, count == MostCountedUnits, [.. _units.Values.Select(Of)]);
    }

    private void JoinPairs(Unit unit)
    {
        List<SeriesBucket> all = unit.Buckets;
        for (int i = 0; i < all.Count; i += 2)
        {
            if (i + 1 < all.Count)
            {
                all[i].Merge(all[i + 1]);
                _free.Push(all[i + 1]);
            }

            all[i / 2] = all[i];
        }

        all.RemoveRange((all.Count + 1) / 2, all.Count / 2);
        unit.Stride *= 2;
    }

    private sealed class Unit(string? name)
    {
        public string? Name => name;

        public List<SeriesBucket> Buckets { get; } = [];

        public long Stride { get; set; } = 1;

        public bool IsFull => Buckets.Count == 0 || Buckets[^1].Records == Stride;
    }
}
