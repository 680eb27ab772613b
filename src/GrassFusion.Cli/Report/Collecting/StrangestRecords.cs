using GrassFusion.Cli.Report.Findings;
using GrassFusion.Inspection;

namespace GrassFusion.Cli.Report.Collecting;

/// <summary>The records with the highest outlier scores, but for those that a later model places.</summary>
internal sealed class StrangestRecords
{
    /// <summary>They fit on a screen without scrolling.</summary>
    private const int Shown = 12;

    /// <summary>Some are placed later, and others must be there to follow them.</summary>
    private const int Kept = 2 * Shown;

    // The first records of a new regime would push all earlier ones out, and then be placed. So those since the last
    // model are kept apart.
    private readonly PriorityQueue<KeptRecord, double> _recent = new();
    private KeptRecord[] _earlier = [];

    /// <summary>The score that a record must exceed to be kept.</summary>
    public double LeastKeptScore { get; private set; } = double.NegativeInfinity;

    public void Add(KeptRecord record)
    {
        _recent.Enqueue(record, record.Placement.OutlierScore);
        if (_recent.Count > Kept)
        {
            LeastKeptScore = _recent.Dequeue().Placement.OutlierScore;
        }
    }

    public void Reconsider(SubspaceModel model)
    {
        var inspector = new ModelInspector(model);
        bool IsPlaced(KeptRecord record)
        {
            bool wasStrange = record.Placement.Status == RecordStatus.Outlier
                || record.Placement.OutlierScore > model.OutlierThreshold;
            return wasStrange && inspector.Fits(record.Values);
        }

        _earlier = [.. All().Where(record => !IsPlaced(record)).Take(Kept)];
        _recent.Clear();
        LeastKeptScore = _earlier.Length == Kept ? _earlier[^1].Placement.OutlierScore : double.NegativeInfinity;
    }

    public KeptRecord[] Top() => [.. All().Take(Shown)];

    private IEnumerable<KeptRecord> All() =>
        _earlier.Concat(_recent.UnorderedItems.Select(item => item.Element))
            .OrderByDescending(record => record.Placement.OutlierScore).ThenBy(record => record.Number);
}
