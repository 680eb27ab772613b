namespace GrassFusion.Cli.Synthetic;

/// <summary>What a synthetic stream is like.</summary>
internal sealed record SyntheticOptions
{
    public long Records { get; init; } = 10_000;

    public int Features { get; init; } = 30;

    /// <summary>One for each cluster.</summary>
    public IReadOnlyList<int> Ranks { get; init; } = [3, 3, 3];

    /// <summary>The clusters' weights, or null for equal ones.</summary>
    public IReadOnlyList<double>? Shares { get; init; }

    /// <summary>The noise's standard deviation. The signal's is about 1.</summary>
    public double Noise { get; init; } = 0.02;

    /// <summary>The share of cells that are not gaps.</summary>
    public double Observed { get; init; } = 0.5;

    /// <summary>The share of records that lie near no subspace.</summary>
    public double Junk { get; init; }

    /// <summary>The records before the last cluster appears.</summary>
    public long Birth { get; init; }

    /// <summary>The records over which every subspace turns by a right angle, or null if none moves.</summary>
    public double? Drift { get; init; }

    /// <summary>The correlation of a record's place in its subspace with that of the record before.</summary>
    public double Memory { get; init; }

    /// <summary>The mean number of records between draws of the cluster, or null to draw it for each.</summary>
    public double? Stay { get; init; }

    public int Seed { get; init; }
}
