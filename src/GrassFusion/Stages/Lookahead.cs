namespace GrassFusion.Stages;

/// <summary>
/// Answers a whole table from what follows each record as well, in bounded memory: it holds a window of batches, and
/// releases all but the last quarter. Without order it holds nothing.
/// </summary>
/// <param name="pipeline">Has the model.</param>
/// <param name="answered">Takes each batch back, in order.</param>
internal sealed class Lookahead(RecordPipeline pipeline, Action<RecordBatch> answered)
{
    /// <summary>A cell takes about a hundred bytes while it waits.</summary>
    private const int WindowCells = 1 << 19, FewestRecords = 512, MostRecords = 1 << 16;

    private readonly List<BatchPart> _held = [];
    private int _records;

    public void Add(RecordBatch batch)
    {
        pipeline.Project(batch, 0, batch.Count);
        _held.Add(new(batch, 0, batch.Count));
        _records += batch.Count;
        var window = Math.Clamp(WindowCells / Math.Max(batch.Features, 1), FewestRecords, MostRecords);
        if (!pipeline.IsOrdered || _records >= window)
        {
            Release(keep: pipeline.IsOrdered ? window / 4 : 0);
        }
    }

    public void Flush() => Release(keep: 0);

    private void Release(int keep)
    {
        var final = 0;
        for (; final < _held.Count && _records - _held[final].End >= keep; final++)
        {
            _records -= _held[final].End;
        }

        pipeline.Smooth(_held, final);
        for (var part = 0; part < final; part++)
        {
            answered(_held[part].Batch);
        }

        _held.RemoveRange(0, final);
    }
}
