namespace GrassFusion.Cli.Report.Findings;

// What the page's script is given about units and events. Times are seconds since 1970, and null unless they are dates.

/// <summary>The units that are drawn, out of so many, or out of at least so many.</summary>
internal sealed record UnitsView(int Count, bool IsCountCapped, IReadOnlyList<SeriesView> Drawn);

/// <summary>One unit's records in buckets of <paramref name="Stride"/>. Each list has an entry a bucket.</summary>
/// <param name="Unit">Its name, if that is known.</param>
/// <param name="Stride">The records in each bucket but the last.</param>
/// <param name="Numbers">The number of a bucket's first record.</param>
/// <param name="Times">That record's time.</param>
/// <param name="Outliers">How many of its records are outliers.</param>
/// <param name="Regimes">Its commonest clusters, each an id and then a percentage.</param>
/// <param name="Curves">One for each feature that is drawn.</param>
internal sealed record SeriesView(
    string? Unit,
    long Stride,
    IReadOnlyList<long> Numbers,
    IReadOnlyList<double?> Times,
    IReadOnlyList<long> Outliers,
    IReadOnlyList<int[]> Regimes,
    IReadOnlyList<Curve> Curves);

/// <summary>A feature's buckets, as <see cref="CurveEncoder"/> writes them.</summary>
internal sealed record Curve(string Name, double Origin, byte[] Points);

/// <summary>The largest of so many episodes, the latest of so many changes, and who is blamed most.</summary>
internal sealed record EventsView(
    long Episodes,
    IReadOnlyList<EventView> Largest,
    long ChangeCount,
    IReadOnlyList<EventView> Changes,
    BlamedFeature? MostBlamed);

/// <summary>A feature, and the outliers in those episodes that have it for their first suspect.</summary>
internal sealed record BlamedFeature(string Name, long Records);

internal sealed record EventView
{
    public required string Kind { get; init; }

    public required bool IsOpen { get; init; }

    public required string? Unit { get; init; }

    /// <summary>Its unit's place among those that are drawn.</summary>
    public required int? Series { get; init; }

    public required int? Cluster { get; init; }

    public required long First { get; init; }

    public required long Last { get; init; }

    public required double? FirstTime { get; init; }

    public required double? LastTime { get; init; }

    public required long Records { get; init; }

    public required float? PeakScore { get; init; }

    public required IReadOnlyList<string> Suspects { get; init; }

    /// <summary>Its suspects around its start, record by record.</summary>
    public required SeriesView? Excerpt { get; init; }
}
