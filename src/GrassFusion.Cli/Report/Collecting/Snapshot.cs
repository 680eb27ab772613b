using GrassFusion.Cli.Report.Findings;
using GrassFusion.Inspection;

namespace GrassFusion.Cli.Report.Collecting;

/// <summary>
/// What a collector holds at one moment. The slow work on it is done here, where no record waits for it.
/// </summary>
internal sealed record Snapshot(
    int Features,
    SubspaceModel? Model,
    TimelineView Timeline,
    ClusterView[] Clusters,
    double[] Sample,
    KeptRecord[] Strangest)
{
    public UnitsView? Units { get; init; }

    public EventsView? Events { get; init; }

    public int SampledRecords => Sample.Length / Math.Max(1, Features);

    /// <summary>The live clusters that the page shows, the largest first.</summary>
    private Cluster[] Live => [.. Clusters.Where(view => view.IsLive).Select(view => ClusterOf(view.Id))];

    public GeometryView? Geometry()
    {
        if (Model is not { Clusters.Count: > 0 })
        {
            return null;
        }

        var (inspector, live) = (new ModelInspector(Model), Live);
        PairAngles[] pairs =
            [.. live.SelectMany((second, i) => live.Take(i).Select(first => AnglesOf(inspector, first, second)))];
        return new(pairs, inspector.DrawFusion(live, Sample));
    }

    public ReportData Describe(string title, GeometryView? geometry)
    {
        ModelInspector? inspector = Model is null ? null : new(Model);
        return new ReportData
        {
            Title = title,
            Features = Features,
            Model = Model is null
                ? null
                : new(Model.Version, Model.Clusters.Count, (float)Model.OutlierThreshold, Model.IsOrdered),
            Units = Units,
            Events = Events,
            Timeline = Timeline,
            Clusters = [.. Clusters.Select(
                view => view.IsLive ? view with { Marks = inspector!.MarksOf(ClusterOf(view.Id)) } : view)],
            Geometry = geometry,
            Strangest = [.. Strangest.Select(record => record.Explain())],
        };
    }

    private static PairAngles AnglesOf(ModelInspector inspector, Cluster first, Cluster second)
    {
        double[] angles = Array.ConvertAll(inspector.AnglesBetween(second, first), double.RadiansToDegrees);
        double typical = Math.Sqrt(angles.Average(angle => angle * angle));
        return new(first.Id, second.Id, (float)typical, (float)angles[0], (float)angles[^1]);
    }

    private Cluster ClusterOf(int id) => Model!.Clusters.First(cluster => cluster.Id == id);
}
