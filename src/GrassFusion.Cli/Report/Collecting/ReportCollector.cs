using GrassFusion.Cli.Report.Findings;
using GrassFusion.Streaming;

namespace GrassFusion.Cli.Report.Collecting;

/// <summary>
/// Keeps what the report needs of a stream, in memory that does not grow with it. It serves one caller at a time.
/// </summary>
internal sealed class ReportCollector(IReadOnlyList<string> features, int points = UnitSeries.MostPoints)
{
    private readonly Timeline _timeline = new(features);
    private readonly ClusterHistory _clusters = new();
    private readonly RecordSample _sample = new(features.Count);
    private readonly StrangestRecords _strangest = new();
    private readonly UnitSeries _units = new(features, points);
    private readonly EventLog _events = new(features);

    public IReadOnlyList<string> Features => features;

    public SubspaceModel? Model => _clusters.Model;

    public long Records => _timeline.Records;

    /// <summary>The model answers the records from the next one on.</summary>
    public void Follow(SubspaceModel model, IReadOnlyList<string>? adopted = null)
    {
        _clusters.Follow(model, _timeline);
        _strangest.Reconsider(model);
        _events.Follow(model, adopted ?? []);
    }

    /// <inheritdoc cref="ClusterHistory.Explain"/>
    public void Explain(ClusterChange change)
    {
        _clusters.Explain(change);
        _events.Explain(change);
    }

    /// <param name="batch">Answered records.</param>
    /// <param name="row">The one to count.</param>
    /// <param name="idOf">Gives a row's id. It is seldom asked.</param>
    /// <param name="whenOf">Gives a row's date or time, if it has one. It is seldom asked.</param>
    /// <param name="unitOf">Gives the name of a row's unit, where names are known. It is seldom asked.</param>
    public void Add(
        RecordBatch batch,
        int row,
        Func<int, string> idOf,
        Func<int, string?> whenOf,
        Func<int, string?>? unitOf = null)
    {
        if (_timeline.IsPeriodFull && _timeline.StartPeriod(whenOf(row)))
        {
            _clusters.JoinPeriods();
        }

        Placement placement = batch.Placements[row];
        ReadOnlySpan<double> record = batch.Record(row);
        _timeline.Add(record, placement.Status);
        if (placement.Status == RecordStatus.Assigned)
        {
            _clusters.Count(placement.Cluster, _timeline.Current);
            _sample.Offer(record);
        }

        if (placement.Status != RecordStatus.Rejected)
        {
            _units.Add(batch, row, Records, unitOf);
            _events.Add(batch, row, Records, unitOf);
        }

        if (placement.OutlierScore > _strangest.LeastKeptScore && Model is { } model)
        {
            _strangest.Add(new KeptRecord(idOf(row), Records, record.ToArray(), placement, model));
        }
    }

    /// <summary>A quick copy, which later records leave alone.</summary>
    public Snapshot Snapshot()
    {
        TimelineView timeline = _timeline.View();
        ClusterView[] clusters = _clusters.View(timeline.When.Count);
        EventsView? events = Model is { IsOrdered: true } || _units.HasDates ? _events.View(_units) : null;
        return new Snapshot(features.Count, Model, timeline, clusters, _sample.Copy(), _strangest.Top())
        {
            Units = events is null ? null : _units.View(events.Largest),
            Events = events,
        };
    }
}
