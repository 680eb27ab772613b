using Confluent.Kafka;

namespace GrassFusion.Kafka.Delivery;

/// <summary>
/// Releases a batch's offsets for committing once its results, and those of all batches before it, are acknowledged.
/// </summary>
internal sealed class OffsetLedger
{
    /// <summary>
    /// One stuck message holds back every later batch, however many of those are acknowledged. An outbox is full long
    /// before this many batches are really under way.
    /// </summary>
    public const int MostBatches = 1 << 16;

    private readonly Queue<(PendingAcks PendingAcks, List<TopicPartitionOffset> Next)> _batches = new();

    /// <summary>An owner that begins no batch while this holds keeps the ledger bounded.</summary>
    public bool IsFull => _batches.Count >= MostBatches;

    /// <summary>Notes a batch whose messages have all been sent.</summary>
    public void Add(PendingAcks acks, ReadOnlySpan<Consumed> messages)
    {
        List<TopicPartitionOffset> next = [];
        for (var index = 0; index < messages.Length; index++)
        {
            var message = messages[index];
            if (index + 1 == messages.Length || messages[index + 1].Partition != message.Partition
                || messages[index + 1].Topic != message.Topic)
            {
                next.Add(new TopicPartitionOffset(message.TopicPartition, message.Offset + 1, message.LeaderEpoch));
            }
        }

        _batches.Enqueue((acks, next));
    }

    public void Release(Action<TopicPartitionOffset> store)
    {
        while (_batches.TryPeek(out var batch) && batch.PendingAcks.IsComplete)
        {
            _batches.Dequeue().Next.ForEach(store);
        }
    }

    /// <summary>These partitions' offsets are another worker's to commit now.</summary>
    public void Forget(IReadOnlySet<TopicPartition> partitions)
    {
        foreach (var (_, next) in _batches)
        {
            next.RemoveAll(offset => partitions.Contains(offset.TopicPartition));
        }
    }
}
