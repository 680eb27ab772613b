using GrassFusion.Cli.Report.Findings;
using GrassFusion.Inspection;
using GrassFusion.Shared.Text;
using GrassFusion.Streaming;

namespace GrassFusion.Cli.Report.Collecting;

/// <summary>
/// Keeps the largest episodes with their excerpts, and the latest changes of the model. It has a finder of its own,
/// which it feeds record by record, since an excerpt must be cut while its records are recent.
/// </summary>
internal sealed class EventLog
{
    private const int MostEpisodes = 100, MostExcerpts = 30, MostChanges = 50;

    /// <summary>A long episode's excerpt ends after this many of its unit's records.</summary>
    private const int LongestExcerpt = 160;

    /// <summary>In a fleet, thousands of episodes can be open at once.</summary>
    private const int MostOpenExcerpts = 256;

    private readonly IReadOnlyList<string> _features;
    private readonly EventFinder _finder;
    private readonly RecentRecords _recent;
    private readonly Func<int, RecordName> _nameOf;

    /// <summary>The finder reads only a record's number, stamp and placement.</summary>
    private readonly RecordBatch _one = new(features: 0, uncertainty: false);

    private readonly Dictionary<ulong, EpisodeStart> _open = [];
    private readonly List<(StreamEvent Episode, SeriesView? Excerpt)> _largest = [];
    private readonly Queue<StreamEvent> _changes = [];
    private readonly Dictionary<string, long> _blamed = [];
    private RecordName _name;
    private SubspaceModel? _model;
    private ModelInspector? _inspector;
    private long? _firstVersion;
    private long _episodes, _changeCount;
    private int _openExcerpts;

    public EventLog(IReadOnlyList<string> features)
    {
        (_features, _finder, _recent, _nameOf) = (features, new(Found), new(features), _ => _name);
        _one.Add();
    }

    public static double? Seconds(DateTimeOffset? date) => date?.ToUnixTimeMilliseconds() / 1000.0;

    public void Follow(SubspaceModel model, IReadOnlyList<string> adopted)
    {
        (_model, _inspector) = (model, new(model));
        _firstVersion ??= model.Clusters.Count > 0 ? model.Version : null;
        _finder.ModelChanged(new ModelUpdate(model, [], AfterRecord: 0, TimeSpan.Zero) { Adopted = adopted });
    }

    /// <summary>Takes a change that has been followed. The first clusters are no news.</summary>
    public void Explain(ClusterChange change)
    {
        if (change.ModelVersion > _firstVersion)
        {
            _finder.ModelChanged(new ModelUpdate(_model!, [change], AfterRecord: 0, TimeSpan.Zero));
        }
    }

    public void Add(RecordBatch batch, int row, long number, Func<int, string?>? unitOf)
    {
        var (stamp, placement) = (batch.Stamps[row], batch.Placements[row]);
        bool isOutlier = placement.Status == RecordStatus.Outlier;
        if (isOutlier && placement.Suspects.Count == 0 && !batch.IsExplained && _inspector is not null)
        {
            // A service's answers may come without their suspects.
            placement = placement with { Suspects = _inspector.SuspectsOf(batch.Record(row)) };
        }

        _recent.Add(batch, row, number);
        _name = new RecordName(Id: null, isOutlier ? unitOf?.Invoke(row) : null, stamp.Date);
        (_one.FirstNumber, _one.Stamps[0], _one.Placements[0]) = (number, stamp, placement);
        _finder.Observe(_one, _features, _nameOf);
        if (_open.Count > 0 && _open.TryGetValue(stamp.Unit, out EpisodeStart? onset) && !onset.IsPast
            && (++onset.Records == LongestExcerpt || number - onset.Number >= _recent.Capacity / 2))
        {
            CutEarly(onset, stamp.Unit);
        }
    }

    /// <summary>Episodes that have not ended count as they stand.</summary>
    public EventsView View(UnitSeries units)
    {
        StreamEvent[] open = [.. _finder.Open];
        var blamed = new Dictionary<string, long>(_blamed);
        Array.ForEach(open, episode => CountBlame(blamed, episode));
        EventView Shown((StreamEvent Episode, SeriesView? Excerpt) kept, int rank)
        {
            var (episode, excerpt) = kept;
            excerpt = rank >= MostExcerpts ? null : episode.IsOpen ? ExcerptOf(episode) : excerpt;
            return ViewOf(episode, units.PlaceOf(episode.UnitKey), excerpt);
        }

        var all = _largest.Concat(open.Select(episode => (Episode: episode, Excerpt: (SeriesView?)null)));
        return new EventsView(
            _episodes,
            [.. all.OrderByDescending(kept => SizeOf(kept.Episode)).Take(MostEpisodes).Select(Shown)],
            _changeCount,
            [.. _changes.Select(change => ViewOf(change, series: null, excerpt: null))],
            blamed.Select(feature => new BlamedFeature(feature.Key, feature.Value)).MaxBy(feature => feature.Records));
    }

    private static (long, double) SizeOf(StreamEvent episode) => (episode.Records, episode.PeakScore ?? 0);

    private static void CountBlame(Dictionary<string, long> blamed, StreamEvent episode)
    {
        if (episode.Suspects is [var first, ..])
        {
            blamed[first] = blamed.GetValueOrDefault(first) + episode.Records;
        }
    }

    private static EventView ViewOf(StreamEvent found, int? series, SeriesView? excerpt) => new()
    {
        Kind = EventText.KindOf(found),
        IsOpen = found.IsOpen,
        Unit = found.Unit,
        Series = series,
        Cluster = found.Cluster,
        First = found.FirstNumber,
        Last = found.LastNumber,
        FirstTime = Seconds(found.FirstTime),
        LastTime = Seconds(found.LastTime),
        Records = found.Records,
        PeakScore = (float?)found.PeakScore,
        Suspects = found.Suspects,
        Excerpt = excerpt,
    };

    private void CutEarly(EpisodeStart onset, ulong unit)
    {
        onset.IsPast = true;
        if (_openExcerpts < MostOpenExcerpts)
        {
            onset.Excerpt = _recent.Cut(_finder.Open.First(episode => episode.UnitKey == unit), _inspector);
            _openExcerpts += onset.Excerpt is null ? 0 : 1;
        }
    }

    private SeriesView? ExcerptOf(StreamEvent episode) =>
        _open[episode.UnitKey] is { IsPast: true } onset ? onset.Excerpt : _recent.Cut(episode, _inspector);

    private void Found(StreamEvent found)
    {
        if (found.Kind != StreamEventKind.Outlier)
        {
            _changeCount++;
            _changes.Enqueue(found);
            if (_changes.Count > MostChanges)
            {
                _changes.Dequeue();
            }
        }
        else if (found.IsOpen)
        {
            _episodes++;
            _open[found.UnitKey] = new EpisodeStart(found.FirstNumber);
        }
        else
        {
            Keep(found);
            _open.Remove(found.UnitKey, out EpisodeStart? onset);
            _openExcerpts -= onset!.Excerpt is null ? 0 : 1;
        }
    }

    private void Keep(StreamEvent episode)
    {
        CountBlame(_blamed, episode);
        int rank = _largest.FindLastIndex(kept => SizeOf(kept.Episode).CompareTo(SizeOf(episode)) >= 0) + 1;
        _largest.Insert(rank, (episode, rank < MostExcerpts ? ExcerptOf(episode) : null));
        if (_largest.Count > MostEpisodes)
        {
            _largest.RemoveAt(MostEpisodes);
        }
    }

    /// <summary>The start of an open episode.</summary>
    private sealed class EpisodeStart(long number)
    {
        public long Number => number;

        public int Records { get; set; }

        /// <summary>Whether the time to cut its excerpt has come.</summary>
        public bool IsPast { get; set; }

        public SeriesView? Excerpt { get; set; }
    }
}
