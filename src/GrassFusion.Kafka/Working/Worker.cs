using Confluent.Kafka;
using GrassFusion.Kafka.Delivery;
using GrassFusion.Kafka.Models;
using GrassFusion.Kafka.Node;
using GrassFusion.Kafka.Telemetry;

namespace GrassFusion.Kafka.Working;

/// <summary>
/// Answers its share of the input with the newest model, and commits an offset only when all before it is acknowledged.
/// </summary>
internal sealed class Worker : IDisposable
{
    /// <summary>
    /// A small share of what an outbox holds, since batches that were begun are sent even when it is full.
    /// </summary>
    private const int MostBatchBytes = 4 << 20;

    /// <summary>
    /// With the time to leave the group, this stays within the 30 seconds that hosts and orchestrators allow.
    /// </summary>
    private static readonly TimeSpan DrainPatience = TimeSpan.FromSeconds(10);

    /// <summary>
    /// The rest of the group waits meanwhile, and the only cost of giving up is that some records are answered twice.
    /// </summary>
    private static readonly TimeSpan HandOverPatience = TimeSpan.FromSeconds(3);

    /// <summary>Measuring the lag asks the client about every partition, which is too slow for each batch.</summary>
    private static readonly TimeSpan LagInterval = TimeSpan.FromSeconds(1);

    private readonly NodeContext _context;
    private readonly ModelFollower _models;
    private readonly Responder _responder;
    private readonly ModelWaitQueue _waiting;
    private readonly SchemaLookupBuffer? _decoding;
    private readonly OffsetLedger _ledger = new();
    private readonly InputConsumer _input;
    private readonly DeadLetterLog _deadLetters;
    private readonly Throttle _lagMeasurements;

    public Worker(NodeContext context, OutgoingFactory factory, ModelFollower models)
    {
        (_context, _models) = (context, models);
        _waiting = new ModelWaitQueue(context.Stream.WarmUpRecords, context.Time);
        _decoding = context.NewDecoder() is { } decoder ? new(decoder) : null;
        _deadLetters = new DeadLetterLog(context.Logger, context.Topics.DeadLetters, context.Time);
        _lagMeasurements = new Throttle(LagInterval, context.Time);
        _responder = new Responder(context, factory, _ledger, _deadLetters);
        _input = new InputConsumer(context.Clients, context.Topics, context.Time, HandOver);
    }

    public void Run(CancellationToken stop)
    {
        while (!stop.IsCancellationRequested)
        {
            _responder.Outbox.Pump();
            _ledger.Release(_input.Store);
            _responder.Use(_models.State);
            Step(stop);
            ReportStatus();
            _deadLetters.WriteIfDue();
        }

        _responder.Finish();
        _responder.EndEpisodes();
        var isDrained = _responder.Outbox.TryDrain(DrainPatience);
        _ledger.Release(_input.Store);
        _deadLetters.Write();
        if (!_input.Leave(() => _context.Status.IsConnected) || !isDrained)
        {
            _context.Logger.DrainIncomplete();
        }
    }

    public void Dispose()
    {
        _input.Dispose();
        _responder.Dispose();
    }

    private void Step(CancellationToken stop)
    {
        if (_responder.Outbox.IsBlocked || _ledger.IsFull)
        {
            _input.Idle();
        }
        else if (_waiting.WasOvertaken(_responder.Answerer))
        {
            Array.ForEach(_waiting.Take(int.MaxValue), WarmUpWith);
        }
        else if (_waiting.IsOver(_responder.Answerer))
        {
            _responder.Begin(_waiting.Take(_responder.BatchRecords), sample: false);
        }
        else if (_waiting.IsReminderDue())
        {
            Remind();
        }
        else if (_waiting.IsFull)
        {
            _input.Idle();
        }
        else if (Read(stop) is { } inputs)
        {
            Answer(inputs);
        }
        else
        {
            _responder.Finish();
            _input.Idle();
        }
    }

    /// <summary>Null while the messages wait for their schemas.</summary>
    private Consumed[]? Read(CancellationToken stop)
    {
        if (_decoding is not { IsOccupied: true })
        {
            var inputs = _input.Take(_responder.BatchRecords, MostBatchBytes, wait: _responder.Unsent == 0);
            if (_decoding is null)
            {
                return inputs;
            }

            _decoding.Enter(inputs, _responder.Answerer.Features, stop);
        }

        return _decoding.TryLeave();
    }

    private void Answer(Consumed[] inputs)
    {
        if (!_responder.Answerer.IsWarmingUp && _waiting.IsEmpty)
        {
            // A newer model may have come during the wait. A first one must answer the waiting records first.
            _responder.Use(_models.State);
        }

        var answerer = _responder.Answerer;
        if (inputs.Length == 0 || answerer.IsWarmingUp || !_waiting.IsEmpty
            || (answerer.IsProvisional && inputs.Any(input => answerer.ChallengesFeatures(input.Message.Value))))
        {
            _responder.Finish();
            Array.ForEach(inputs, WarmUpWith);
        }
        else
        {
            _responder.Begin(inputs, sample: true);
        }
    }

    /// <summary>
    /// Junk waits only to keep its place behind a record. On its own it would wait for a model that never comes.
    /// </summary>
    private void WarmUpWith(Consumed input)
    {
        var answerer = _responder.Answerer;
        var teaches = answerer.IsLearnable(input.Message.Value);
        var waits = answerer.IsWarmingUp ? teaches : answerer.ChallengesFeatures(input.Message.Value);
        if (!waits && _waiting.IsEmpty)
        {
            _responder.Begin([input], sample: !answerer.IsWarmingUp);
            return;
        }

        _waiting.Add(input, answerer);
        if (teaches)
        {
            _responder.ForwardWaiting(input);
        }
    }

    private void Remind()
    {
        _context.Logger.StillNoModel(_waiting.Messages.Count, _context.Topics.Models);
        foreach (var input in _waiting.Messages.Where(input => _responder.Answerer.IsLearnable(input.Message.Value)))
        {
            _responder.ForwardWaiting(input);
        }
    }

    private void HandOver(IReadOnlySet<TopicPartition> partitions, bool canCommit)
    {
        _waiting.Drop(partitions);
        _decoding?.Drop(partitions);
        _responder.Finish();
        _responder.Forget(partitions);
        if (partitions.Count > 0)
        {
            _responder.EndEpisodes();
        }

        if (canCommit && _responder.Outbox.TryDrain(HandOverPatience))
        {
            _ledger.Release(_input.Store);
        }

        _ledger.Forget(partitions);
    }

    private void ReportStatus()
    {
        var status = _context.Status;
        (status.Partitions, status.IsPaused) = (_input.Partitions, _input.IsPaused);
        (status.HeldRecords, status.UnacknowledgedMessages) =
            (_waiting.Messages.Count, _responder.Unsent + _responder.Outbox.InFlight);
        if (_lagMeasurements.TryPass())
        {
            status.InputLag = _input.Lag();
            WatchWarmUp();
        }
    }

    private void WatchWarmUp()
    {
        if (_waiting.Waited > _context.Stream.WarmUpTime)
        {
            var stallCause = new StallCause(Activity.Answer, _context.Topics.Models, "no learner has sent one");
            _context.Clients.Progress.Blocked(this, stallCause);
        }
        else
        {
            _context.Clients.Progress.Progressed(this, Activity.Answer);
        }
    }
}
