using GrassFusion.Streaming;
using GrassFusion.Streaming.Events;

namespace GrassFusion.Feeds;

/// <summary>Turns answers and changes of the model into events. It serves one caller at a time.</summary>
/// <param name="found">Hears of an episode when it opens and when it has ended, and of anything else once.</param>
public sealed class EventFinder(Action<StreamEvent> found)
{
    /// <summary>An episode ends after this many of its unit's records without an outlier.</summary>
    internal const int LongestLull = 10;

    /// <summary>With this many open, the half that have been quiet longest end.</summary>
    private const int MostOpen = 10_000;

    private readonly Dictionary<ulong, Episode> _open = [];
    private readonly Queue<ModelUpdate> _changes = [];
    private readonly Action<StreamEvent> _found = found ?? throw new ArgumentNullException(nameof(found));
    private RecordName _last;
    private bool _hasClusters;

    /// <summary>The episodes that have not ended, as they stand.</summary>
    public IEnumerable<StreamEvent> Open => _open.Values.Select(episode => episode.ToEvent(isOpen: true));

    /// <summary>
    /// Takes a new model, whose changes are told once its record is reached. The first clusters are no news.
    /// </summary>
    public void ModelChanged(ModelUpdate update)
    {
        ArgumentNullException.ThrowIfNull(update);
        if (_hasClusters && update.Changes.Count + update.Adopted.Count > 0)
        {
            _changes.Enqueue(update);
        }

        _hasClusters |= update.Model.Clusters.Count > 0;
        TellChanges(_last);
    }

    /// <summary>Looks for episodes in the next answers.</summary>
    /// <param name="batch">Answered records, in the stream's order.</param>
    /// <param name="features">Their features.</param>
    /// <param name="nameOf">Is asked about outliers, and about a few other records.</param>
    public void Observe(RecordBatch batch, IReadOnlyList<string> features, Func<int, RecordName> nameOf)
    {
        ArgumentNullException.ThrowIfNull(batch);
        ArgumentNullException.ThrowIfNull(features);
        ArgumentNullException.ThrowIfNull(nameOf);
        RecordName Name(int index) => nameOf(index) with { Number = batch.FirstNumber + index };
        for (var index = 0; index < batch.Count; index++)
        {
            var (status, unit) = (batch.Placements[index].Status, batch.Stamps[index].Unit);
            if (status == RecordStatus.Outlier)
            {
                AddOutlier(batch, index, Name(index), features);
            }
            else if (status == RecordStatus.Assigned && _open.Count > 0 && _open.TryGetValue(unit, out var episode)
                && ++episode.Lull >= LongestLull)
            {
                End(unit);
            }

            if (_changes.Count > 0 && _changes.Peek().AfterRecord <= batch.FirstNumber + index)
            {
                TellChanges(Name(index));
            }
        }

        _last = batch.Count > 0 ? Name(batch.Count - 1) : _last;
    }

    /// <summary>For a feed that looks for no episodes: the record after which the next changes come.</summary>
    public void Reach(RecordName last) => _last = last;

    /// <summary>Ends every episode, as at the end of a stream.</summary>
    public void Flush()
    {
        EndOldest(_open.Count);
        TellChanges(_last, all: true);
    }

    private void AddOutlier(RecordBatch batch, int index, RecordName name, IReadOnlyList<string> features)
    {
        var unit = batch.Stamps[index].Unit;
        var isNew = !_open.TryGetValue(unit, out var episode);
        if (isNew)
        {
            EndOldest(_open.Count == MostOpen ? MostOpen / 2 : 0);
            _open.Add(unit, episode = new(unit, name));
        }

        episode!.Add(name, batch.Placements[index], features);
        if (isNew)
        {
            _found(episode.ToEvent(isOpen: true));
        }
    }

    private void EndOldest(int count)
    {
        foreach (var (unit, _) in count == 0 ? [] : _open.OrderBy(open => open.Value.LastNumber).Take(count).ToList())
        {
            End(unit);
        }
    }

    private void End(ulong unit)
    {
        _open.Remove(unit, out var episode);
        _found(episode!.ToEvent(isOpen: false));
    }

    private void TellChanges(RecordName at, bool all = false)
    {
        StreamEvent At(StreamEventKind kind, int? cluster, IReadOnlyList<string> suspects) => new()
        {
            Kind = kind,
            Cluster = cluster,
            FirstNumber = at.Number,
            LastNumber = at.Number,
            FirstId = at.IdOrNumber,
            LastId = at.IdOrNumber,
            FirstTime = at.Time,
            LastTime = at.Time,
            Suspects = suspects,
        };

        while (_changes.TryPeek(out var update) && (all || update.AfterRecord <= at.Number))
        {
            _changes.Dequeue();
            foreach (var (kind, cluster, _, _) in update.Changes)
            {
                _found(kind switch
                {
                    ClusterChangeKind.Merged => At(StreamEventKind.Merge, cluster, []),
                    ClusterChangeKind.Retired => At(StreamEventKind.Retirement, cluster, []),
                    _ => At(StreamEventKind.Birth, cluster, ClusterContrast.Of(update.Model, cluster)),
                });
            }

            if (update.Adopted.Count > 0)
            {
                _found(At(StreamEventKind.Adopted, null, update.Adopted));
            }
        }
    }
}
