using System.IO.Hashing;
using System.Text;
using Confluent.Kafka;

namespace GrassFusion.Kafka.Delivery;

/// <summary>A message on its way to Kafka.</summary>
/// <param name="kind">What it is.</param>
/// <param name="destination">The topic, and the partition or <see cref="Partition.Any"/>.</param>
/// <param name="message">The message.</param>
/// <param name="cause">The input that it answers, if any.</param>
internal sealed class OutgoingMessage(
    OutgoingKind kind, TopicPartition destination, KafkaMessage message, Consumed? cause = null)
{
    /// <summary>The client's own record of a message and ours, so that tiny messages count too.</summary>
    private const int Overhead = 512;

    /// <summary>The lengths of a header's name and value.</summary>
    private const int HeaderOverhead = 2 * sizeof(int);

    public OutgoingKind Kind => kind;

    public TopicPartition Destination => destination;

    public KafkaMessage Message => message;

    public Consumed? Cause => cause;

    /// <summary>About the memory that it holds until it is acknowledged.</summary>
    public int Weight { get; } =
        Overhead + (message.Value?.Length ?? 0) + (cause is null ? KeyAndHeaderBytes(message) : SizeOf(cause.Message));

    public PendingAcks? PendingAcks { get; set; }

    /// <summary>Counts the messages that were sent to its topic at about the same time.</summary>
    public PendingAcks? Period { get; set; }

    /// <summary>Where it was written, once it is acknowledged.</summary>
    public long Offset { get; set; }

    public int Failures { get; set; }

    /// <summary>Whether it went in a request of its own, so that a refusal can only have meant this message.</summary>
    public bool TravelledAlone { get; set; }

    /// <summary>
    /// A key for a topic that takes no message without one. That of an answer names its input, so compaction keeps each
    /// record's last result. Feedback draws from so few keys that compaction keeps it small.
    /// </summary>
    public byte[] StandInKey() => Encoding.UTF8.GetBytes(cause is null
        ? FormattableString.Invariant($"{(ushort)XxHash3.HashToUInt64(message.Value)}")
        : FormattableString.Invariant($"{cause.Topic}/{cause.Partition.Value}/{cause.Offset.Value}"));

    public static int SizeOf(KafkaMessage message) => (message.Value?.Length ?? 0) + KeyAndHeaderBytes(message);

    public static int KeyAndHeaderBytes(KafkaMessage message)
    {
        var bytes = message.Key?.Length ?? 0;
        for (var index = 0; index < (message.Headers?.Count ?? 0); index++)
        {
            var header = message.Headers![index];
            bytes += HeaderOverhead + Encoding.UTF8.GetByteCount(header.Key) + (header.GetValueBytes()?.Length ?? 0);
        }

        return bytes;
    }
}
