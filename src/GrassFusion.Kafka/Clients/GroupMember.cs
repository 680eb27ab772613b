using Confluent.Kafka;

namespace GrassFusion.Kafka.Clients;

/// <summary>Owns a consumer that is in a group, and gets it out again in bounded time.</summary>
internal sealed class GroupMember(WatchedConsumer consumer, KafkaClients clients, TimeProvider time) : IDisposable
{
    /// <summary>A commit fails while the group rebalances or its coordinator moves, and both are soon over.</summary>
    private const int CommitAttempts = 3;

    /// <summary>What a drain leaves of the 30 seconds that hosts and orchestrators allow for stopping.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(15);

    private Task _leaving = Task.CompletedTask;

    public WatchedConsumer Consumer => consumer;

    /// <summary>
    /// True from the start of <see cref="Leave"/>, after which rebalance handlers run on another thread.
    /// </summary>
    public bool IsLeaving { get; private set; }

    /// <summary>
    /// Commits what is stored and leaves the group, so that the others take over at once. Neither call can be
    /// cancelled, and without a broker they block for most of a minute, so they are left behind once that is known.
    /// False if they were.
    /// </summary>
    public bool Leave(Func<bool> isConnected)
    {
        IsLeaving = true;
        var start = time.GetTimestamp();
        _leaving = Polling.OnOwnThread(_ => CommitAndClose(), CancellationToken.None);
        while (!_leaving.IsCompleted && isConnected() && time.GetElapsedTime(start) < Patience)
        {
            time.Sleep(Polling.Moment);
        }

        return _leaving.IsCompletedSuccessfully;
    }

    public void Dispose() => _leaving.ContinueWith(
        _ => consumer.Dispose(),
        CancellationToken.None,
        TaskContinuationOptions.ExecuteSynchronously,
        TaskScheduler.Default);

    private void CommitAndClose()
    {
        for (var attempt = 0; attempt < CommitAttempts && !TryCommit(); attempt++)
        {
            time.Sleep(Polling.Tick);
        }

        consumer.Client.Close();
    }

    private bool TryCommit()
    {
        try
        {
            consumer.Client.Commit();
            return true;
        }
        catch (KafkaException error)
        {
            clients.Report(error.Error);
            return error.Error.Code == ErrorCode.Local_NoOffset;
        }
    }
}
