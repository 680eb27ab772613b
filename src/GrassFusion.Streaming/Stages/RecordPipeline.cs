using GrassFusion.Assignment;

namespace GrassFusion.Streaming.Stages;

/// <summary>
/// The one way from a record to its answer, for every feed. Feeds differ only in when they give it another model.
/// It learns nothing, and serves one caller at a time; only <see cref="Model"/> may be read from anywhere.
/// </summary>
internal sealed class RecordPipeline(int threads = 1)
{
    private volatile SubspaceModel? _model;
    private ParallelAssigner? _assigner;

    /// <summary>Without one, records get no cluster and no fill.</summary>
    public SubspaceModel? Model
    {
        get => _model;
        set
        {
            if (value != _model)
            {
                (_assigner, _model) = (value is null ? null : new(value, threads), value);
            }
        }
    }

    public void Answer(RecordBatch batch) => Project(batch, 0, batch.Count);

    /// <summary>Projects each record on the subspaces.</summary>
    public void Project(RecordBatch batch, int start, int end)
    {
        if (_assigner is null || start == end)
        {
            batch.LeaveUnanswered(start, end);
            return;
        }

        ArgumentOutOfRangeException.ThrowIfNotEqual(batch.Features, _model!.Features.Count);
        var cells = (start * batch.Features)..(end * batch.Features);
        _assigner.Assign(
            batch.Values.AsMemory(cells),
            new Memory<Placement>(batch.Placements, start, end - start),
            batch.Filled.AsMemory(cells),
            batch.HasDeviations ? batch.Deviations.AsMemory(cells) : Memory<double>.Empty);
        batch.ModelVersions.AsSpan(start..end).Fill(_model.Version);
        for (var index = start; index < end; index++)
        {
            if (batch.IsRejected(index))
            {
                batch.LeaveUnanswered(index, index + 1);
            }
        }
    }
}
