using Confluent.Kafka;
using GrassFusion.Kafka.Clients;

namespace GrassFusion.Kafka.Delivery;

/// <summary>
/// A worker's place in its group: reads the input, pauses without leaving, and commits what it is told to. It serves
/// one thread.
/// </summary>
internal sealed class InputConsumer : IDisposable
{
    /// <summary>Pausing throws away what the client has fetched, so a short hold-up is simply waited out.</summary>
    private static readonly TimeSpan PauseAfter = TimeSpan.FromMilliseconds(500);

    private readonly TimeProvider _time;
    private readonly GroupMember _member;
    private readonly WatchedConsumer _consumer;
    private readonly Action<IReadOnlySet<TopicPartition>, bool> _losing;
    private readonly HashSet<TopicPartition> _owned = [];
    private readonly List<Consumed> _taken = [];
    private long? _idleSince;

    /// <param name="clients">Makes the consumer.</param>
    /// <param name="topics">The group and its inputs.</param>
    /// <param name="time">The clock.</param>
    /// <param name="losing">
    /// Called inside a read, before partitions go, with whether their offsets can still be committed.
    /// </param>
    public InputConsumer(
        KafkaClients clients, Topics topics, TimeProvider time, Action<IReadOnlySet<TopicPartition>, bool> losing)
    {
        (_time, _losing) = (time, losing);
        _member = clients.Member(topics.Group, builder => builder
            .SetPartitionsAssignedHandler((_, partitions) => _owned.UnionWith(partitions))
            .SetPartitionsRevokedHandler((_, partitions) => ReleasePartitions(partitions, canCommit: true))
            .SetPartitionsLostHandler((_, partitions) => ReleasePartitions(partitions, canCommit: false)));
        _consumer = _member.Consumer;
        _consumer.Client.Subscribe(topics.Inputs);
    }

    public int Partitions => _owned.Count;

    public bool IsPaused => _consumer.IsPaused;

    /// <summary>
    /// What has arrived, up to the limits. It can wait briefly for the first message, and never waits for more.
    /// </summary>
    public Consumed[] Take(int mostMessages, int mostBytes, bool wait)
    {
        _idleSince = null;
        _consumer.ResumeAll();
        var bytes = 0;
        while (_taken.Count < mostMessages && bytes < mostBytes
            && _consumer.Poll(wait && _taken.Count == 0 ? Polling.Tick : TimeSpan.Zero) is { } message)
        {
            if (!message.IsPartitionEOF)
            {
                _taken.Add(message);
                bytes += OutgoingMessage.SizeOf(message.Message);
            }
        }

        Consumed[] messages = [.. _taken];
        _taken.Clear();
        return messages;
    }

    /// <summary>Lets a moment pass without taking anything. The group still hears from this worker.</summary>
    public void Idle()
    {
        _idleSince ??= _time.GetTimestamp();
        if (_time.GetElapsedTime(_idleSince.Value) < PauseAfter)
        {
            _time.Sleep(Polling.Moment);
            return;
        }

        _consumer.Pause(_owned);

        // A partition that is assigned during this very call can yield a message before it is paused.
        if (_consumer.Poll(Polling.Tick) is { IsPartitionEOF: false } early)
        {
            _taken.Add(early);
        }
    }

    /// <summary>The client commits stored offsets every second, and when a partition is revoked.</summary>
    public void Store(TopicPartitionOffset next)
    {
        try
        {
            _consumer.Client.StoreOffset(next);
        }
        catch (KafkaException error) when (error.Error.Code
            is ErrorCode.Local_State or ErrorCode.Local_UnknownPartition)
        {
            // The partition has just gone, and its new owner answers these records again.
        }
    }

    /// <summary>The messages that the brokers had, when last heard from, beyond those read.</summary>
    public long Lag() => _owned.Sum(partition =>
    {
        var end = _consumer.Client.GetWatermarkOffsets(partition).High;
        var position = _consumer.Client.Position(partition);
        return end.IsSpecial || position.IsSpecial ? 0 : Math.Max(0, end.Value - position.Value);
    });

    /// <inheritdoc cref="GroupMember.Leave"/>
    public bool Leave(Func<bool> isConnected) => _member.Leave(isConnected);

    public void Dispose() => _member.Dispose();

    private void ReleasePartitions(List<TopicPartitionOffset> offsets, bool canCommit)
    {
        if (_member.IsLeaving)
        {
            return;
        }

        var partitions = offsets.Select(offset => offset.TopicPartition).ToHashSet();
        _owned.ExceptWith(partitions);
        _taken.RemoveAll(message => partitions.Contains(message.TopicPartition));
        _consumer.Release(partitions);
        _losing(partitions, canCommit);
    }
}
