using Confluent.Kafka;
using GrassFusion.Kafka.Clients;
using GrassFusion.Kafka.Node;

namespace GrassFusion.Kafka.Learning;

/// <summary>
/// Stands for election as the learner: the winner is the member of a consumer group that is given the feedback
/// partition.
/// This consumer only keeps the seat, so that a long solve or a slow disk cannot cost it.
/// </summary>
/// <param name="context">The process's services.</param>
/// <param name="serve">One term in office, which ends when its token says so.</param>
internal sealed class Election(NodeContext context, Action<CancellationToken> serve)
{
    /// <summary>
    /// A learner that was replaced gives its group this long to say so before it claims office again.
    /// </summary>
    private static readonly TimeSpan RetryPause = TimeSpan.FromSeconds(3);

    private readonly TopicPartition _seat = new(context.Topics.Feedback, Topics.OnlyPartition);
    private (Task Task, CancellationTokenSource Stop)? _term;
    private long? _replacedAt;
    private bool _hasSeat;

    public void Run(CancellationToken stop)
    {
        using var member = context.Clients.Member(context.Topics.LearnerGroup, builder => builder
            .SetPartitionsAssignedHandler((_, partitions) =>
            {
                _hasSeat |= partitions.Contains(_seat);
                return partitions.Select(partition => new TopicPartitionOffset(partition, Offset.End));
            })
            .SetPartitionsRevokedHandler((_, partitions) =>
            {
                if (partitions.Any(partition => partition.TopicPartition == _seat))
                {
                    Resign();
                }
            }));
        var consumer = member.Consumer;
        consumer.NeedsMessages = false;
        consumer.Client.Subscribe(context.Topics.Feedback);
        try
        {
            while (!stop.IsCancellationRequested)
            {
                consumer.Poll(Polling.Tick);
                CollectEndedTerm();
                if (_hasSeat && _term is null
                    && (_replacedAt is not { } replaced || context.Time.GetElapsedTime(replaced) >= RetryPause))
                {
                    consumer.Client.Pause([_seat]);
                    var termStop = new CancellationTokenSource();
                    _term = (Polling.OnOwnThread(serve, termStop.Token), termStop);
                }
            }
        }
        finally
        {
            Resign();
        }

        CollectEndedTerm();
        member.Leave(() => context.Status.IsConnected);
    }

    /// <summary>Waits for the last checkpoint, so that the successor finds it.</summary>
    private void Resign()
    {
        _hasSeat = false;
        _term?.Stop.Cancel();
        _term?.Task.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing).GetAwaiter().GetResult();
    }

    /// <summary>Throws what the term threw.</summary>
    private void CollectEndedTerm()
    {
        if (_term is ({ IsCompleted: true } task, var termStop))
        {
            _replacedAt = termStop.IsCancellationRequested ? null : context.Time.GetTimestamp();
            _term = null;
            termStop.Dispose();
            task.GetAwaiter().GetResult();
        }
    }
}
