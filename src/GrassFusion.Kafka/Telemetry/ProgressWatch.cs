using Microsoft.Extensions.Logging;

namespace GrassFusion.Kafka.Telemetry;

/// <summary>
/// Knows what holds each part of a process up. Clients retry most faults in silence and for ever, so a cause that
/// outlasts <paramref name="patience"/> counts as a stall. Any thread may call it.
/// </summary>
internal sealed class ProgressWatch(TimeSpan patience, ILogger logger, TimeProvider time)
{
    private readonly Dictionary<(object Owner, Activity Activity), Entry> _entries = [];

    /// <summary>The longest first, since it is the likeliest cause of the others.</summary>
    public List<StallCause> Stalls
    {
        get
        {
            lock (_entries)
            {
                return [.. Lasting().Select(entry => entry.StallCause).Distinct()];
            }
        }
    }

    /// <summary>Notes what holds an owner up. Saying it again changes the cause, and not when it began.</summary>
    public void Blocked(object owner, StallCause stallCause)
    {
        lock (_entries)
        {
            var key = (owner, stallCause.Activity);
            _entries[key] = _entries.TryGetValue(key, out var known)
                ? known with { StallCause = stallCause }
                : new(stallCause, time.GetTimestamp(), Throttle.ForWarnings(time));
        }
    }

    public void Progressed(object owner, Activity activity)
    {
        lock (_entries)
        {
            if (_entries.Remove((owner, activity), out var entry) && entry.Warnings.HasPassed)
            {
                logger.StallEnded(entry.StallCause);
            }
        }
    }

    /// <summary>The owner no longer tries.</summary>
    public void Forget(object owner)
    {
        lock (_entries)
        {
            Array.ForEach(Enum.GetValues<Activity>(), activity => _entries.Remove((owner, activity)));
        }
    }

    /// <summary>Logs each stall, and again now and then while it lasts. An outage has a message of its own.</summary>
    public void Warn()
    {
        lock (_entries)
        {
            foreach (var (stallCause, since, warnings) in Lasting())
            {
                if (stallCause.Activity != Activity.Connect && warnings.TryPass())
                {
                    logger.Stalled((long)time.GetElapsedTime(since).TotalSeconds, stallCause);
                }
            }
        }
    }

    private IEnumerable<Entry> Lasting() =>
        _entries.Values.Where(entry => time.GetElapsedTime(entry.Since) >= patience).OrderBy(entry => entry.Since);

    private sealed record Entry(StallCause StallCause, long Since, Throttle Warnings);
}
