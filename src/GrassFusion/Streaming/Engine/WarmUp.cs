using GrassFusion.Stages;

namespace GrassFusion.Streaming.Engine;

/// <summary>The records that wait for a model with clusters, and the rules for when they have waited enough.</summary>
internal sealed class WarmUp(int records, TimeSpan longestWait, TimeProvider time)
{
    /// <summary>Rejected records wait too, to keep their place. This bounds what a run of them can hold.</summary>
    private const int MostHeldForEachWanted = 4;

    private readonly Queue<BatchPart> _parts = new();
    private long _firstArrival;
    private int _readable;
    private int _sinceFirstReadable;

    public int HeldRecords { get; private set; }

    public bool IsEmpty => _parts.Count == 0;

    public bool HasReadableRecords => _readable > 0;

    public bool IsFull =>
        _readable >= records || Math.Max(_sinceFirstReadable, _parts.Count) >= MostHeldForEachWanted * records;

    public bool IsOverdue => HasReadableRecords && time.GetElapsedTime(_firstArrival) >= longestWait;

    public void Count(bool rejected)
    {
        if (!rejected && _readable++ == 0)
        {
            _firstArrival = time.GetTimestamp();
        }

        // Rejected records before the first readable one need not wait, so counting them would make the end depend on
        // batch sizes.
        if (HasReadableRecords)
        {
            _sinceFirstReadable++;
        }
    }

    public void Hold(RecordBatch batch, int start, int end)
    {
        _parts.Enqueue(new(batch, start, end));
        HeldRecords += end - start;
    }

    /// <summary>Gives up everything that is held, in order, and starts afresh.</summary>
    public BatchPart[] Release()
    {
        var parts = _parts.ToArray();
        _parts.Clear();
        HeldRecords = _readable = _sinceFirstReadable = 0;
        return parts;
    }
}
