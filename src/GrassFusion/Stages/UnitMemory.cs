using GrassFusion.Kinds;
using GrassFusion.Models;
using GrassFusion.Temporal;

namespace GrassFusion.Feeds;

/// <summary>The pasts of the units heard from most recently. It serves one caller at a time.</summary>
/// <param name="capacity">With more units than this, the one that has been silent longest is forgotten.</param>
public sealed class UnitMemory(int capacity)
{
    internal const int DefaultCapacity = 100_000;

    private readonly int _capacity = capacity > 0 ? capacity : throw new ArgumentOutOfRangeException(nameof(capacity));
    private readonly Dictionary<ulong, Entry> _entries = [];
    private Entry? _newest;
    private Entry? _oldest;

    /// <summary>Counters and angles are read ahead of the pasts, and so keep an order of their own.</summary>
    private UnitMemory? _readings;

    internal int Count => _entries.Count;

    /// <summary>Marks the units that are recalled from now on as coming from there, for <see cref="Forget"/>.</summary>
    public int Source { get; set; }

    /// <summary>Where more were stored than there is room for, the oldest are forgotten.</summary>
    internal static UnitMemory Read(BinaryReader reader, int features, int capacity)
    {
        var memory = new UnitMemory(capacity);
        for (int left = reader.ReadCount(int.MaxValue, "the number of units"); left > 0; left--)
        {
            UnitPastCodec.Read(reader, features, memory.Recall(reader.ReadUInt64()));
        }

        for (int left = reader.ReadCount(int.MaxValue, "the number of units with readings"); left > 0; left--)
        {
            ulong unit = reader.ReadUInt64();
            reader.ReadDoubles(
                memory.RecallReadings(unit) =
                    new double[reader.ReadCount(UnitReadings.Length(features), "a unit's readings")]);
        }

        return memory;
    }

    /// <summary>The storage of a unit's <see cref="UnitReadings"/>, which is null for a new one.</summary>
    internal ref double[]? RecallReadings(ulong unit) =>
        ref ((Entry)(_readings ??= new(_capacity)).Recall(unit)).Readings;

    /// <summary>The same, without counting as a visit.</summary>
    internal double[]? PeekReadings(ulong unit)
    {
        Entry? entry = _readings?._entries.GetValueOrDefault(unit);
        entry?.Source = Source;
        return entry?.Readings;
    }

    /// <summary>The unit's past, or an empty one in place of the unit that has been silent longest.</summary>
    internal UnitPast Recall(ulong unit)
    {
        if (_newest?.Unit != unit)
        {
            if (_entries.TryGetValue(unit, out var entry))
            {
                Unlink(entry);
            }
            else
            {
                _entries.Add(unit, entry = _entries.Count < _capacity ? new Entry() : Remove(_oldest!));
                entry.Unit = unit;
            }

            (entry.Older, _newest) = (_newest, entry);
            entry.Older?.Newer = entry;
            _oldest ??= entry;
        }

        _newest!.Source = Source;
        return _newest;
    }

    /// <summary>
    /// Forgets the units of sources that have gone elsewhere, whose pasts would be stale if they came back.
    /// </summary>
    public void Forget(Func<int, bool> isGone)
    {
        ArgumentNullException.ThrowIfNull(isGone);
        foreach (var entry in _entries.Values.Where(entry => isGone(entry.Source)).ToList())
        {
            Remove(entry);
        }

        _readings?.Forget(isGone);
    }

    /// <summary>Makes room in every past for features that have joined, up to this many.</summary>
    public void Widen(int features)
    {
        foreach (var entry in _entries.Values)
        {
            entry.Features = Widening.Pad(entry.Features, features, FeaturePast.None);
        }
    }

    /// <summary>Oldest first, so that reading them back restores their order too.</summary>
    internal void Write(BinaryWriter writer)
    {
        writer.Write(Count);
        for (var entry = _oldest; entry is not null; entry = entry.Newer)
        {
            writer.Write(entry.Unit);
            UnitPastCodec.Write(writer, entry);
        }

        writer.Write(_readings?.Count ?? 0);
        for (var entry = _readings?._oldest; entry is not null; entry = entry.Newer)
        {
            writer.Write(entry.Unit);
            writer.Write(entry.Readings!.Length);
            writer.WriteDoubles(entry.Readings);
        }
    }

    private Entry Remove(Entry entry)
    {
        _entries.Remove(entry.Unit);
        Unlink(entry);
        entry.Forget();
        entry.Readings = null;
        return entry;
    }

    private void Unlink(Entry entry)
    {
        _oldest = entry == _oldest ? entry.Newer : _oldest;
        _newest = entry == _newest ? entry.Older : _newest;
        entry.Older?.Newer = entry.Newer;
        entry.Newer?.Older = entry.Older;
        (entry.Older, entry.Newer) = (null, null);
    }

    /// <summary>The past and its place in the queue are one object, which a large fleet feels.</summary>
    private sealed class Entry : UnitPast
    {
        public double[]? Readings;

        public ulong Unit { get; set; }

        public int Source { get; set; }

        public Entry? Older { get; set; }

        public Entry? Newer { get; set; }
    }
}
