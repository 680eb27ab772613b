using GrassFusion.Streaming;
using GrassFusion.Streaming.Engine;
using GrassFusion.Streaming.Learning;

namespace GrassFusion.Feeds;

/// <summary>
/// The one engine behind every feed: it holds records through the warm-up, answers them with the current model, shows
/// them to the learner and swaps models in. It serves one caller at a time; only <see cref="Model"/> may be read from
/// anywhere.
/// </summary>
public sealed class StreamEngine : IDisposable
{
    private readonly EngineSetup _setup;
    private readonly SilenceDetector _silence;
    private readonly Learner _learner;
    private readonly UnitMemory _units;
    private readonly StreamOrder _order;
    private readonly int _adoptAfter;
    private readonly WarmUp _warmUp;
    private readonly Reviser _reviser;
    private readonly Refiner _refiner;
    private readonly RecordPipeline _pipeline;
    private readonly LearnerFeed _learnerFeed;
    private readonly CheckpointSchedule _checkpoints;

    /// <summary>Starts a new stream.</summary>
    /// <exception cref="ArgumentException">An option is out of range, or a name is empty or repeated.</exception>
    public StreamEngine(IReadOnlyList<string> features, GrassFusionOptions options, EngineSetup setup)
        : this(features, options, setup, earlierRecords: 0)
    {
    }

    /// <summary>Numbers go on from the records that the feed had to answer before it knew the features.</summary>
    internal StreamEngine(
        IReadOnlyList<string> features, GrassFusionOptions options, EngineSetup setup, long earlierRecords)
        : this(Begin(features, options, setup), options, setup)
    {
        Records = earlierRecords;
    }

    /// <summary>Takes over from an engine whose model is given up. Record numbers, versions and ids go on.</summary>
    public StreamEngine(
        IReadOnlyList<string> features, GrassFusionOptions options, EngineSetup setup, StreamEngine replaced)
        : this(features, options, setup, (replaced ?? throw new ArgumentNullException(nameof(replaced))).Records)
    {
        if (replaced.Model is { } old)
        {
            _learner.InheritIds(old);
            var version = _learner.Model!.Version;
            Announce(
                [.. old.Clusters.Select(
                    cluster => new ClusterChange(ClusterChangeKind.Retired, cluster.Id, null, version))]);
        }
    }

    /// <summary>Goes on from a checkpoint. Batches must be in the order of its features.</summary>
    public StreamEngine(Checkpoint checkpoint, GrassFusionOptions options, EngineSetup setup)
        : this(Restore(checkpoint, options, setup), options, setup)
    {
        Records = checkpoint.Records;
        _refiner.RetryAt = checkpoint.RetryAt;
    }

    private StreamEngine((Learner, UnitMemory) state, GrassFusionOptions options, EngineSetup setup)
    {
        _silence = new((feature, change) => setup.FeatureChanged?.Invoke(Features[feature], change));
        (_learner, _units) = state;
        (_order, _adoptAfter) = (options.Order, options.AdoptAfter);
        _setup = setup;
        _warmUp = new(options.WarmUpRecords, options.WarmUpTime, setup.Time);
        _reviser = new(setup.Feed, options.Uncertainty, setup.Revised);
        _refiner = new(_learner, setup, options.RefineInterval);
        _pipeline = new(InBackground ? 1 : options.ThreadCount, IsSample ? null : _units, options.Alarms());
        _learnerFeed = new(_learner, _pipeline, _reviser, setup.FittedElsewhere);
        Use(_learner.Model);
        _checkpoints = new(options.CheckpointInterval, setup.Time);
    }

    /// <summary>A model of fewer records may be of a trial, and gives way to traffic of another shape.</summary>
    public static int ProvisionalRecords => 32;

    /// <summary>How often an idle background feed should call <see cref="Poll"/>.</summary>
    public static TimeSpan PollInterval { get; } = TimeSpan.FromMilliseconds(100);

    /// <summary>The features, in the order of a batch's values.</summary>
    public IReadOnlyList<string> Features => _learner.Features;

    /// <summary>The model that answers now, or null before the first.</summary>
    public SubspaceModel? Model => _pipeline.Model;

    /// <summary>Every record taken in, rejected ones and those of earlier runs included.</summary>
    public long Records { get; private set; }

    /// <summary>The records that were learnt from.</summary>
    public long RecordsSeen => _learner.RecordsSeen;

    /// <summary>False while records are held or a solve runs, which are both of the features as they are.</summary>
    public bool CanAddFeatures => CanCheckpoint && !IsSolving;

    /// <summary>The records that wait for the first model.</summary>
    public int HeldRecords => _warmUp.HeldRecords;

    /// <summary>The outliers that wait for a solve to place them.</summary>
    public int QueuedOutliers => _learner.QueuedOutliers;

    /// <summary>Whether records are held, which they are until a model has clusters.</summary>
    public bool IsWarmingUp => Model is not { Clusters.Count: > 0 };

    /// <summary>Whether a solve has started and has not been taken in.</summary>
    public bool IsSolving => _refiner.IsSolving;

    /// <summary>
    /// Complete unless the solve that ends the warm-up is running, for which <see cref="Process"/> would wait.
    /// </summary>
    public Task Accepting => IsWarmingUp ? _refiner.Ended : Task.CompletedTask;

    /// <summary>
    /// False while records are held, because a checkpoint must not count a record that has no answer yet.
    /// </summary>
    internal bool CanCheckpoint => _warmUp.IsEmpty;

    /// <summary>Whether the feed should save a <see cref="Capture"/> now.</summary>
    public bool IsCheckpointDue => CanCheckpoint && _checkpoints.IsDue;

    /// <summary>Whether a checkpoint would hold anything that the last does not.</summary>
    public bool HasNews => CanCheckpoint && _checkpoints.HasNews;

    /// <inheritdoc cref="CheckpointSchedule.HasUnsavedIds"/>
    public bool HasUnsavedIds => _checkpoints.HasUnsavedIds;

    private bool IsSample => _setup.FittedElsewhere is not null;

    private bool InBackground => _setup.Mode == RefinementMode.Background;

    /// <summary>
    /// Takes a batch in. It comes back through <see cref="EngineSetup.Answered"/>: at once, unless the warm-up holds
    /// it.
    /// </summary>
    public void Process(RecordBatch batch)
    {
        Check(batch);
        if (IsSolving && (IsWarmingUp || _refiner.Ended.IsCompleted))
        {
            FinishSolve();
        }

        _checkpoints.Changed();
        _silence.Observe(batch, Model);
        batch.FirstNumber = Records + 1;
        var (next, count) = (0, batch.Count);
        do
        {
            next = IsWarmingUp ? Hold(batch, next) : Answer(batch, next);
        }
        while (next < count);

        Poll();
    }

    /// <summary>
    /// Takes outliers that another process answered and forwarded outside its fair sample. They are not counted, and
    /// the batch stays the caller's. One that the current model already places is revised at once. During the warm-up
    /// they are dropped.
    /// </summary>
    public void ProcessOutliers(RecordBatch batch)
    {
        Check(batch);
        if (IsWarmingUp)
        {
            return;
        }

        _checkpoints.Changed();
        _pipeline.AnswerAlone(batch);
        _learnerFeed.QueueOutliers(batch, 0, batch.Count);
        for (var index = 0; index < batch.Count; index++)
        {
            if (batch.Placements[index].Status == RecordStatus.Assigned && _reviser.Mark(batch, index) is { } mark)
            {
                _reviser.Prepare(new(mark, batch.Record(index).ToArray()), _pipeline);
            }
        }

        _reviser.Deliver();
        Poll();
    }

    /// <summary>
    /// Takes records that each follow their unit's last, beside a sample. The batch stays the caller's.
    /// </summary>
    public void ProcessRuns(RecordBatch batch)
    {
        Check(batch);
        for (var index = 0; index < batch.Count; index++)
        {
            if (!batch.IsRejected(index))
            {
                _learner.ObserveInOrder(batch.Stamps[index], batch.Record(index));
            }
        }
    }

    /// <summary>
    /// In the background mode, takes in a solve that has ended and starts one that is due. It never waits.
    /// </summary>
    public void Poll()
    {
        if (!InBackground)
        {
            return;
        }

        if (IsSolving && _refiner.Ended.IsCompleted)
        {
            FinishSolve();
        }

        if (!IsSolving && !IsWarmingUp)
        {
            AdoptSensors(_learner.Faults.TakeLasting(_adoptAfter));
        }

        if (!IsSolving && (IsWarmingUp ? _warmUp.IsFull || _warmUp.IsOverdue : _refiner.IsDue || _refiner.IsOverdue))
        {
            StartSolve();
        }
    }

    /// <summary>
    /// Starts the first solve on the records held so far, without waiting for it in the background mode.
    /// </summary>
    public void EndWarmUp()
    {
        if (!IsSolving && !_warmUp.IsEmpty)
        {
            StartSolve();
        }
    }

    /// <summary>
    /// Answers every record that is held, ending the warm-up early if it must. After the warm-up it changes nothing.
    /// </summary>
    public void Flush()
    {
        EndWarmUp();
        if (!_warmUp.IsEmpty)
        {
            FinishSolve();
        }
    }

    /// <summary>
    /// Goes on from a model that another learner published, with its ids. Held records are answered by it.
    /// </summary>
    public void Adopt(SubspaceModel model)
    {
        ArgumentNullException.ThrowIfNull(model);
        if (!model.Features.SequenceEqual(Features))
        {
            throw new ArgumentException("The model's features are not the engine's.", nameof(model));
        }

        _refiner.Drop();
        _learner.Adopt(model);
        Use(model);
        _checkpoints.Changed();
        if (!IsWarmingUp)
        {
            AnswerHeld();
        }
    }

    /// <summary>
    /// Appends features, which later batches must have. Clusters and their ids stay, under the next version.
    /// </summary>
    public void AddFeatures(IReadOnlyList<string> names)
    {
        ArgumentNullException.ThrowIfNull(names);
        var features = FeatureNames.Checked([.. Features, .. names]);
        Flush();
        _refiner.Drop();
        _learner.Widen(features);
        _units.Widen(Features.Count);
        Announce([]);
        foreach (var name in names)
        {
            _setup.FeatureChanged?.Invoke(name, FeatureChange.Added);
        }
    }

    /// <summary>
    /// The whole state as of the last record taken in, copied so that another thread can write it. Not for use inside a
    /// callback.
    /// </summary>
    /// <param name="position">Where the feed stands, in its own terms.</param>
    public Checkpoint Capture(byte[]? position = null)
    {
        if (!CanCheckpoint)
        {
            throw new InvalidOperationException("Records still wait for the first model. Flush before a checkpoint.");
        }

        _checkpoints.Captured();
        return Checkpoint.Of(_learner, _units, Records, _refiner.RetryAt, _setup.Feed, position ?? []);
    }

    /// <summary>Makes a checkpoint due after its interval, since the feed has moved on without a record.</summary>
    public void PositionChanged() => _checkpoints.Changed();

    /// <inheritdoc cref="CheckpointSchedule.Failed"/>
    public void CheckpointFailed() => _checkpoints.Failed();

    /// <summary>The model with limits for alarms, for saving as a frozen baseline.</summary>
    public SubspaceModel? Freeze() => _learner.Freeze(_setup.Cancellation)?.Under(_order);

    /// <summary>Gives up a solve that is running.</summary>
    public void Dispose() => _refiner.Dispose();

    private static (Learner, UnitMemory) Begin(
        IReadOnlyList<string> features, GrassFusionOptions options, EngineSetup setup) =>
        (new(FeatureNames.Checked(features), LearnerOptionsFor(options, setup)), new(options.MaxUnits));

    private static (Learner, UnitMemory) Restore(Checkpoint checkpoint, GrassFusionOptions options, EngineSetup setup)
    {
        ArgumentNullException.ThrowIfNull(checkpoint);
        return checkpoint.Restore(LearnerOptionsFor(options, setup), options.MaxUnits);
    }

    /// <summary>A background solve leaves one core to assignment.</summary>
    private static LearnerOptions LearnerOptionsFor(GrassFusionOptions options, EngineSetup setup)
    {
        ArgumentNullException.ThrowIfNull(options);
        ArgumentNullException.ThrowIfNull(setup);
        options = options.Snapshot();
        options.Columns = setup.Columns;
        var threads = setup.Mode == RefinementMode.Background
            ? Math.Max(1, options.ThreadCount - 1)
            : options.ThreadCount;
        var learning = options.ToLearnerOptions(threads);
        return learning with { Solver = learning.Solver with { FindsCounters = setup.FittedElsewhere is null } };
    }

    private void Check(RecordBatch batch)
    {
        ArgumentNullException.ThrowIfNull(batch);
        ArgumentOutOfRangeException.ThrowIfNotEqual(batch.Features, Features.Count);
    }

    /// <summary>
    /// Holds records from <paramref name="start"/> on, and returns the index of the first that it did not take.
    /// </summary>
    private int Hold(RecordBatch batch, int start)
    {
        var end = start;
        for (; end < batch.Count && (InBackground || !_warmUp.IsFull); end++)
        {
            _warmUp.Count(batch.IsRejected(end));
            if (batch.IsRejected(end))
            {
                continue;
            }

            _learnerFeed.ShowInOrder(batch.Stamps[end], batch.Record(end));
            _learner.ObserveWarmUp(batch.Record(end));
        }

        Records += end - start;
        _warmUp.Hold(batch, start, end);
        if (!_warmUp.HasReadableRecords)
        {
            AnswerHeld();
        }
        else if (_warmUp.IsFull)
        {
            StartSolve();
        }

        return end;
    }

    /// <summary>
    /// Answers records from <paramref name="start"/> on, and returns the index at which a new model took over, or the
    /// count.
    /// Models change rarely, so assigning the whole rest at once and again after a change is cheaper than many short
    /// runs.
    /// Where a projection cannot be repeated, it goes only as far as the next record at which the model may change.
    /// </summary>
    private int Answer(RecordBatch batch, int start)
    {
        var count = batch.Count;
        var end = _pipeline.ProjectsInOrder && !InBackground
            ? (int)Math.Min(
                count,
                start + RefinementSchedule.CheckInterval - (_learner.RecordsSeen % RefinementSchedule.CheckInterval))
            : count;
        _pipeline.Project(batch, start, end);
        var next = start;
        var (due, replaced) = (false, default(Suspects));
        while (next < end && !due && replaced.Count == 0)
        {
            var index = next++;
            if (!batch.IsRejected(index))
            {
                _pipeline.Follow(batch, index, index + 1);
                _learnerFeed.Show(batch, index);
                if (!InBackground && _learner.RecordsSeen % RefinementSchedule.CheckInterval == 0)
                {
                    (due, replaced) = (_refiner.IsDue, _learner.Faults.TakeLasting(_adoptAfter));
                }
            }
        }

        Records += next - start;
        AdoptSensors(replaced);
        if (due)
        {
            StartSolve();
        }

        if (next == count)
        {
            HandBack(batch);
        }

        return next;
    }

    private void AnswerHeld()
    {
        // These records waited for each other anyway, so each is answered from those after it too.
        var held = _warmUp.Release();
        Array.ForEach(held, part => _pipeline.Project(part.Batch, part.Start, part.End));
        _pipeline.Smooth(held, held.Length);
        foreach (var (batch, start, end) in held)
        {
            _learnerFeed.QueueOutliers(batch, start, end);
            if (end == batch.Count)
            {
                HandBack(batch);
            }
        }
    }

    private void AdoptSensors(Suspects sensors)
    {
        if (sensors.Count > 0)
        {
            _learner.Replace(sensors);
            Announce([], sensors);
        }
    }

    /// <summary>Serves a model that no solve made.</summary>
    private void Announce(IReadOnlyList<ClusterChange> changes, Suspects adopted = default)
    {
        Use(_learner.Model);
        _checkpoints.Changed();
        if (_learner.Model is { } model)
        {
            _setup.ModelChanged?.Invoke(
                new(model, changes, Records, TimeSpan.Zero) { Adopted = adopted.Names(Features) });
        }
    }

    private void Use(SubspaceModel? model) => _pipeline.Model = model?.Under(_order);

    private void HandBack(RecordBatch batch)
    {
        _setup.Answered(batch);
        _reviser.Deliver();
    }

    private void StartSolve()
    {
        _refiner.Start();
        if (!InBackground)
        {
            FinishSolve();
        }
    }

    private void FinishSolve()
    {
        if (_refiner.Finish() is var (update, duration))
        {
            var change = new ModelUpdate(update.Model, update.Changes, Records, duration);
            Use(update.Model);
            _checkpoints.Changed(change.HasNewIds);
            _setup.ModelChanged?.Invoke(change);
            foreach (var revision in update.Revisions)
            {
                _reviser.Prepare(revision, _pipeline);
            }
        }

        AnswerHeld();
        if (InBackground)
        {
            _reviser.Deliver();
        }
    }
}
