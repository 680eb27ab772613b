using GrassFusion.Cli.Report.Findings;
using GrassFusion.LinearAlgebra;

namespace GrassFusion.Cli.Report.Collecting;

/// <summary>
/// What a collector holds at one moment. The slow work on it is done here, where no record waits for it.
/// </summary>
internal sealed record Snapshot(
    int Features,
    SubspaceModel? Model,
    TimelineView Timeline,
    ClusterView[] Clusters,
    Matrix Sample,
    KeptRecord[] Strangest)
{
    public UnitsView? Units { get; init; }

    public EventsView? Events { get; init; }

    /// <summary>The live clusters that the page shows, the largest first.</summary>
    private Cluster[] Live => [.. Clusters.Where(view => view.IsLive).Select(view => ClusterOf(view.Id))];

    public GeometryView? Geometry() => Model is { Clusters.Count: > 0 } model
        ? new(ClusterSpan.Angles(Live, model.Scaling), FusionPicture.Draw(model, Live, Sample))
        : null;

    public ReportData Describe(string title, GeometryView? geometry)
    {
        ClusterMarks? marks = Model is null ? null : new(Model);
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
            Clusters =
                [.. Clusters.Select(view => view.IsLive ? view with { Marks = marks!.Of(ClusterOf(view.Id)) } : view)],
            Geometry = geometry,
            Strangest = [.. Strangest.Select(Misfits.Explain)],
        };
    }

    private Cluster ClusterOf(int id) => Model!.Clusters.First(cluster => cluster.Id == id);
}
