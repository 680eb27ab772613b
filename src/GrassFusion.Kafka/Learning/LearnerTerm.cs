using GrassFusion.Kafka.Clients;
using GrassFusion.Kafka.Delivery;
using GrassFusion.Kafka.Models;
using GrassFusion.Kafka.Node;
using GrassFusion.Kafka.Telemetry;

namespace GrassFusion.Kafka.Learning;

/// <summary>
/// One learner's time in office. Its order is always model, revisions, checkpoint: so no revision names a cluster that
/// workers will not see, and no checkpoint has forgotten an outlier whose revision was not acknowledged.
/// </summary>
internal sealed class LearnerTerm : IDisposable
{
    /// <summary>Few enough that a new model or a stop never waits long for a batch.</summary>
    private const int MostBatchMessages = 256;

    /// <summary>The time to finish a publication after being told to stop.</summary>
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(10);

    /// <summary>
    /// Workers that still wait this long after a publication did not find it: it expired, on a topic that is not
    /// compacted.
    /// </summary>
    private static readonly TimeSpan RepublishAfter = TimeSpan.FromSeconds(20);

    private readonly NodeContext _context;
    private readonly LearnerCheckpoints _checkpoints;
    private readonly Outbox _outbox;
    private readonly ModelPublisher _publisher;
    private readonly FeedbackLearner _learner;
    private readonly WatchedConsumer _feedback;
    private SubspaceModel? _published;
    private long _publishedAt;
    private bool _wasProvisional;
    private bool _hasWarned;

    private LearnerTerm(
        NodeContext context,
        LearnerCheckpoints checkpoints,
        Outbox outbox,
        ModelPublisher publisher,
        FeedbackLearner learner,
        long firstOffset)
    {
        (_context, _checkpoints, _outbox, _publisher, _learner) = (context, checkpoints, outbox, publisher, learner);
        _feedback = context.Clients.Reader(context.Topics.LearnerGroup, context.Topics.Feedback, firstOffset);
    }

    /// <summary>Serves until told to stop, or until another learner takes office.</summary>
    public static void Serve(
        NodeContext context, OutgoingFactory factory, ModelFollower follower, CancellationToken stop)
    {
        using var checkpoints = LearnerCheckpoints.Open(context, stop);
        var checkpoint = checkpoints.Load();
        using var outbox = new Outbox(context.Clients, context.Logger, context.Time);
        var publisher = new ModelPublisher(context, outbox, follower);
        var start = LearnerStart.Choose(checkpoint, publisher.Claim(stop));
        using var learner = new FeedbackLearner(context, start);
        using var term = new LearnerTerm(context, checkpoints, outbox, publisher, learner, start.Position.Next);
        context.Logger.Elected(start.Description);
        term.Run(factory, stop);
    }

    public void Dispose()
    {
        var status = _context.Status;
        (status.IsLearner, status.LearnerProblem, status.FeedbackLag, status.QueuedOutliers) = (false, null, 0, 0);
        _context.Logger.Resigned();
        _feedback.Dispose();
    }

    private void Run(OutgoingFactory factory, CancellationToken stop)
    {
        using var giveUp = new CancellationTokenSource(Timeout.InfiniteTimeSpan, _context.Time);
        using var stopping = stop.Register(() => giveUp.CancelAfter(Grace));
        _context.Status.IsLearner = true;
        while (TryAnnounce(factory, giveUp.Token))
        {
            if (stop.IsCancellationRequested)
            {
                _checkpoints.Save(_learner);
                return;
            }

            _checkpoints.SaveIfDue(_learner);
            Read();
            _learner.Poll();
            _context.Status.QueuedOutliers = _learner.QueuedOutliers;
        }
    }

    private void Read()
    {
        var room = Math.Min(_learner.Room, MostBatchMessages);
        if (room == 0)
        {
            _context.Time.Sleep(Polling.Tick);
            return;
        }

        List<Consumed> messages = [];
        Consumed? next = null;
        while (messages.Count < room
            && (next = _feedback.Poll(messages.Count == 0 ? Polling.Tick : TimeSpan.Zero)) is { IsPartitionEOF: false })
        {
            messages.Add(next);
        }

        if (_learner.Take(messages) is { } foreign && !_hasWarned)
        {
            _hasWarned = true;
            _context.Logger.ForeignMessage(_context.Topics.Feedback, foreign);
        }

        if (next is { IsPartitionEOF: true })
        {
            _learner.FeedbackEndsAt(next.Offset);
        }

        var end = _feedback.Client.GetWatermarkOffsets(new(_context.Topics.Feedback, Topics.OnlyPartition)).High;
        _context.Status.FeedbackLag = Math.Max(0, end.Value - _learner.LearntUntil);
    }

    /// <summary>Publishes a new model and then its revisions. False if this learner has been replaced.</summary>
    private bool TryAnnounce(OutgoingFactory factory, CancellationToken giveUp)
    {
        if (!_publisher.IsInOffice)
        {
            return false;
        }

        var isMissed = _learner.SomeoneWaits && _context.Time.GetElapsedTime(_publishedAt) >= RepublishAfter;
        _learner.SomeoneWaits = false;
        if (_learner.IsReconsidering)
        {
            // Any model would end the workers' wait, and their records would be answered by the old features.
            return true;
        }

        if (_learner.Model is { } model
            && (model != _published || isMissed || _learner.IsProvisional != _wasProvisional))
        {
            _wasProvisional = _learner.IsProvisional;
            if (!_publisher.Publish(model, _learner.Changes, _wasProvisional, _learner.LearntUntil, giveUp))
            {
                return false;
            }

            _learner.Changes.Clear();
            (_published, _publishedAt) = (model, _context.Time.GetTimestamp());
        }

        while (_learner.Events.TryDequeue(out var found))
        {
            if (_context.Events.Tell(found) is { } outgoing)
            {
                _outbox.Send(outgoing);
            }
        }

        while (_learner.Revisions.TryDequeue(out var revision))
        {
            if (Encode(revision, giveUp) is { } result)
            {
                _outbox.Send(factory.Result(revision.Record.Input, result, OutgoingKind.Extra));
                _context.Metrics.Revised();
            }
        }

        _outbox.Drain(giveUp);
        return true;
    }

    /// <summary>Null if it needs a Schema Registry, and this process was given none.</summary>
    private byte[]? Encode(Revision revision, CancellationToken giveUp)
    {
        if (revision.Record.Form is not { } form)
        {
            return revision.Result;
        }

        _context.Results?.PrepareAsync(form, giveUp).AsTask().GetAwaiter().GetResult();
        return _context.Results?.Encode(form, revision.Result, revision.Features);
    }
}
