using Confluent.Kafka;
using GrassFusion.Kafka.Delivery;
using GrassFusion.Kafka.Feedback;
using GrassFusion.Kafka.Models;
using GrassFusion.Kafka.Node;
using GrassFusion.Kafka.Telemetry;
using GrassFusion.Streaming;

namespace GrassFusion.Kafka.Working;

/// <summary>
/// Sends a result or a dead letter for each input message, and feedback for some. Batches are answered on other threads
/// while its one caller goes on reading, and are sent in the order in which they were begun.
/// </summary>
internal sealed class Responder : IDisposable
{
    /// <summary>Enough to fill the vector lanes many times over, and to be worth a hand-over between threads.</summary>
    private const int MostBatchRecords = 512;

    /// <summary>Wide records go in smaller batches, which bounds what one batch's results weigh.</summary>
    private const int MostBatchValues = 1 << 16;

    /// <summary>One thread's reading and sending cannot keep more than this many busy.</summary>
    private const int MostLanes = 8;

    private readonly NodeContext _context;
    private readonly OutgoingFactory _factory;
    private readonly OffsetLedger _ledger;
    private readonly DeadLetterLog _deadLetters;
    private readonly FeedbackSampler _sampler;
    private readonly Queue<BegunBatch> _begun = new();
    private readonly Stack<AnswerLane> _freeLanes = new();
    private readonly int _lanes;
    private readonly WorkerUnits _units;
    private Task _followed = Task.CompletedTask;

    public Responder(NodeContext context, OutgoingFactory factory, OffsetLedger ledger, DeadLetterLog deadLetters)
    {
        (_context, _factory, _ledger, _deadLetters) = (context, factory, ledger, deadLetters);
        _lanes = Math.Min(context.Stream.Threads ?? Environment.ProcessorCount, MostLanes);
        _sampler = new FeedbackSampler(
            context.Kafka.SampleRate, context.Stream.Seed, context.Time, context.Stream.Order);
        Outbox = new Outbox(context.Clients, context.Logger, context.Time) { Replace = Replace };
        _units = new WorkerUnits(context.Stream.MaxUnits);
        Answerer = new MessageAnswerer(context, null, _units.Memory);
    }

    public Outbox Outbox { get; }

    /// <summary>Has the model for the next batch.</summary>
    public MessageAnswerer Answerer { get; private set; }

    public int BatchRecords => Math.Clamp(MostBatchValues / Math.Max(1, Answerer.Features.Count), 1, MostBatchRecords);

    /// <summary>The messages that were begun and are not yet in the outbox.</summary>
    public int Unsent { get; private set; }

    public void Use(ModelState? state)
    {
        if (!Answerer.HasFeaturesOf(state?.Model))
        {
            Finish();
        }

        Answerer = Answerer.With(state);
    }

    /// <param name="inputs">The messages to answer.</param>
    /// <param name="sample">False for records that the learner has already been sent.</param>
    public void Begin(Consumed[] inputs, bool sample)
    {
        var lane = _freeLanes.TryPop(out var free) && free.Model == Answerer.Model
            ? free
            : new AnswerLane(_context, Answerer.Model, _units);

        // A small batch means that the input has run dry, and then there is nothing to read meanwhile.
        var isInline = _lanes == 1 || 2 * inputs.Length < BatchRecords;
        var (turn, followed) =
            (_followed, new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously));
        _followed = followed.Task;
        var replies = isInline
            ? AnswerAsync(lane, inputs, turn, followed)
            : Task.Run(() => AnswerAsync(lane, inputs, turn, followed));
        _begun.Enqueue(new BegunBatch(lane, inputs, sample, replies));
        Unsent += inputs.Length;
        while (_begun.TryPeek(out var oldest) && (isInline || _begun.Count >= _lanes || oldest.Replies.IsCompleted))
        {
            SendOldest();
        }
    }

    /// <summary>Waits for the batches that were begun, and sends them.</summary>
    public void Finish()
    {
        while (_begun.Count > 0)
        {
            SendOldest();
        }
    }

    /// <summary>Call it after <see cref="Finish"/>.</summary>
    public void Forget(IEnumerable<TopicPartition> partitions) => _units.Forget(partitions);

    /// <summary>For when units go elsewhere, where their episodes' ends would never be told.</summary>
    public void EndEpisodes() => Tell(_context.Events.OfInput.End(), acks: null);

    /// <summary>Shows the learner a record that waits for a model.</summary>
    public void ForwardWaiting(Consumed input) =>
        Outbox.Send(_factory.Feedback(FeedbackMessage.Of(input, FeedbackReasons.Waiting, WorkerUnits.KeyOf(input))
            .ToBytes()));

    public void Dispose() => Outbox.Dispose();

    private static async Task<AnswerLane.Reply[]> AnswerAsync(
        AnswerLane lane, Consumed[] inputs, Task turn, TaskCompletionSource followed)
    {
        try
        {
            lane.Project(inputs);
            await turn.ConfigureAwait(false);
            lane.Follow(inputs);
        }
        finally
        {
            followed.SetResult();
        }

        return lane.Write(inputs);
    }

    private void SendOldest()
    {
        var (lane, inputs, sample, task) = _begun.Dequeue();
        var (replies, acks) = (task.GetAwaiter().GetResult(), new PendingAcks());
        _freeLanes.Push(lane);
        _sampler.BeginBatch();
        for (var index = 0; index < inputs.Length; index++)
        {
            var (input, reply) = (inputs[index], replies[index]);
            if (reply.Result is null)
            {
                CountDeadLetter(input);
                Outbox.Send(_factory.DeadLetter(input, reply.Reason!), acks);
            }
            else
            {
                Outbox.Send(_factory.Result(input, reply.Result), acks);
            }

            var reasons = !sample || _context.Frozen is not null ? FeedbackReasons.None
                : reply is { Result: null, HasUnknownFields: true } ? _sampler.ChooseUnknownFields()
                : _sampler.Choose(reply.Status, reply.Stamp.Unit);
            if (reasons != FeedbackReasons.None)
            {
                var feedback = FeedbackMessage.Of(input, reasons, reply.Stamp.Unit) with { Run = _sampler.Run };
                Outbox.Send(_factory.Feedback(feedback.ToBytes()), acks);
            }
        }

        Tell(lane.FindEvents(_context.Events.OfInput, inputs), acks);
        _ledger.Add(acks, inputs);
        Unsent -= inputs.Length;
    }

    private void Tell(StreamEvent[] events, PendingAcks? acks)
    {
        foreach (var found in events)
        {
            if (_context.Events.Tell(found) is { } outgoing)
            {
                Outbox.Send(outgoing, acks);
            }
        }
    }

    private OutgoingMessage Replace(OutgoingMessage refused, string reason)
    {
        if (refused.Kind == OutgoingKind.Result)
        {
            CountDeadLetter(refused.Cause!);
        }

        return _factory.Replace(refused, reason);
    }

    private void CountDeadLetter(Consumed input)
    {
        _context.Status.DeadLetter();
        _deadLetters.Add(input.TopicPartitionOffset);
    }

    private sealed record BegunBatch(AnswerLane Lane, Consumed[] Inputs, bool Sample, Task<AnswerLane.Reply[]> Replies);
}
