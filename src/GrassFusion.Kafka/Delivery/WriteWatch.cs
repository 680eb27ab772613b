using GrassFusion.Kafka.Telemetry;

namespace GrassFusion.Kafka.Delivery;

/// <summary>
/// Notices messages that go unacknowledged, even while others flow past them. It counts them by topic and by the period
/// in which they were sent, which is cheaper than timing each.
/// </summary>
internal sealed class WriteWatch(ProgressWatch progress, TimeProvider time)
{
    private static readonly TimeSpan Period = TimeSpan.FromMilliseconds(250);

    private readonly Throttle _periods = new(Period, time);
    private readonly List<(string Topic, PendingAcks Unacknowledged)> _counts = [];
    private int _firstOfPeriod;
    private PendingAcks? _oldest;
    private volatile string? _refusal;

    /// <summary>The count that a message joins now.</summary>
    public PendingAcks CountOf(string topic)
    {
        for (var index = _firstOfPeriod; index < _counts.Count; index++)
        {
            if (_counts[index].Topic == topic)
            {
                return _counts[index].Unacknowledged;
            }
        }

        _counts.Add((topic, new PendingAcks()));
        return _counts[^1].Unacknowledged;
    }

    /// <summary>Any thread may call it.</summary>
    public void Refused(string reason) => _refusal = reason;

    public void Check()
    {
        if (!_periods.TryPass())
        {
            return;
        }

        _counts.RemoveAll(count => count.Unacknowledged.IsComplete);
        _firstOfPeriod = _counts.Count;
        var (topic, oldest) = _counts.FirstOrDefault();
        if (_oldest is not null && oldest != _oldest)
        {
            _refusal = null;
            progress.Progressed(this, Activity.Write);
        }

        if ((_oldest = oldest) is not null)
        {
            progress.Blocked(this, new(Activity.Write, topic, _refusal ?? "nothing is acknowledged"));
        }
    }
}
