using GrassFusion.Models;

namespace GrassFusion.Streaming.Learning;

/// <summary>One piece's part of the reservoir: the records of highest priority, up to a quota.</summary>
internal sealed class Stratum(int quota)
{
    /// <summary>
    /// Most quotas are below this, and are filled at once, so growing by doubling would only make garbage.
    /// </summary>
    private const int FirstRoom = 2048;

    private readonly PriorityQueue<StoredRecord, (double Priority, long Serial)> _records = new(
        Math.Min(quota, FirstRoom));

    public int Quota { get; } = quota;

    public int Count => _records.Count;

    /// <summary>The stream's record count when this piece last took a record.</summary>
    public long LastSeen { get; set; }

    /// <summary>
    /// The subspace came without its records, and is left as it is until enough have arrived to refit it.
    /// </summary>
    public bool Carried { get; init; }

    /// <summary>The records that came here since the last refinement.</summary>
    public long Arrivals { get; set; }

    /// <summary>The sum of their outlier scores.</summary>
    public double ScoreSum { get; set; }

    public static Stratum Read(BinaryReader reader, int features, int format)
    {
        var stratum = new Stratum(reader.ReadCount(ReservoirPlan.MostRecords, "a reservoir quota"))
        {
            LastSeen = reader.ReadCounter("a piece's last record"),
            Carried = reader.ReadBoolean(),
            Arrivals = reader.ReadCounter("a piece's arrivals"),
            ScoreSum = reader.ReadDouble(double.MinValue, double.MaxValue, "a sum of outlier scores"),
        };
        for (int left = reader.ReadCount(stratum.Quota, "a number of stored records"); left > 0; left--)
        {
            double priority = reader.ReadDouble(double.MinValue, double.MaxValue, "a stored record's priority");
            stratum.Offer(new Sample(StoredRecord.Read(reader, features, format), priority));
        }

        return stratum;
    }

    public bool Takes(double priority) =>
        Count < Quota || (_records.TryPeek(out _, out var lowest) && priority > lowest.Priority);

    public void Offer(Sample sample)
    {
        if (Count < Quota)
        {
            _records.Enqueue(sample.Record, (sample.Priority, sample.Record.Serial));
        }
        else
        {
            _records.EnqueueDequeue(sample.Record, (sample.Priority, sample.Record.Serial));
        }
    }

    /// <summary>Offers the records that came after <paramref name="serial"/> to another part.</summary>
    public void PassOn(long serial, Stratum successor)
    {
        foreach ((StoredRecord record, (double Priority, long Serial) key) in _records.UnorderedItems)
        {
            if (key.Serial > serial)
            {
                successor.Offer(new Sample(record, key.Priority));
            }
        }
    }

    public void Change(Func<StoredRecord, StoredRecord> change)
    {
        Sample[] samples = Samples();
        _records.Clear();
        Array.ForEach(samples, sample => Offer(sample with { Record = change(sample.Record) }));
    }

    /// <summary>The records in no particular order.</summary>
    public Sample[] Samples()
    {
        var samples = new Sample[Count];
        int i = 0;
        foreach ((StoredRecord record, (double priority, _)) in _records.UnorderedItems)
        {
            samples[i++] = new Sample(record, priority);
        }

        return samples;
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write(Quota);
        writer.Write(LastSeen);
        writer.Write(Carried);
        writer.Write(Arrivals);
        writer.Write(ScoreSum);
        writer.Write(Count);
        foreach (Sample sample in Samples())
        {
            writer.Write(sample.Priority);
            sample.Record.Write(writer);
        }
    }
}
