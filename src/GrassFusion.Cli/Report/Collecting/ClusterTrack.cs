using GrassFusion.Cli.Report.Findings;
using GrassFusion.Inspection;
using GrassFusion.Streaming;

namespace GrassFusion.Cli.Report.Collecting;

/// <summary>One cluster's life: its records and its turn in each period, and what happened to it.</summary>
internal sealed class ClusterTrack(Cluster first)
{
    /// <summary>A cluster may retire and return for ever. Its first event and its latest ones are kept.</summary>
    private const int MostEvents = 16;

    private readonly long[] _counts = new long[Timeline.MostPeriods];
    private readonly float?[] _turns = new float?[Timeline.MostPeriods];
    private readonly List<ClusterEvent> _events = [];
    private readonly Cluster _first = first;
    private Cluster _latest = first;
    private bool _isLastEventGuessed;

    public long Records { get; private set; }

    /// <summary>Null while the model has the cluster. Then, what marked it last.</summary>
    public IReadOnlyList<FeatureMark>? LastMarks { get; set; }

    public bool IsLive => LastMarks is null;

    public void Count(int period)
    {
        _counts[period]++;
        Records++;
    }

    public void Note(string kind, long afterRecords)
    {
        if (_events.Count == MostEvents)
        {
            _events.RemoveAt(1);
        }

        _events.Add(new ClusterEvent(kind, afterRecords, Other: null));
        _isLastEventGuessed = kind != ClusterEvent.First;
    }

    /// <summary>Corrects the last event. A change that was undone before the page saw it explains nothing.</summary>
    public void Explain(ClusterChange change)
    {
        bool isEnd = change.Kind is ClusterChangeKind.Merged or ClusterChangeKind.Retired;
        if (_isLastEventGuessed && isEnd != IsLive)
        {
            _events[^1] = _events[^1] with { Kind = change.Kind.ToString().ToLowerInvariant(), Other = change.Other };
            _isLastEventGuessed = false;
        }
    }

    public void Follow(Cluster now, int period)
    {
        (_latest, LastMarks) = (now, null);
        _turns[period] = (float)double.RadiansToDegrees(ModelInspector.TurnBetween(_first, now));
    }

    public void JoinPeriods()
    {
        for (int i = 0; i < _counts.Length; i++)
        {
            bool isFilled = 2 * i < _counts.Length;
            _counts[i] = isFilled ? _counts[2 * i] + _counts[(2 * i) + 1] : 0;
            _turns[i] = isFilled ? _turns[(2 * i) + 1] ?? _turns[2 * i] : null;
        }
    }

    /// <summary>A live cluster's marks are left to be found from the model.</summary>
    public ClusterView View(int periods) =>
        new(
            _latest.Id,
            _latest.Rank,
            Records,
            IsLive,
            (float)_latest.Pieces[0].NoiseShare,
            _counts[..periods],
            _turns[..periods],
            [.. _events],
            LastMarks ?? []);
}
