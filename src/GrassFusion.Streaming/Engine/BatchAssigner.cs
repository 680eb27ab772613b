using GrassFusion.Assignment;

namespace GrassFusion.Streaming.Engine;

/// <summary>
/// Answers batches with one model and learns nothing: all that a frozen model or a Kafka worker needs.
/// It serves one caller at a time. For a new model, make a new one.
/// </summary>
internal sealed class BatchAssigner(SubspaceModel model, int threads = 1)
{
    private readonly ParallelAssigner _assigner = new(model, threads);

    public SubspaceModel Model { get; } = model;

    /// <summary>The answer when there is no model to ask: no label and no fill.</summary>
    public static void AnswerWithoutModel(RecordBatch batch, int start, int end)
    {
        for (var index = start; index < end; index++)
        {
            AnswerWithoutModel(batch, index);
        }
    }

    public void Assign(RecordBatch batch) => Assign(batch, 0, batch.Count);

    public void Assign(RecordBatch batch, int start, int end)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(batch.Features, Model.Features.Count);
        if (start == end)
        {
            return;
        }

        var cells = (start * batch.Features)..(end * batch.Features);
        _assigner.Assign(
            batch.Values.AsMemory(cells),
            new Memory<Placement>(batch.Placements, start, end - start),
            batch.Filled.AsMemory(cells),
            batch.HasDeviations ? batch.Deviations.AsMemory(cells) : Memory<double>.Empty);
        batch.ModelVersions.AsSpan(start..end).Fill(Model.Version);
        for (var index = start; index < end; index++)
        {
            if (batch.IsRejected(index))
            {
                AnswerWithoutModel(batch, index);
            }
        }
    }

    private static void AnswerWithoutModel(RecordBatch batch, int index)
    {
        batch.Placements[index] = batch.IsRejected(index) ? Placement.Rejected : Placement.Insufficient;
        batch.ModelVersions[index] = RecordBatch.NoModel;
        Filler.LeaveEmpty(batch.Record(index), batch.FilledRecord(index), batch.DeviationsOf(index));
    }
}
