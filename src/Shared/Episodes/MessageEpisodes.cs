using GrassFusion.Formats.Messages;
using GrassFusion.Streaming;

namespace GrassFusion.Shared.Episodes;

/// <summary>Finds the episodes of outliers in one stream of answered messages. Any thread may call it.</summary>
internal sealed class MessageEpisodes
{
    private readonly List<StreamEvent> _found = [];
    private readonly EventFinder _finder;
    private long _records;

    public MessageEpisodes() => _finder = new(_found.Add);

    /// <summary>The episodes that have not ended, as they stand.</summary>
    public IReadOnlyList<StreamEvent> Open()
    {
        lock (_found)
        {
            return [.. _finder.Open];
        }
    }

    /// <summary>Numbers the next batch, and returns the episodes that it opened or ended.</summary>
    public StreamEvent[] Observe(MessageBatch batch, Func<int, RecordName> nameOf)
    {
        lock (_found)
        {
            batch.Records.FirstNumber = _records + 1;
            _records += batch.Records.Count;
            _finder.Observe(batch.Records, batch.Features.Names, nameOf);
            return TakeFound();
        }
    }

    /// <summary>Ends every episode, and returns them.</summary>
    public StreamEvent[] End()
    {
        lock (_found)
        {
            _finder.Flush();
            return TakeFound();
        }
    }

    private StreamEvent[] TakeFound()
    {
        var found = _found.ToArray();
        _found.Clear();
        return found;
    }
}
