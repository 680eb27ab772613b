using Confluent.Kafka;
using GrassFusion.Formats.Messages;
using GrassFusion.Kafka.Clients;
using GrassFusion.Kafka.Feedback;
using GrassFusion.Kafka.Models;
using GrassFusion.Kafka.Node;

namespace GrassFusion.Kafka.Working;

/// <summary>
/// Answers records that came by another way than Kafka, such as HTTP, with the group's model, and shows them to the
/// group's learner as a worker would. Any thread may call it.
/// </summary>
internal sealed class RequestAnswerer(NodeContext context, ModelFollower models) : IDisposable
{
    /// <summary>
    /// How long past the warm-up's own time a caller waits for the solve, or for a learner to be elected.
    /// </summary>
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    private readonly Lock _gate = new();
    private readonly TopicPartition _feedback = new(context.Topics.Feedback, Topics.OnlyPartition);
    private readonly FeedbackSampler _sampler = new(
        context.Kafka.SampleRate, context.Stream.Seed, context.Time, context.Stream.Order);
    private MessageAnswerer _answerer = new(context, null, new(context.Stream.MaxUnits));
    private IByteProducer? _producer;
    private bool _isDisposed;
    private long _records;

    public async Task<MessageBatch> AnswerAsync(IReadOnlyList<byte[]> messages, CancellationToken token)
    {
        await WaitUntilAsync(() => models.State is not null, token).ConfigureAwait(false);
        var waits = ForwardIfWarmingUp(messages, out var before);
        if (waits)
        {
            await WaitUntilAsync(() => HasMovedOn(before), token).ConfigureAwait(false);
        }

        return Answer(messages, sample: !waits && context.Frozen is null);
    }

    public void Dispose()
    {
        lock (_gate)
        {
            _isDisposed = true;
            _producer?.Dispose();
        }
    }

    private async Task WaitUntilAsync(Func<bool> condition, CancellationToken token)
    {
        var start = context.Time.GetTimestamp();
        while (!condition())
        {
            if (context.Time.GetElapsedTime(start) - Patience > context.Stream.WarmUpTime)
            {
                throw new TimeoutException("No model has come. Kafka cannot be reached, or the group has no learner.");
            }

            await Task.Delay(Polling.Tick, context.Time, token).ConfigureAwait(false);
        }
    }

    private MessageAnswerer Newest() => _answerer = _answerer.With(models.State);

    private bool HasMovedOn(MessageAnswerer before) =>
        models.State is { } state && (state.Model != before.Model || state.IsProvisional != before.IsProvisional);

    private bool ForwardIfWarmingUp(IReadOnlyList<byte[]> messages, out MessageAnswerer answerer)
    {
        lock (_gate)
        {
            answerer = Newest();
            var waits = answerer.IsWarmingUp || messages.Any(answerer.ChallengesFeatures);
            var lessons = waits ? messages.Where(answerer.IsLearnable).ToList() : [];
            lessons.ForEach(message => Forward(message, FeedbackReasons.Waiting));
            return lessons.Count > 0;
        }
    }

    private MessageBatch Answer(IReadOnlyList<byte[]> messages, bool sample)
    {
        lock (_gate)
        {
            var answerer = Newest();
            var batch = answerer.Read(messages);
            for (var index = 0; index < messages.Count; index++)
            {
                batch.NameIfAnonymous(index, ++_records);
            }

            answerer.Pipeline.Answer(batch.Records);
            answerer.Answered(batch, index => batch.Messages[index].IdText!);
            foreach (var found in context.Events.OfRequests.Observe(batch, index => batch.NameOf(index)))
            {
                if (context.Events.Tell(found) is { } outgoing)
                {
                    Send(outgoing.Destination, outgoing.Message);
                }
            }

            if (sample && !answerer.IsWarmingUp)
            {
                ForwardSample(messages, batch);
            }

            return batch;
        }
    }

    private void ForwardSample(IReadOnlyList<byte[]> messages, MessageBatch answered)
    {
        _sampler.BeginBatch();
        for (var index = 0; index < messages.Count; index++)
        {
            var reasons = answered.Messages[index] is { Error: not null, UnknownFields: not null }
                ? _sampler.ChooseUnknownFields()
                : _sampler.Choose(answered.Records.Placements[index].Status, answered.Records.Stamps[index].Unit);
            Forward(messages[index], reasons);
        }
    }

    private void Forward(byte[] message, FeedbackReasons reasons)
    {
        if (reasons != FeedbackReasons.None)
        {
            var feedback = FeedbackMessage.WithoutSource(message, reasons) with { Run = _sampler.Run };
            Send(_feedback, new KafkaMessage { Value = feedback.ToBytes() });
        }
    }

    /// <summary>The caller has its answer whatever becomes of this, so nobody waits for an acknowledgement.</summary>
    private void Send(TopicPartition destination, KafkaMessage message)
    {
        if (_isDisposed)
        {
            return;
        }

        try
        {
            _producer ??= context.Clients.Producer();
            _producer.Produce(destination, message, report => context.Clients.Report(report.Error));
        }
        catch (KafkaException error)
        {
            context.Clients.Report(error.Error);
        }
    }
}
