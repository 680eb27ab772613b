using System.Runtime.InteropServices;
using GrassFusion.Alarms;
using GrassFusion.Assignment;
using GrassFusion.Temporal;

namespace GrassFusion.Stages;

/// <summary>
/// The one way from a record to its answer, for every feed: <see cref="Project(RecordBatch, int, int)"/> on the
/// subspaces, and then
/// <see cref="Follow(RecordBatch, int, int)"/> or <see cref="Smooth"/> in time. Feeds differ only in when they give it
/// another model.
/// It learns nothing, and serves one caller at a time; only <see cref="Model"/> may be read from anywhere.
/// </summary>
/// <param name="threads">For the projection.</param>
/// <param name="units">Without them, each record is answered as the first of a new unit.</param>
/// <param name="alarms">How records are judged.</param>
internal sealed class RecordPipeline(int threads = 1, UnitMemory? units = null, AlarmSettings alarms = default)
{
    private readonly UnitPast _blankPast = new();
    private volatile SubspaceModel? _model;
    private ParallelAssigner? _assigner;
    private TransformStage? _transform;
    private DiagnoseStage? _diagnose;
    private SubspaceModel? _judge;
    private SeriesFilter? _filter;
    private SeriesSmoother? _smoother;

    /// <summary>Without one, records get no cluster and no fill.</summary>
    public SubspaceModel? Model
    {
        get => _model;
        set
        {
            if (value != _model)
            {
                _judge = value is null ? null : alarms.ApplyTo(value);
                _assigner = _judge is null ? null : new(_judge, threads, fitsObserved: _judge.IsOrdered);
                (_filter, _smoother) = (_judge is { IsOrdered: true } ? new(_judge, alarms) : null, null);
                _diagnose = _judge is null ? null : new(_judge, alarms);
                _transform = value?.Scaling is { Forms.IsIdentity: false } scaling ? new(scaling) : null;
                _model = value;
            }
        }
    }

    public bool IsOrdered => _filter is not null;

    /// <summary>Whether projected records must be followed, which is whenever there is a model.</summary>
    public bool Follows => _diagnose is not null;

    /// <summary>
    /// Whether the model has counters or angles, whose projection uses and moves on their units' readings.
    /// </summary>
    public bool ProjectsInOrder => _model is { Scaling.Forms.Followed.Length: > 0 };

    public void Answer(RecordBatch batch)
    {
        Project(batch, 0, batch.Count);
        Follow(batch, 0, batch.Count);
    }

    /// <summary>
    /// Answers records that are out of their place in the stream, and so neither use nor join a unit's past.
    /// </summary>
    public void AnswerAlone(RecordBatch batch)
    {
        Project(batch, 0, batch.Count, memory: null);
        Follow(batch, 0, batch.Count, memory: null);
    }

    /// <summary>
    /// Projects each record on the subspaces. It may run ahead, and unless <see cref="ProjectsInOrder"/> be run again.
    /// </summary>
    public void Project(RecordBatch batch, int start, int end) => Project(batch, start, end, units);

    /// <summary>
    /// Completes projected records from their units' pasts. Each must come once, and in the stream's order.
    /// </summary>
    public void Follow(RecordBatch batch, int start, int end) => Follow(batch, start, end, units);

    /// <summary>
    /// As <see cref="Follow(RecordBatch, int, int)"/>, but also from the records that come after each.
    /// </summary>
    /// <param name="parts">Projected records, in order.</param>
    /// <param name="final">
    /// How many of the parts to complete. The others are only looked at, and must come again.
    /// </param>
    public void Smooth(IReadOnlyList<BatchPart> parts, int final)
    {
        if (IsOrdered)
        {
            SmoothInTime(parts, final);
        }

        foreach (var (batch, start, end) in parts.Take(final))
        {
            for (var index = start; index < end; index++)
            {
                if (!batch.IsRejected(index))
                {
                    _diagnose?.Diagnose(batch, index);
                }
            }
        }

        _transform?.Unmap(parts.Take(final), units);
    }

    private void Project(RecordBatch batch, int start, int end, UnitMemory? memory)
    {
        if (alarms.Explains)
        {
            batch.ReserveExplained();
            batch.Explained.AsSpan((start * batch.Features)..(end * batch.Features)).Fill(double.NaN);
        }

        if (_assigner is null || start == end)
        {
            batch.LeaveUnanswered(start, end);
            return;
        }

        ArgumentOutOfRangeException.ThrowIfNotEqual(batch.Features, _model!.Features.Count);
        batch.ReserveMapped(_transform is not null);
        _transform?.Map(batch, start, end, memory);
        _assigner.Assign(batch, start, end);
        batch.ModelVersions.AsSpan(start..end).Fill(_model.Version);
        for (var index = start; index < end; index++)
        {
            if (batch.IsRejected(index))
            {
                batch.LeaveUnanswered(index, index + 1);
            }
        }
    }

    private void SmoothInTime(IReadOnlyList<BatchPart> parts, int final)
    {
        var series = new Dictionary<ulong, (List<RowOf> Rows, int Final)>();
        foreach (var (place, (batch, start, end)) in parts.Index())
        {
            for (var index = start; index < end; index++)
            {
                if (!batch.IsRejected(index))
                {
                    ref var unit = ref CollectionsMarshal.GetValueRefOrAddDefault(
                        series, batch.Stamps[index].Unit, out _);
                    (unit.Rows ??= []).Add(new(batch, index));
                    unit.Final += place < final ? 1 : 0;
                }
            }
        }

        _smoother ??= new(_judge!, alarms);
        foreach (var (unit, (rows, finalRows)) in series.Where(unit => unit.Value.Final > 0))
        {
            _smoother.Smooth(CollectionsMarshal.AsSpan(rows), finalRows, PastOf(unit, units));
        }
    }

    private void Follow(RecordBatch batch, int start, int end, UnitMemory? memory)
    {
        for (var index = start; Follows && index < end; index++)
        {
            if (!batch.IsRejected(index))
            {
                _filter?.Follow(batch, index, PastOf(batch.Stamps[index].Unit, memory));
                _diagnose!.Diagnose(batch, index);
                _transform?.Unmap(batch, index, memory);
            }
        }
    }

    private UnitPast PastOf(ulong unit, UnitMemory? memory)
    {
        _blankPast.Forget();
        return memory?.Recall(unit) ?? _blankPast;
    }
}
