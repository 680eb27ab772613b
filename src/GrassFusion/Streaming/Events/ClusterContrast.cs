namespace GrassFusion.Streaming.Events;

/// <summary>
/// Names the features that set a cluster apart from the one most like it, by their means and spreads.
/// </summary>
internal static class ClusterContrast
{
    public static string[] Of(SubspaceModel model, int id)
    {
        if (model.PlaceOf(id) is not (>= 0 and var place) || model.Clusters.Count < 2)
        {
            return [];
        }

        var (offset, spread) = (model.Clusters[place].Main.ScaledOffset, model.Clusters[place].Main.ScaledSpread);

        // The Wasserstein distance between two normal laws, for each feature.
        double[] Distances(Cluster other)
        {
            var (otherOffset, otherSpread) = (other.Main.ScaledOffset, other.Main.ScaledSpread);
            return [.. offset.Select((mean, j) => double.Hypot(mean - otherOffset[j], spread[j] - otherSpread[j]))];
        }

        var nearest = model.Clusters.Where(other => other.Id != id).Select(Distances)
            .MinBy(all => all.Sum(one => one * one))!;
        return [.. Enumerable.Range(0, nearest.Length).Where(j => model.Scaling.IsModelled(j) && nearest[j] > 0)
            .OrderByDescending(j => nearest[j]).Take(Suspects.Most).Select(j => model.Features[j])];
    }
}
