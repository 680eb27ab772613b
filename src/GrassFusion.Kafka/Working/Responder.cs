using GrassFusion.Kafka.Delivery;
using GrassFusion.Kafka.Feedback;
using GrassFusion.Kafka.Node;
using GrassFusion.Kafka.Telemetry;

namespace GrassFusion.Kafka.Working;

/// <summary>
/// Sends a result or a dead letter for each input message, and feedback for some. Batches are answered on other threads while
/// its one caller goes on reading, and are sent in the order in which they were begun.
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
    private readonly Addresses _addresses;
    private readonly OffsetLedger _ledger;
    private readonly DeadLetterLog _deadLetters;
    private readonly FeedbackSampler _sampler;
    private readonly Queue<BegunBatch> _begun = new();
    private readonly Stack<AnswerLane> _freeLanes = new();
    private readonly int _lanes;

    public Responder(NodeContext context, Addresses addresses, OffsetLedger ledger, DeadLetterLog deadLetters)
    {
        (_context, _addresses, _ledger, _deadLetters) = (context, addresses, ledger, deadLetters);
        _lanes = Math.Min(context.Stream.ThreadCount, MostLanes);
        _sampler = new FeedbackSampler(context.Kafka.SampleRate, context.Stream.Seed, context.Time);
        Outbox = new Outbox(context.Clients, context.Logger, context.Time) { Replace = Replace };
        Answerer = new MessageAnswerer(context, null);
    }

    public Outbox Outbox { get; }

    /// <summary>Has the model for the next batch.</summary>
    public MessageAnswerer Answerer { get; private set; }

    public int BatchRecords => Math.Clamp(MostBatchValues / Math.Max(1, Answerer.Features.Count), 1, MostBatchRecords);

    /// <summary>The messages that were begun and are not yet in the outbox.</summary>
    public int Unsent { get; private set; }

    public void Use(SubspaceModel? model) => Answerer = Answerer.With(model);

    /// <param name="inputs">The messages to answer.</param>
    /// <param name="sample">False for records that the learner has already been sent.</param>
    public void Begin(Consumed[] inputs, bool sample)
    {
        var lane = _freeLanes.TryPop(out var free) && free.Model == Answerer.Model ? free : new AnswerLane(_context, Answerer.Model);

        // A small batch means that the input has run dry, and then there is nothing to read meanwhile.
        var isInline = _lanes == 1 || 2 * inputs.Length < BatchRecords;
        _begun.Enqueue(new BegunBatch(lane, inputs, sample, isInline ? Task.FromResult(lane.Answer(inputs)) : Task.Run(() => lane.Answer(inputs))));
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

    public void Forward(Consumed input, FeedbackReasons reasons, Receipt? receipt = null) =>
        Outbox.Send(_addresses.Feedback(FeedbackMessage.Of(input, reasons).ToBytes()), receipt);

    public void Dispose() => Outbox.Dispose();

    private void SendOldest()
    {
        var (lane, inputs, sample, task) = _begun.Dequeue();
        var (replies, receipt) = (task.GetAwaiter().GetResult(), new Receipt());
        _freeLanes.Push(lane);
        _sampler.BeginBatch();
        for (var index = 0; index < inputs.Length; index++)
        {
            var (input, reply) = (inputs[index], replies[index]);
            if (reply.Result is null)
            {
                CountDeadLetter(input);
                Outbox.Send(_addresses.DeadLetter(input, reply.Reason!), receipt);
                continue;
            }

            Outbox.Send(_addresses.Result(input, reply.Result), receipt);
            var reasons = sample ? _sampler.Choose(reply.Status) : FeedbackReasons.None;
            if (reasons != FeedbackReasons.None)
            {
                Forward(input, reasons, receipt);
            }
        }

        _ledger.Add(receipt, inputs);
        Unsent -= inputs.Length;
    }

    private Parcel Replace(Parcel refused, string reason)
    {
        if (refused.Kind == ParcelKind.Result)
        {
            CountDeadLetter(refused.Cause!);
        }

        return _addresses.Replace(refused, reason);
    }

    private void CountDeadLetter(Consumed input)
    {
        _context.Status.DeadLetter();
        _deadLetters.Add(input.TopicPartitionOffset);
    }

    private sealed record BegunBatch(AnswerLane Lane, Consumed[] Inputs, bool Sample, Task<AnswerLane.Reply[]> Replies);
}
