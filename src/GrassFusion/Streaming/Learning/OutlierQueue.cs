using GrassFusion.Models;

namespace GrassFusion.Streaming.Learning;

/// <summary>
/// The latest outliers, waiting for a solve that places them. When it is full, the oldest leave and stay outliers.
/// </summary>
internal sealed class OutlierQueue(int capacity)
{
    /// <summary>A bound on memory, since records may be wide and their origins long.</summary>
    private const long MostBytes = 64 << 20;

    private Queue<QueuedOutlier> _outliers = new();
    private long _bytes;

    public int Count => _outliers.Count;

    public static OutlierQueue Read(BinaryReader reader, int features, int capacity, int format)
    {
        var queue = new OutlierQueue(capacity);
        for (int left = reader.ReadCount(int.MaxValue, "the number of queued outliers"); left > 0; left--)
        {
            queue.Add(new QueuedOutlier(
                StoredRecord.Read(reader, features, format),
                reader.ReadBoolean() ? reader.ReadBlock("the length of an outlier's origin") : null));
        }

        return queue;
    }

    public void Add(QueuedOutlier outlier)
    {
        _outliers.Enqueue(outlier);
        _bytes += outlier.Bytes;
        while (_outliers.Count > capacity || _bytes > MostBytes)
        {
            _bytes -= _outliers.Dequeue().Bytes;
        }
    }

    /// <summary>The outliers, oldest first.</summary>
    public QueuedOutlier[] Snapshot() => [.. _outliers];

    public void Remove(IReadOnlySet<long> serials)
    {
        _outliers = new Queue<QueuedOutlier>(_outliers.Where(outlier => !serials.Contains(outlier.Record.Serial)));
        _bytes = _outliers.Sum(outlier => outlier.Bytes);
    }

    public void Change(Func<StoredRecord, StoredRecord> change)
    {
        QueuedOutlier[] outliers = Snapshot();
        (_outliers, _bytes) = (new(), 0);
        Array.ForEach(outliers, outlier => Add(outlier with { Record = change(outlier.Record) }));
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write(Count);
        foreach (QueuedOutlier outlier in _outliers)
        {
            outlier.Record.Write(writer);
            writer.Write(outlier.Origin is not null);
            if (outlier.Origin is not null)
            {
                writer.WriteBlock(outlier.Origin);
            }
        }
    }
}

/// <summary>An outlier, and what its feed needs to answer it again.</summary>
internal sealed record QueuedOutlier(StoredRecord Record, byte[]? Origin)
{
    public long Bytes => (sizeof(double) * (long)Record.Values.Length) + (Origin?.Length ?? 0);
}
