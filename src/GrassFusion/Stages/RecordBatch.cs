using GrassFusion.Assignment;

namespace GrassFusion.Stages;

/// <summary>
/// Records on their way through the pipeline, with room for their answers. A batch that is given to an engine is the
/// engine's until it comes back answered.
/// </summary>
internal sealed class RecordBatch(int features, bool uncertainty, int capacity = 1)
    : AnswerTable(features, uncertainty, capacity)
{
    /// <summary>The model version of a record that no model answered.</summary>
    public const long NoModel = 0;

    /// <summary><see cref="NoModel"/> for a rejected record.</summary>
    public long[] ModelVersions { get; private set; } = new long[capacity];

    /// <summary>
    /// The first record's number in the stream, set by the engine. Numbers start at 1, count rejected records and go
    /// on across restarts.
    /// </summary>
    public long FirstNumber { get; set; }

    /// <summary>
    /// Asked, for outliers only, for the bytes that the feed needs to write a revision of the record at that index.
    /// They are kept in checkpoints. Without them the record gets no revision.
    /// </summary>
    public Func<RecordBatch, int, byte[]?>? Origin { get; set; }

    /// <summary>The owner's own data about these records. Clearing leaves it and <see cref="Origin"/> alone.</summary>
    public object? Tag { get; set; }

    /// <summary>The answer when there is no model to ask: no cluster and no fill.</summary>
    public void LeaveUnanswered(int start, int end)
    {
        for (var index = start; index < end; index++)
        {
            Placements[index] = IsRejected(index) ? Placement.Rejected : Placement.Insufficient;
            ModelVersions[index] = NoModel;
            Filler.LeaveEmpty(Record(index), FilledRecord(index), DeviationsOf(index));
        }
    }

    protected override void Grow(int records)
    {
        base.Grow(records);
        ModelVersions = new long[records];
    }
}

/// <summary>Some records of a batch, from <paramref name="Start"/> up to <paramref name="End"/>.</summary>
internal readonly record struct BatchPart(RecordBatch Batch, int Start, int End);
