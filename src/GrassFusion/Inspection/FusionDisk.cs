namespace GrassFusion.Inspection;

/// <summary>The steps of a fusion, as points on the Poincaré disk.</summary>
/// <param name="Rank">The rank of the proxies.</param>
/// <param name="Proxies">The cluster of each proxy's record.</param>
/// <param name="Subspaces">The clusters whose subspaces are drawn beside them.</param>
/// <param name="Steps">For each step, x and y of each proxy, and then of each subspace.</param>
public sealed record FusionDisk(
    int Rank, IReadOnlyList<int> Proxies, IReadOnlyList<int> Subspaces, IReadOnlyList<float[]> Steps);
