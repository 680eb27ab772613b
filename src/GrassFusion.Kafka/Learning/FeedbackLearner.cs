using GrassFusion.Formats.Messages;
using GrassFusion.Kafka.Feedback;
using GrassFusion.Kafka.Node;
using GrassFusion.Streaming;

namespace GrassFusion.Kafka.Learning;

/// <summary>
/// The engine, fed with feedback: its first answers are dropped, and its models and revisions are kept. It does no I/O.
/// </summary>
internal sealed class FeedbackLearner : IDisposable
{
    private readonly NodeContext _context;
    private readonly FeedbackPosition _position;
    private readonly FeatureDiscovery _featureDiscovery;
    private readonly FeatureCandidates _candidates = new();
    private readonly EventFinder _events;
    private readonly bool _mayBeProvisional;
    private long _learntUntil;
    private bool _hasReconsidered;

    // Both are null until the features are known.
    private StreamEngine? _engine;
    private FeedbackBatches? _batches;

    public FeedbackLearner(NodeContext context, LearnerStart start)
    {
        (_context, _position, _learntUntil) = (context, start.Position, start.LearntUntil);
        _featureDiscovery = new FeatureDiscovery(context);
        _mayBeProvisional = start.MayBeProvisional && context.Stream.Features is null;
        _events = new(Events.Enqueue);
        if (start.Model is { } first)
        {
            _events.ModelChanged(new(first, [], AfterRecord: 0, TimeSpan.Zero));
        }

        if (start.Checkpoint is { } checkpoint)
        {
            context.EnsureConfiguredFeaturesAre(checkpoint.Features, "the checkpoint");
            Use(new StreamEngine(checkpoint, context.Stream, Setup()), start.Model);
        }
        else if ((start.Model?.Features ?? context.Stream.Features) is { } features)
        {
            Use(new StreamEngine(features, context.Stream, Setup()), start.Model);
        }

        // A checkpoint is only taken of a model that was published, and no version is published twice with different
        // content.
        if (start.Model is { } published && published.Version != _engine!.Model?.Version)
        {
            _engine.Adopt(published);
        }
    }

    public SubspaceModel? Model => _engine?.Model;

    /// <summary>Whether the model is of so few records that others may still bring other features.</summary>
    public bool IsProvisional => _mayBeProvisional && _engine?.RecordsSeen < StreamEngine.ProvisionalRecords;

    /// <summary>True from when such records come until the model that answers them is ready.</summary>
    public bool IsReconsidering => _engine is not null && (_featureDiscovery.Count > 0 || _hasReconsidered);

    public int QueuedOutliers => _engine?.QueuedOutliers ?? 0;

    /// <summary>What led to the model, to be published with it. The caller clears it.</summary>
    public List<ClusterChange> Changes { get; } = [];

    /// <summary>To be sent once the model that made them is published.</summary>
    public Queue<Revision> Revisions { get; } = new();

    /// <summary>Changes of the model, to be told once it is published.</summary>
    public Queue<StreamEvent> Events { get; } = new();

    /// <summary>
    /// How many messages it can take now. None during the solve that ends a warm-up, and before that only as many as
    /// complete it, so that the first model does not depend on how the feedback was fetched.
    /// </summary>
    public int Room => _engine switch
    {
        { Accepting.IsCompleted: false } => 0,
        _ when _featureDiscovery.Count > 0 => Math.Max(1, _context.Stream.WarmUpRecords - _featureDiscovery.Count),
        { IsWarmingUp: false } => int.MaxValue,
        _ => Math.Max(1, _context.Stream.WarmUpRecords - (_engine?.HeldRecords ?? 0)),
    };

    /// <summary>The offset before which nothing may be learnt again.</summary>
    public long LearntUntil => Math.Max(_position.Next, _learntUntil);

    /// <summary>Set when a worker says that it has no model. The caller clears it.</summary>
    public bool SomeoneWaits { get; set; }

    /// <summary>The engine, once it has a model that a checkpoint could hold.</summary>
    public StreamEngine? Learnt => _engine is { Model: not null } && !IsReconsidering ? _engine : null;

    /// <summary>Takes feedback in, and returns the offset of the first message that was not feedback, if any.</summary>
    public long? Take(IEnumerable<Consumed> messages)
    {
        if (_engine is { IsWarmingUp: true, HeldRecords: 0 } && _featureDiscovery.Count == 0)
        {
            // The last warm-up found nothing. Records that wait again must be able to start another.
            _position.ForgetRecords();
        }

        long? foreign = null;
        List<FeedbackMessage> sample = [], outliers = [], runs = [];
        foreach (var message in messages)
        {
            _position.Next = message.Offset + 1;
            _engine?.PositionChanged();
            if (FeedbackMessage.Read(message.Message.Value) is not { } feedback)
            {
                foreign ??= message.Offset;
                continue;
            }

            SomeoneWaits |= feedback.Has(FeedbackReasons.Waiting);
            var isSample = feedback.Has(FeedbackReasons.Sampled | FeedbackReasons.Waiting)
                && message.Offset >= _learntUntil;

            // Even a repeat is heard here, since its worker waits for the outcome.
            var (isNew, doubts) = (_position.IsNew(feedback), isSample && ChallengesFeatures(feedback));
            if (doubts || (isNew && isSample && _featureDiscovery.Count > 0))
            {
                _featureDiscovery.Add(feedback);
                continue;
            }

            if (!isNew)
            {
                continue;
            }

            (isSample ? sample : feedback.Has(FeedbackReasons.Outlier) ? outliers : null)?.Add(feedback);
            (feedback.Has(FeedbackReasons.InRun | FeedbackReasons.Waiting) ? runs : null)?.Add(feedback);
        }

        Learn(sample, outliers, runs);
        return foreign;
    }

    /// <summary>A topic that ends before what was learnt from it has been made anew.</summary>
    public void FeedbackEndsAt(long offset) => _learntUntil = Math.Min(_learntUntil, offset);

    /// <summary>Ends a warm-up that is due, and takes in or starts a solve. It never waits.</summary>
    public void Poll()
    {
        if (_featureDiscovery.IsOver && _featureDiscovery.End() is var (features, records)
            && (features.Count > 0 || _engine is not null))
        {
            if (_engine is null)
            {
                Use(new StreamEngine(features, _context.Stream, Setup()));
            }
            else
            {
                Reconsider(_engine, features, records.Count);
            }

            Learn(records, [], records);
            _engine!.EndWarmUp();
        }

        _engine?.Poll();
        _hasReconsidered &= _engine?.HeldRecords > 0;
        if (_candidates.AreDue && !IsReconsidering && _engine is { Model: not null, CanAddFeatures: true }
            && _candidates.Take(_engine.Features) is [_, ..] names)
        {
            _engine.AddFeatures(names);
            Use(_engine);
        }
    }

    public Checkpoint Capture() => _engine!.Capture(_position.ToBytes());

    public void Dispose() => _engine?.Dispose();

    private bool ChallengesFeatures(FeedbackMessage feedback) =>
        IsProvisional && _featureDiscovery.Count == 0 && _batches!.Read(feedback).ShowsOtherFeatures;

    /// <summary>Real traffic replaces a provisional model. A few records by name only add their features.</summary>
    private void Reconsider(StreamEngine engine, IReadOnlyList<string> features, int records)
    {
        var isByName = !FeatureDiscovery.AreNumbered(features);
        engine.Flush();
        _hasReconsidered = true;
        if (features.Count > 0 && records >= (isByName ? StreamEngine.ProvisionalRecords : engine.RecordsSeen))
        {
            Revisions.Clear();
            Use(new StreamEngine(features, _context.Stream, Setup(), engine));
            engine.Dispose();
            return;
        }

        // With nothing to add there is still a next version, which ends the workers' wait.
        var added = isByName ? features.Except(engine.Features, StringComparer.OrdinalIgnoreCase) : [];
        engine.AddFeatures([.. added.Take(SubspaceModel.MostFeatures - engine.Features.Count)]);
        Use(engine);
    }

    /// <summary>Records are read as workers read them, by the time and unit columns of the model.</summary>
    private void Use(StreamEngine engine, SubspaceModel? published = null)
    {
        var model = published ?? engine.Model;
        var features = new MessageFeatures(engine.Features)
        {
            Columns = model?.Columns ?? default,
            FirstWidth = model?.FirstFeatures ?? engine.Features.Count,
        };
        (_engine, _batches) = (engine, new FeedbackBatches(_context, features, Revisions.Enqueue));
    }

    private EngineSetup Setup() => new()
    {
        Mode = RefinementMode.Background,
        Feed = FeedKind.Kafka,
        Time = _context.Time,
        FittedElsewhere = FeedbackBatches.Fitted,
        Answered = batch => _batches!.ReviseStaleOutliers(batch),
        Revised = (record, origin) => _batches!.ReviseQueuedOutlier(record, origin),
        ModelChanged = update =>
        {
            Changes.AddRange(update.Changes);

            // Told at once, since no answers of this engine pass the finder.
            _events.ModelChanged(update with { AfterRecord = 0 });
            _context.Status.LearnerProblem = null;
            _context.Monitor.ModelChanged(update);
        },
        FeatureChanged = _context.Monitor.FeatureChanged,
        SolveFailed = error =>
        {
            _context.Status.LearnerProblem = "The latest solve failed.";
            _context.Monitor.SolveFailed(error);
        },
    };

    private void Learn(List<FeedbackMessage> sample, List<FeedbackMessage> outliers, List<FeedbackMessage> runs)
    {
        if (_engine is null)
        {
            sample.ForEach(_featureDiscovery.Add);
            return;
        }

        if (runs.Count > 0)
        {
            _engine.ProcessRuns(_batches!.Of(runs, hasModel: true));
        }

        if (sample.Count > 0)
        {
            var candidates = _context.Stream.Features is null ? _candidates : null;
            _engine.Process(_batches!.Of(sample, hasModel: Model is not null, candidates));
            _events.Reach(_batches.NameOf(sample[^1], _engine.Records));
        }

        if (outliers.Count > 0)
        {
            _engine.ProcessOutliers(_batches!.Of(outliers, hasModel: Model is not null));
        }
    }
}
