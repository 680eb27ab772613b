namespace GrassFusion.Cli.Summary;

/// <summary>A label's readable records, and the clusters that they were given, the commonest first.</summary>
internal sealed record LabelSummary(string Label, long Records, IReadOnlyList<LabelCount> Clusters);

internal sealed record LabelCount(int Cluster, long Records);
