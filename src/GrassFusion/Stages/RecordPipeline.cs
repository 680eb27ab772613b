using System.Runtime.InteropServices;
using GrassFusion.Alarms;
using GrassFusion.Assignment;
using GrassFusion.Stages;
using GrassFusion.Streaming;
using GrassFusion.Temporal;

namespace GrassFusion.Feeds;

/// <summary>
/// The one way from a record to its answer, for every feed: it projects the record on the subspaces, and then follows
/// its unit in time. It learns nothing, and serves one caller at a time; only <see cref="Model"/> may be read from
/// anywhere.
/// </summary>
public sealed class RecordPipeline
{
    private readonly int _threads;
    private readonly UnitMemory? _units;
    private readonly AlarmSettings _alarms;
    private readonly UnitPast _blankPast = new();
    private volatile SubspaceModel? _model;
    private ParallelAssigner? _assigner;
    private TransformStage? _transform;
    private DiagnoseStage? _diagnose;
    private SubspaceModel? _judge;
    private SeriesFilter? _filter;
    private SeriesSmoother? _smoother;

    /// <summary>Prepares to answer with a model.</summary>
    /// <param name="model">Without one, records get no cluster and no fill.</param>
    /// <param name="options">Its threads, order, alarm rate and explanations have an effect.</param>
    /// <param name="units">The pasts. Without them, each record is answered as the first of a new unit.</param>
    /// <param name="isFrozen">Whether the model is a fixed baseline, whose stored limits then raise the alarms.</param>
    /// <exception cref="ArgumentException">An option is out of range.</exception>
    public RecordPipeline(SubspaceModel? model, GrassFusionOptions options, UnitMemory? units, bool isFrozen)
    {
        ArgumentNullException.ThrowIfNull(options);
        options.Validate();
        (_threads, _units, _alarms) = (options.ThreadCount, units, options.Alarms(isFrozen));
        Model = model?.Under(options.Order);
    }

    internal RecordPipeline(int threads = 1, UnitMemory? units = null, AlarmSettings alarms = default) =>
        (_threads, _units, _alarms) = (threads, units, alarms);

    /// <summary>The model that answers, which has no order if the options forbid it.</summary>
    public SubspaceModel? Model
    {
        get => _model;
        internal set
        {
            if (value != _model)
            {
                _judge = value is null ? null : _alarms.ApplyTo(value);
                _assigner = _judge is null ? null : new(_judge, _threads, fitsObserved: _judge.IsOrdered);
                (_filter, _smoother) = (_judge is { IsOrdered: true } ? new(_judge, _alarms) : null, null);
                _diagnose = _judge is null ? null : new(_judge, _alarms);
                _transform = value?.Scaling is { Forms.IsIdentity: false } scaling ? new(scaling) : null;
                _model = value;
            }
        }
    }

    internal bool IsOrdered => _filter is not null;

    /// <summary>
    /// Whether the model has counters or angles, whose projection uses and moves on their units' readings.
    /// </summary>
    public bool ProjectsInOrder => _model is { Scaling.Forms.Followed.Length: > 0 };

    /// <summary>Answers each record from its own values and its unit's past, which it then joins.</summary>
    public void Answer(RecordBatch batch)
    {
        ArgumentNullException.ThrowIfNull(batch);
        Project(batch, 0, batch.Count);
        Follow(batch, 0, batch.Count);
    }

    /// <summary>
    /// Answers a whole table, and each record from those after it too. Under an ordered model it reads ahead by up to
    /// 65,536 records. The batches come back in order.
    /// </summary>
    public IEnumerable<RecordBatch> AnswerAll(IEnumerable<RecordBatch> batches)
    {
        ArgumentNullException.ThrowIfNull(batches);
        return new Lookahead(this).Answer(batches);
    }

    /// <summary>
    /// Answers records that are out of their place in the stream, and so neither use nor join a unit's past.
    /// </summary>
    internal void AnswerAlone(RecordBatch batch)
    {
        Project(batch, 0, batch.Count, memory: null);
        Follow(batch, 0, batch.Count, memory: null);
    }

    /// <summary>
    /// The first half of <see cref="Answer"/>, for the records from <paramref name="start"/> up to <paramref
    /// name="end"/>. Unless <see cref="ProjectsInOrder"/>, it uses no past, and so may run ahead or again.
    /// </summary>
    public void Project(RecordBatch batch, int start, int end)
    {
        CheckRange(batch, start, end);
        Project(batch, start, end, _units);
    }

    /// <summary>
    /// The second half: completes projected records from their units' pasts. Each must come once, and in the stream's
    /// order.
    /// </summary>
    public void Follow(RecordBatch batch, int start, int end)
    {
        CheckRange(batch, start, end);
        Follow(batch, start, end, _units);
    }

    /// <summary>
    /// As <see cref="Follow(RecordBatch, int, int)"/>, but also from the records that come after each.
    /// </summary>
    /// <param name="parts">Projected records, in order.</param>
    /// <param name="final">
    /// How many of the parts to complete. The others are only looked at, and must come again.
    /// </param>
    internal void Smooth(IReadOnlyList<BatchPart> parts, int final)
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

        _transform?.Unmap(parts.Take(final), _units);
    }

    private static void CheckRange(RecordBatch batch, int start, int end)
    {
        ArgumentNullException.ThrowIfNull(batch);
        ArgumentOutOfRangeException.ThrowIfNegative(start);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(start, end);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(end, batch.Count);
    }

    private void Project(RecordBatch batch, int start, int end, UnitMemory? memory)
    {
        if (_alarms.Explains)
        {
            batch.ReserveExplained();
            batch.Table.Explained.AsSpan((start * batch.Features)..(end * batch.Features)).Fill(double.NaN);
        }

        if (_assigner is null || start == end)
        {
            batch.LeaveUnanswered(start, end);
            return;
        }

        ArgumentOutOfRangeException.ThrowIfNotEqual(batch.Features, _model!.Features.Count);
        batch.Table.ReserveMapped(_transform is not null);
        _transform?.Map(batch, start, end, memory);
        _assigner.Assign(batch.Table, start, end);
        batch.ModelVersions[start..end].Fill(_model.Version);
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
                    (unit.Rows ??= []).Add(new(batch.Table, index));
                    unit.Final += place < final ? 1 : 0;
                }
            }
        }

        _smoother ??= new(_judge!, _alarms);
        foreach (var (unit, (rows, finalRows)) in series.Where(unit => unit.Value.Final > 0))
        {
            _smoother.Smooth(CollectionsMarshal.AsSpan(rows), finalRows, PastOf(unit, _units));
        }
    }

    private void Follow(RecordBatch batch, int start, int end, UnitMemory? memory)
    {
        for (var index = start; _diagnose is not null && index < end; index++)
        {
            if (!batch.IsRejected(index))
            {
                _filter?.Follow(batch.Table, index, PastOf(batch.Stamps[index].Unit, memory));
                _diagnose.Diagnose(batch, index);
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
