namespace GrassFusion.Streaming;

/// <summary>What an event is about.</summary>
public enum StreamEventKind
{
    /// <summary>An episode of outliers in one unit. Short lulls do not end it.</summary>
    Outlier,

    /// <summary>A new cluster, or a retired one that is back.</summary>
    Birth,

    /// <summary>A cluster became part of another.</summary>
    Merge,

    /// <summary>A cluster went idle and left the model.</summary>
    Retirement,

    /// <summary>A sensor stayed wrong for so long that it counts as replaced, and is learnt afresh.</summary>
    Adopted,
}

/// <summary>Something that happened in a stream. A change of the model has one record: the last before it.</summary>
public sealed class StreamEvent
{
    internal StreamEvent()
    {
    }

    /// <summary>What it is about.</summary>
    public StreamEventKind Kind { get; internal init; }

    /// <summary>True for the first word of an episode of outliers, which is told again when it has ended.</summary>
    public bool IsOpen { get; internal init; }

    /// <summary>The unit of its records, if they named one.</summary>
    public string? Unit { get; internal init; }

    /// <summary>The cluster that changed, or that of the strangest record.</summary>
    public int? Cluster { get; internal init; }

    /// <summary>The number of its first record in the stream.</summary>
    public long FirstNumber { get; internal init; }

    /// <summary>The number of its last.</summary>
    public long LastNumber { get; internal init; }

    /// <summary>The id of its first record, or else that record's number.</summary>
    public string FirstId { get; internal init; } = "";

    /// <summary>The same for its last.</summary>
    public string LastId { get; internal init; } = "";

    /// <summary>The time of its first record, if that had one.</summary>
    public DateTimeOffset? FirstTime { get; internal init; }

    /// <summary>The same for its last.</summary>
    public DateTimeOffset? LastTime { get; internal init; }

    /// <summary>The outliers in the episode. Zero for a change of the model.</summary>
    public long Records { get; internal init; }

    /// <summary>Their highest outlier score.</summary>
    public double? PeakScore { get; internal init; }

    /// <summary>The features to blame, worst first, or those that set a new cluster apart.</summary>
    public IReadOnlyList<string> Suspects { get; internal init; } = [];

    /// <summary>The key of its unit, as in a record's <see cref="Stamp"/>.</summary>
    public ulong UnitKey { get; internal init; }
}
