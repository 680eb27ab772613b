namespace GrassFusion.Feeds;

/// <summary>A model's answer for one record, apart from its filled values.</summary>
/// <param name="Cluster">The cluster's id, or <see cref="NoCluster"/>.</param>
/// <param name="Status">Whether the record fits.</param>
/// <param name="Confidence">The probability of that cluster; NaN without one.</param>
/// <param name="OutlierScore">Larger is stranger; NaN without a cluster.</param>
public readonly record struct Placement(int Cluster, RecordStatus Status, double Confidence, double OutlierScore)
{
    /// <summary>The cluster of a record that has none.</summary>
    public const int NoCluster = -1;

    internal static Placement Insufficient { get; } = new(NoCluster, RecordStatus.Insufficient, double.NaN, double.NaN);

    internal static Placement Rejected { get; } = new(NoCluster, RecordStatus.Rejected, double.NaN, double.NaN);

    /// <summary>The id of the piece that it lies nearest, if it has a cluster.</summary>
    internal int Piece { get; init; } = Cluster;

    /// <summary>The features to blame. There are none unless it is an outlier.</summary>
    public Suspects Suspects { get; init; }

    /// <summary>Whether the record was placed in a cluster.</summary>
    public bool HasCluster => Cluster != NoCluster;

    /// <summary>This verdict, in the cluster that a second look at the record found, if it found one.</summary>
    internal Placement PlacedAs(in Placement second) =>
        second.HasCluster
            ? this with { Cluster = second.Cluster, Piece = second.Piece, Confidence = second.Confidence }
            : this;
}
