using GrassFusion.Cli.Formats.Tables;

namespace GrassFusion.Cli.Summary;

/// <summary>What a finished run found.</summary>
internal sealed class RunSummary
{
    public required TableLayout Layout { get; init; }

    public required TimeSpan Elapsed { get; init; }

    /// <summary>The records of each <see cref="RecordStatus"/>.</summary>
    public required long[] Statuses { get; init; }

    public required long Records { get; init; }

    public double RecordsPerSecond => Records / Elapsed.TotalSeconds;

    /// <summary>Outliers that a later model placed.</summary>
    public required long Revised { get; init; }

    /// <summary>The share of readable records' cells that the engine saw.</summary>
    public required double ObservedShare { get; init; }

    public required long Infinities { get; init; }

    /// <summary>The last model, if there was one.</summary>
    public required SubspaceModel? Model { get; init; }

    /// <summary>The last model's clusters, and earlier ones that were given records, by id.</summary>
    public required IReadOnlyList<ClusterSummary> Clusters { get; init; }

    /// <summary>The share of labelled records outside the best one-to-one matching of labels and clusters.</summary>
    public required double? LabelError { get; init; }

    /// <summary>Labels against clusters, if there are labels to score.</summary>
    public IReadOnlyList<LabelSummary>? Labels { get; init; }

    public required FillSummary? Fills { get; init; }

    public LargestEvents Events { get; init; } = new();

    public required IReadOnlyList<string> Notes { get; init; }
}
