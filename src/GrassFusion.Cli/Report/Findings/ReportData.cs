using GrassFusion.Cli.Summary;
using GrassFusion.Inspection;

namespace GrassFusion.Cli.Report.Findings;

// What the page's script is given. A float is written to the few digits that a picture needs, and a double, in the
// user's units, whole.

/// <summary>The whole page.</summary>
internal sealed record ReportData
{
    public required string Title { get; init; }

    /// <summary>Whether the page asks for itself again.</summary>
    public bool IsLive { get; init; }

    /// <summary>The records of earlier runs, from which the numbers go on.</summary>
    public long RecordsBefore { get; init; }

    public required int Features { get; init; }

    public required ModelView? Model { get; init; }

    public required TimelineView Timeline { get; init; }

    public required IReadOnlyList<ClusterView> Clusters { get; init; }

    public required GeometryView? Geometry { get; init; }

    public required IReadOnlyList<StrangeRecord> Strangest { get; init; }

    /// <summary>Null for records with neither order nor dates, whose curves would mean nothing.</summary>
    public UnitsView? Units { get; init; }

    public EventsView? Events { get; init; }

    /// <summary>Whether the page began again, because the service's features changed.</summary>
    public bool IsRestarted { get; init; }

    public LabelsView? Labels { get; init; }

    public FillsView? Fills { get; init; }

    public float? LabelError { get; init; }

    public IReadOnlyList<string> Notes { get; init; } = [];
}

internal sealed record ModelView(long Version, int Clusters, float OutlierThreshold, bool IsOrdered);

/// <summary>The commonest of so many labels. Each has its records in its commonest clusters.</summary>
internal sealed record LabelsView(string Column, int Count, IReadOnlyList<LabelSummary> Commonest);

/// <summary>The lists have an entry for each period.</summary>
internal sealed record TimelineView
{
    public required long PeriodRecords { get; init; }

    public required IReadOnlyList<string?> When { get; init; }

    public required IReadOnlyList<long> Assigned { get; init; }

    public required IReadOnlyList<long> Outliers { get; init; }

    public required IReadOnlyList<long> Insufficient { get; init; }

    public required IReadOnlyList<long> Rejected { get; init; }

    public required float GapShare { get; init; }

    public required IReadOnlyList<GapBand> Bands { get; init; }

    public required IReadOnlyList<FeatureGaps> Gappiest { get; init; }
}

/// <summary>The percentage of cells that are gaps, in each period, for one feature or a run of them.</summary>
internal sealed record GapBand(string First, string? Last, IReadOnlyList<int?> Percents);

internal sealed record FeatureGaps(string Name, float Share);

/// <summary>
/// Counts and turns have an entry for each period. A turn is in degrees, and null where no new model came.
/// </summary>
internal sealed record ClusterView(
    int Id, int Rank, long Records, bool IsLive, float NoiseShare, IReadOnlyList<long> Counts,
    IReadOnlyList<float?> Turns, IReadOnlyList<ClusterEvent> Events, IReadOnlyList<FeatureMark> Marks);

/// <summary>
/// Something that happened after a count of records: a kind of change in lower case, or one of these.
/// </summary>
internal sealed record ClusterEvent(string Kind, long After, int? Other)
{
    /// <summary>It was in the first model that the report saw.</summary>
    public const string First = "first";

    public const string Born = "born";
    public const string Returned = "returned";

    /// <summary>It merged or retired, and the learner's word on which has not come.</summary>
    public const string Ended = "ended";
}

internal sealed record GeometryView(IReadOnlyList<PairAngles> Pairs, FusionDisk? Disk);

/// <summary>
/// The principal angles between two clusters, in degrees: their root mean square, the least and the most.
/// </summary>
internal sealed record PairAngles(int First, int Second, float Typical, float Least, float Most);

/// <summary>
/// Errors are in standard deviations of each column, and a dot is a hidden value and its fill in the same unit.
/// </summary>
internal sealed record FillsView(
    long Cells, float Error, float ColumnMeanError, IReadOnlyList<float[]> Dots, IReadOnlyList<FeatureError> Features);

internal sealed record FeatureError(string Name, float Error, float ColumnMeanError);

/// <summary>The profile has the largest misfit in each band of features, in noise deviations.</summary>
internal sealed record StrangeRecord(
    string Id,
    long Number,
    int Cluster,
    float Score,
    bool IsOutlier,
    IReadOnlyList<Misfit> Misfits, IReadOnlyList<float> Profile);
