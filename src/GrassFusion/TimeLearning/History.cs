using GrassFusion.Assignment;
using GrassFusion.Models;
using static GrassFusion.Tuning.TimeTuning.History;

namespace GrassFusion.TimeLearning;

/// <summary>
/// The records from which time is learnt. A random sample would have no neighbours in it, so this keeps runs: the
/// newest records, and in a large fleet only those of some units, chosen by their hashes.
/// </summary>
/// <param name="features">The values in a record.</param>
/// <param name="capacity">The most records kept.</param>
/// <param name="spreads">Whether to keep stretches from all along the stream, and not its end.</param>
internal sealed class History(int features, int capacity, bool spreads = false)
{
    public const int MostThinning = 24;

    private double[] _values = [];
    private Entry[] _entries = [];
    private int _first;
    private long _stride = 1;

    public int Capacity => capacity;

    public int Count { get; private set; }

    /// <summary>Every record that it was shown.</summary>
    public long Offered { get; private set; }

    /// <summary>Those of them that were of a kept unit.</summary>
    public long Taken { get; private set; }

    /// <summary>One unit in two to this power is kept.</summary>
    public int Thinning { get; private set; }

    public UnitCounter Units { get; } = new();

    /// <summary>8 MB of values, which is also what a checkpoint grows by.</summary>
    public static History ForStream(int features) =>
        new(features, Math.Clamp((1 << 20) / Math.Max(features, 1), 64, 1 << 14));

    public static History ForTable(int features) =>
        new(features, Math.Clamp((1 << 21) / Math.Max(features, 1), 64, 1 << 16), spreads: true);

    /// <summary>Whether a unit is among the one in 2^thinning.</summary>
    public static bool Keeps(ulong unit, int thinning) => unit <= ulong.MaxValue >> thinning;

    public void Offer(Stamp stamp, ReadOnlySpan<double> values)
    {
        Units.Add(stamp.Unit);
        if (++Offered % capacity == 0)
        {
            ChooseUnits();
        }

        if (!Keeps(stamp.Unit, Thinning))
        {
            return;
        }

        long stretch = spreads ? Taken / Math.Max(capacity / Stretches, 1) : 0;
        Taken++;
        while (spreads && Count == capacity && stretch % _stride == 0)
        {
            _stride *= 2;
            Retain(entry => entry.Stretch % _stride == 0);
        }

        if (stretch % _stride == 0)
        {
            Append(new Entry(stamp, stretch), values);
        }
    }

    /// <summary>A copy of the newest records. Stretches that do not meet count as different units.</summary>
    public AnswerTable Newest(int most = int.MaxValue)
    {
        int count = Math.Min(most, Count);
        var table = new AnswerTable(features, uncertainty: false, count);
        for (int i = Count - count; i < Count; i++)
        {
            var (stamp, stretch) = _entries[Slot(i)];
            table.Add(
                ValuesAt(Slot(i)), _stride > 1 ? stamp with { Unit = unchecked(stamp.Unit + (ulong)stretch) } : stamp);
        }

        return table;
    }

    /// <summary>A kept record, counted from the oldest.</summary>
    public ReadOnlySpan<double> Record(int index, out Stamp stamp)
    {
        stamp = _entries[Slot(index)].Stamp;
        return ValuesAt(Slot(index));
    }

    /// <summary>
    /// A stream's history with gaps for further features, and as many of the newest records as then fit.
    /// </summary>
    public History Widen(int count)
    {
        History wide = ForStream(count);
        var records = new AnswerTable(count, uncertainty: false);
        for (int i = Math.Max(0, Count - wide.Capacity); i < Count; i++)
        {
            records.Add(Widening.Pad(Record(i, out Stamp stamp).ToArray(), count, double.NaN), stamp);
        }

        Units.Smallest.CopyTo(wide.Units.Smallest, 0);
        wide.Restore(Offered, Taken, Thinning, records);
        return wide;
    }

    public void Hide(Suspects sensors)
    {
        for (int i = 0; i < Count; i++)
        {
            sensors.Hide(ValuesAt(Slot(i)));
        }
    }

    /// <summary>Takes back what was stored of a stream's history.</summary>
    public void Restore(long offered, long taken, int thinning, AnswerTable records)
    {
        (Offered, Taken, Thinning) = (offered, taken, thinning);
        for (int i = 0; i < records.Count; i++)
        {
            Append(new Entry(records.Stamps[i], 0), records.Record(i));
        }
    }

    private int Slot(int index) => (_first + index) % capacity;

    private Span<double> ValuesAt(int slot) => _values.AsSpan(slot * features, features);

    private void Append(Entry entry, ReadOnlySpan<double> values)
    {
        int slot = Slot(Count);
        if (slot == _entries.Length)
        {
            Array.Resize(ref _entries, Math.Min(capacity, Math.Max(256, 8 * slot)));
            Array.Resize(ref _values, _entries.Length * features);
        }

        _entries[slot] = entry;
        values.CopyTo(ValuesAt(slot));
        (_first, Count) = Count == capacity ? (Slot(1), Count) : (_first, Count + 1);
    }

    private void ChooseUnits()
    {
        var units = new HashSet<ulong>();
        for (int i = 0; i < Count; i++)
        {
            if (i == 0 || _entries[Slot(i)].Stamp.Unit != _entries[Slot(i - 1)].Stamp.Unit)
            {
                units.Add(_entries[Slot(i)].Stamp.Unit);
            }
        }

        bool isCrowded = 4 * Count > 3 * capacity && Count < ShortRun * units.Count;
        if (isCrowded && units.Count > Math.Min(FewUnits, capacity / ShortRun) && Thinning < MostThinning)
        {
            Thinning++;
            Retain(entry => Keeps(entry.Stamp.Unit, Thinning));
        }
        else if (Thinning > 0 && 8 * units.Count < Math.Min(FewUnits, capacity / ShortRun))
        {
            Thinning--;
        }
    }

    private void Retain(Func<Entry, bool> keeps)
    {
        int kept = 0;
        for (int i = 0; i < Count; i++)
        {
            if (keeps(_entries[Slot(i)]))
            {
                _entries[Slot(kept)] = _entries[Slot(i)];
                ValuesAt(Slot(i)).CopyTo(ValuesAt(Slot(kept++)));
            }
        }

        Count = kept;
    }

    private readonly record struct Entry(Stamp Stamp, long Stretch);
}
