using GrassFusion.Cli.Formats.Columns;
using GrassFusion.Cli.Formats.Tables;
using GrassFusion.Streaming;

namespace GrassFusion.Cli.Summary;

/// <summary>Counts and scores a run's answers as they pass.</summary>
internal sealed class SummaryBuilder(TableLayout layout, bool hides, Notes notes) : IRunObserver
{
    private readonly long[] _statuses = new long[(int)RecordStatus.Rejected + 1];
    private readonly Dictionary<int, Tally> _clusters = [];
    private readonly LabelScore? _labels = layout.Label is null ? null : new(layout.Label, notes);
    private readonly FillScore? _fills = hides ? new(layout.Features.Count) : null;
    private readonly SentinelWatch _sentinels = new(layout, notes);
    private readonly LargestEvents _events = new();
    private SubspaceModel? _model;
    private long _observed;

    public long Records { get; private set; }

    /// <summary>Counted by the command that hears of revisions.</summary>
    public long Revised { get; set; }

    public void ModelChanged(ModelUpdate update)
    {
        _model = update.Model;
        foreach (ClusterChange change in update.Changes)
        {
            if (_clusters.TryGetValue(change.Cluster, out Tally? tally))
            {
                tally.MergedInto = change.Kind == ClusterChangeKind.Merged ? change.Other : null;
            }
        }

        foreach (Cluster cluster in _model.Clusters)
        {
            _clusters.TryAdd(cluster.Id, new Tally(cluster.Id));
            _clusters[cluster.Id].Rank = cluster.Rank;
        }
    }

    public void Answered(TableBatch batch)
    {
        for (int row = 0; row < batch.Count; row++)
        {
            Placement placement = batch.Records.Placements[row];
            _statuses[(int)placement.Status]++;
            _observed += placement.Status == RecordStatus.Rejected ? 0 : CountObserved(batch.Records.Record(row));
            if (placement.Status == RecordStatus.Assigned)
            {
                _clusters[placement.Cluster].Records++;
            }
        }

        Records += batch.Count;
        _sentinels.Add(batch);
        _labels?.Add(batch);
        _fills?.Add(batch);
    }

    public void Found(StreamEvent found) => _events.Add(found);

    public RunSummary Build(long infinities, TimeSpan elapsed)
    {
        var clusters = new List<ClusterSummary>();
        foreach (Tally tally in _clusters.Values)
        {
            bool isLive = _model!.Clusters.Any(cluster => cluster.Id == tally.Id);
            if (isLive || tally.Records > 0)
            {
                clusters.Add(new ClusterSummary(tally.Id, tally.Rank, tally.Records, isLive ? null : tally.Ending));
            }
        }

        clusters.Sort((a, b) => a.Id.CompareTo(b.Id));
        return new RunSummary
        {
            Layout = layout,
            Elapsed = elapsed,
            Records = Records,
            Statuses = _statuses,
            Revised = Revised,
            ObservedShare = (double)_observed
                / Math.Max(1, (Records - _statuses[(int)RecordStatus.Rejected]) * layout.Features.Count),
            Infinities = infinities,
            Model = _model,
            Clusters = clusters,
            LabelError = _labels?.Error(),
            Labels = _labels?.Table(),
            Fills = _fills?.Build(),
            Events = _events,
            Notes = notes.All,
        };
    }

    private static int CountObserved(ReadOnlySpan<double> record)
    {
        // Gaps fall at random, so a test of each would be mispredicted half the time. A NaN's bits are above
        // infinity's.
        long gaps = 0, infinity = BitConverter.DoubleToInt64Bits(double.PositiveInfinity);
        foreach (double value in record)
        {
            gaps += (infinity - (BitConverter.DoubleToInt64Bits(value) & long.MaxValue)) >>> 63;
        }

        return record.Length - (int)gaps;
    }

    private sealed class Tally(int id)
    {
        public int Id => id;

        public int Rank { get; set; }

        public long Records { get; set; }

        public int? MergedInto { get; set; }

        public string Ending => MergedInto is { } other ? $"merged into {other}" : "retired";
    }
}
