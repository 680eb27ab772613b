using GrassFusion.Streaming;

namespace GrassFusion.Shared.Episodes;

/// <summary>The latest events that are over. Any thread may call it.</summary>
internal sealed class RecentEvents
{
    /// <summary>So many are kept, and as many open episodes are listed.</summary>
    public const int Most = 1000;

    private readonly Queue<StreamEvent> _events = new();

    public void Add(StreamEvent found)
    {
        if (found.IsOpen)
        {
            return;
        }

        lock (_events)
        {
            _events.Enqueue(found);
            if (_events.Count > Most)
            {
                _events.Dequeue();
            }
        }
    }

    /// <summary>The open episodes that were heard from last, and then these events, newest first.</summary>
    public IReadOnlyList<StreamEvent> After(IEnumerable<StreamEvent> open)
    {
        List<StreamEvent> all = [.. open.OrderByDescending(episode => episode.LastNumber).Take(Most)];
        lock (_events)
        {
            all.AddRange(_events.Reverse());
        }

        return all;
    }
}
