using System.Text;
using Confluent.Kafka;
using GrassFusion.Kafka.Clients;
using GrassFusion.Kafka.Delivery;
using GrassFusion.Kafka.Node;
using GrassFusion.Streaming;

namespace GrassFusion.Kafka.Models;

/// <summary>Writes one learner's claim and models to the model topic, by the rule of <see cref="ModelLog"/>.</summary>
internal sealed class ModelPublisher(NodeContext context, Outbox outbox, ModelFollower follower)
{
    /// <summary>A chunk's fixed fields, its key, the changes and Kafka's own framing.</summary>
    private const int Framing = 512;

    private static readonly TimeSpan ClaimPause = TimeSpan.FromMilliseconds(500);

    private readonly TopicPartition _destination = new(context.Topics.Models, Topics.OnlyPartition);
    private readonly int _chunkBytes =
        Math.Min(TopicCheck.ModelMessageBytes, context.Clients.Settings.MaxMessageBytes - Framing);
    private List<string> _ownKeys = [];
    private long _term;
    private int _serial;

    /// <summary>False once another learner has written a claim.</summary>
    public bool IsInOffice => follower.State?.Term == _term;

    /// <summary>
    /// Takes office. While <see cref="IsInOffice"/>, the state that is returned holds the last model of all earlier
    /// learners.
    /// </summary>
    public ModelState Claim(CancellationToken token)
    {
        while (true)
        {
            var before = follower.WaitForState(token);
            var key = ModelLog.ClaimKey(_term = before.NextTerm);
            var offset = Write(OutgoingOf(key, Encoding.UTF8.GetBytes(Environment.MachineName)), token);
            if (follower.WaitPast(offset, before, token) is var state && state.Holder == key && _term >= offset)
            {
                return state;
            }

            // Another message came first.
            context.Time.Sleep(ClaimPause, token);
        }
    }

    /// <summary>Publishes a model, reads it back, and says whether it counts.</summary>
    public bool Publish(
        SubspaceModel model,
        IReadOnlyList<ClusterChange> changes,
        bool isProvisional,
        long feedbackOffset,
        CancellationToken token)
    {
        var chunks = ModelChunk.Split(ModelFile.ToBytes(model), _term, ++_serial, feedbackOffset, _chunkBytes).ToList();
        var (before, last) = (follower.WaitForState(token), 0L);
        foreach (var chunk in chunks)
        {
            var headers = chunk.Index == chunk.Count - 1 ? ChangesHeader.Write(changes) : null;
            headers = isProvisional ? ProvisionalHeader.AddTo(headers) : headers;
            last = Write(OutgoingOf(chunk.Key, chunk.ToBytes(), headers), token);
        }

        if (follower.WaitPast(last, before, token).Term != _term)
        {
            return false;
        }

        // Only now that a whole newer model stands after them may compaction take the older ones.
        foreach (var key in _ownKeys.Concat(follower.KeysBefore(_term)))
        {
            outbox.Send(OutgoingOf(key, null));
        }

        _ownKeys = [.. chunks.Select(chunk => chunk.Key)];
        return true;
    }

    private long Write(OutgoingMessage outgoing, CancellationToken token)
    {
        outbox.Send(outgoing);
        outbox.Drain(token);
        return outgoing.Offset;
    }

    private OutgoingMessage OutgoingOf(string key, byte[]? value, Headers? headers = null) =>
        new(
            OutgoingKind.Essential,
            _destination,
            new KafkaMessage { Key = Encoding.UTF8.GetBytes(key), Value = value, Headers = headers });
}
