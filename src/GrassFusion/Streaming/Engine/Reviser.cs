using System.Buffers.Binary;
using GrassFusion.Streaming.Learning;

namespace GrassFusion.Streaming.Engine;

/// <summary>Marks outliers with where they came from, and answers them again when a later model places them.</summary>
internal sealed class Reviser(FeedKind feed, bool uncertainty, Action<RecordBatch, byte[]>? revised)
{
    /// <summary>A stored origin starts with the feed's kind and the record's number.</summary>
    private const int HeaderBytes = sizeof(FeedKind) + sizeof(long);

    private readonly Queue<(RecordBatch Record, byte[] Origin)> _ready = new();

    /// <summary>
    /// What the learner keeps with the outlier at this index, or null if the feed wants no revision of it.
    /// </summary>
    public byte[]? Mark(RecordBatch batch, int index)
    {
        if (batch.Origin?.Invoke(batch, index) is not { } origin)
        {
            return null;
        }

        var mark = new byte[HeaderBytes + origin.Length];
        mark[0] = (byte)feed;
        BinaryPrimitives.WriteInt64LittleEndian(mark.AsSpan(sizeof(FeedKind)), batch.FirstNumber + index);
        origin.CopyTo(mark, HeaderBytes);
        return mark;
    }

    public void Prepare(Revision revision, RecordPipeline pipeline)
    {
        var mark = revision.Origin;
        if (revised is null || mark.Length < HeaderBytes || mark[0] != (byte)feed)
        {
            return;
        }

        var record = new RecordBatch(revision.Record.Length, uncertainty)
        {
            FirstNumber = BinaryPrimitives.ReadInt64LittleEndian(mark.AsSpan(sizeof(FeedKind))),
        };
        record.Add(revision.Record);
        pipeline.AnswerAlone(record);
        if (record.Placements[0].Status == RecordStatus.Assigned)
        {
            _ready.Enqueue((record, mark[HeaderBytes..]));
        }
    }

    /// <summary>
    /// Kept apart from <see cref="Prepare"/> because a model can change in the middle of the batch that holds the first
    /// answer.
    /// </summary>
    public void Deliver()
    {
        while (_ready.TryDequeue(out var revision))
        {
            revised?.Invoke(revision.Record, revision.Origin);
        }
    }
}
