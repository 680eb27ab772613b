namespace GrassFusion.Stages;

/// <summary>
/// Answers a whole table from what follows each record as well, in bounded memory: it holds a window of batches, and
/// releases all but the last quarter. Without order it holds nothing.
/// </summary>
internal sealed class Lookahead(RecordPipeline pipeline)
{
    /// <summary>A cell takes about a hundred bytes while it waits.</summary>
    private const int WindowCells = 1 << 19, FewestRecords = 512, MostRecords = 1 << 16;

    private readonly List<BatchPart> _held = [];
    private int _records;

    public IEnumerable<RecordBatch> Answer(IEnumerable<RecordBatch> batches)
    {
        foreach (var batch in batches)
        {
            foreach (var answered in Add(batch))
            {
                yield return answered.Batch;
            }
        }

        foreach (var answered in Release(keep: 0))
        {
            yield return answered.Batch;
        }
    }

    private List<BatchPart> Add(RecordBatch batch)
    {
        pipeline.Project(batch, 0, batch.Count);
        _held.Add(new(batch, 0, batch.Count));
        _records += batch.Count;
        var window = Math.Clamp(WindowCells / Math.Max(batch.Features, 1), FewestRecords, MostRecords);
        return !pipeline.IsOrdered ? Release(keep: 0) : _records >= window ? Release(keep: window / 4) : [];
    }

    private List<BatchPart> Release(int keep)
    {
        var final = 0;
        for (; final < _held.Count && _records - _held[final].End >= keep; final++)
        {
            _records -= _held[final].End;
        }

        pipeline.Smooth(_held, final);
        var released = _held[..final];
        _held.RemoveRange(0, final);
        return released;
    }
}
