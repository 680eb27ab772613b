namespace GrassFusion.Kafka.Telemetry;

/// <summary>
/// Lets something happen at once, and from then on at most once in an interval. It serves one thread.
/// </summary>
internal sealed class Throttle(TimeSpan interval, TimeProvider time)
{
    /// <summary>
    /// A lasting fault is met at every retry. Said this often, it stays in view without filling the log.
    /// </summary>
    private static readonly TimeSpan WarningInterval = TimeSpan.FromSeconds(30);

    private long? _lastPassed;

    public bool HasPassed => _lastPassed is not null;

    public static Throttle ForWarnings(TimeProvider time) => new(WarningInterval, time);

    public bool TryPass()
    {
        if (_lastPassed is { } last && time.GetElapsedTime(last) < interval)
        {
            return false;
        }

        _lastPassed = time.GetTimestamp();
        return true;
    }

    public void Reset() => _lastPassed = null;
}
