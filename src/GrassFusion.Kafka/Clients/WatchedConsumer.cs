using System.Text.RegularExpressions;
using Confluent.Kafka;
using GrassFusion.Kafka.Telemetry;

namespace GrassFusion.Kafka.Clients;

/// <summary>
/// A consumer that tells the <see cref="ProgressWatch"/> when it cannot read, join or commit. It serves one thread.
/// </summary>
internal sealed partial class WatchedConsumer : IDisposable
{
    private static readonly TimeSpan ProbeInterval = TimeSpan.FromSeconds(1);

    private readonly ProgressWatch _progress;
    private readonly Action<Error> _report;
    private readonly string _group;
    private readonly Throttle _probes;
    private readonly HashSet<TopicPartition> _failing = [];
    private readonly HashSet<TopicPartition> _paused = [];
    private string? _groupProblem;

    /// <param name="builder">Has its other handlers.</param>
    /// <param name="group">The group that it names.</param>
    /// <param name="progress">Told of what blocks it.</param>
    /// <param name="report">Told of errors.</param>
    /// <param name="time">The clock.</param>
    public WatchedConsumer(
        ConsumerBuilder<byte[]?, byte[]?> builder,
        string group,
        ProgressWatch progress,
        Action<Error> report,
        TimeProvider time)
    {
        (_group, _progress, _report, _probes) = (group, progress, report, new Throttle(ProbeInterval, time));
        Client = builder
            .SetOffsetsCommittedHandler((_, commit) => Committed(commit))
            .SetStatisticsHandler((_, statistics) => NoteMembership(statistics))
            .Build();
    }

    public IByteConsumer Client { get; }

    /// <summary>False for a member that only keeps a seat, and has no use for what it fetches.</summary>
    public bool NeedsMessages { get; set; } = true;

    /// <summary>Whether its group speaks the classic protocol.</summary>
    public required bool IsClassic { get; init; }

    public bool IsPaused => _paused.Count > 0;

    /// <summary>A message, a partition's end, or null. The client recovers by itself from what it throws.</summary>
    public Consumed? Poll(TimeSpan timeout)
    {
        try
        {
            var next = Client.Consume(timeout);
            if (_failing.Count > 0)
            {
                Recheck(next);
            }

            return next;
        }
        catch (KafkaException error)
        {
            Failed(error.Error, (error as ConsumeException)?.ConsumerRecord?.TopicPartition);
            return null;
        }
    }

    public void Pause(IEnumerable<TopicPartition> partitions)
    {
        if (partitions.Where(_paused.Add).ToList() is { Count: > 0 } running)
        {
            Client.Pause(running);
        }
    }

    public void ResumeAll()
    {
        if (IsPaused)
        {
            Resume([.. _paused]);
        }
    }

    /// <summary>These partitions are going. The client would remember a pause if one came back.</summary>
    public void Release(IReadOnlyCollection<TopicPartition> partitions)
    {
        Resume(partitions);
        Recovered(partitions);
    }

    public void Dispose()
    {
        Client.Dispose();
        _progress.Forget(this);
    }

    [GeneratedRegex("""cgrp": *\{ *"state": *"up",[^}]*"join_state": *"([\w-]+)""")]
    private static partial Regex JoinState();

    private void Resume(IEnumerable<TopicPartition> partitions)
    {
        if (partitions.Where(_paused.Remove).ToList() is { Count: > 0 } paused)
        {
            Client.Resume(paused);
        }
    }

    private void Failed(Error error, TopicPartition? partition)
    {
        _report(error);
        if (partition is not { Topic.Length: > 0, Partition.IsSpecial: false })
        {
            _groupProblem = error.Code.GetReason();
        }
        else if (NeedsMessages)
        {
            _failing.Add(partition);
            _progress.Blocked(this, new(Activity.Read, partition.Topic, error.Code.GetReason()));
        }
    }

    /// <summary>
    /// The client tells of a refused fetch once, and never that it works again. After a pause, though, a partition
    /// that can be read yields a message or its end.
    /// </summary>
    private void Recheck(Consumed? next)
    {
        if (next is not null)
        {
            Recovered([next.TopicPartition]);
        }
        else if (_probes.TryPass() && _failing.Except(_paused).ToList() is { Count: > 0 } silent)
        {
            Client.Pause(silent);
            Client.Resume(silent);
        }
    }

    private void Recovered(IEnumerable<TopicPartition> partitions)
    {
        _failing.ExceptWith(partitions);
        if (_failing.Count == 0)
        {
            _progress.Progressed(this, Activity.Read);
        }
    }

    private void Committed(CommittedOffsets commit)
    {
        var error = commit.Offsets.Select(offset => offset.Error).Prepend(commit.Error)
            .FirstOrDefault(error => error.IsError && error.Code != ErrorCode.Local_NoOffset);
        if (error is null)
        {
            _progress.Progressed(this, Activity.Commit);
            return;
        }

        _report(error);
        _progress.Blocked(this, new(Activity.Commit, _group, error.Code.GetReason()));
    }

    private void NoteMembership(string statistics)
    {
        // Under the newer protocol a member that was never given a partition stays in its first state.
        var state = JoinState().Match(statistics).Groups[1].Value;
        if (state == "steady" || (state == "init" && !IsClassic))
        {
            _groupProblem = null;
            _progress.Progressed(this, Activity.Join);
        }
        else
        {
            _progress.Blocked(this, new(Activity.Join, _group, _groupProblem ?? "it has not settled"));
        }
    }
}
