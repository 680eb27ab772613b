namespace GrassFusion.Streaming.Events;

/// <summary>One unit's outliers, with no long lull between them.</summary>
internal sealed class Episode(ulong unit, RecordName first)
{
    /// <summary>Only this many features get votes, which bounds an episode of wide records.</summary>
    private const int MostCandidates = 32;

    /// <summary>A further suspect needs this share of the first one's votes.</summary>
    private const double LeastShare = 0.25;

    private readonly OrderedDictionary<string, double> _votes = [];
    private RecordName _last;
    private Placement _peak;
    private long _records;

    /// <summary>The unit's records since its last outlier.</summary>
    public int Lull { get; set; }

    public long LastNumber => _last.Number;

    public void Add(RecordName name, in Placement placement, IReadOnlyList<string> features)
    {
        _peak = _records++ == 0 || placement.OutlierScore > _peak.OutlierScore ? placement : _peak;
        (_last, Lull) = (name, 0);
        for (var rank = 0; rank < placement.Suspects.Count; rank++)
        {
            var feature = features[placement.Suspects[rank]];
            if (_votes.TryGetValue(feature, out var votes) || _votes.Count < MostCandidates)
            {
                _votes[feature] = votes + (1.0 / (rank + 1));
            }
        }
    }

    public StreamEvent ToEvent(bool isOpen)
    {
        var least = LeastShare * _votes.Values.DefaultIfEmpty().Max();
        var suspects = _votes.Where(feature => feature.Value >= least).OrderByDescending(feature => feature.Value);
        return new()
        {
            Kind = StreamEventKind.Outlier,
            IsOpen = isOpen,
            Unit = first.Unit,
            UnitKey = unit,
            Cluster = _peak.Cluster,
            FirstNumber = first.Number,
            LastNumber = _last.Number,
            FirstId = first.IdOrNumber,
            LastId = _last.IdOrNumber,
            FirstTime = first.Time,
            LastTime = _last.Time,
            Records = _records,
            PeakScore = _peak.OutlierScore,
            Suspects = [.. suspects.Take(Suspects.Most).Select(feature => feature.Key)],
        };
    }
}
