namespace GrassFusion.Testing;

internal static class Scores
{
    public static double Mean(Func<int, double> score, params int[] seeds) => seeds.Average(score);

    /// <summary>
    /// The share of records outside their class's commonest cluster, or in a cluster that mostly holds another class. A
    /// negative cluster is none, and is wrong.
    /// </summary>
    public static double LabelError(int[] classes, IEnumerable<int> clusters)
    {
        var pairs = classes.Zip(clusters).Where(pair => pair.Second >= 0).CountBy(pair => pair).ToArray();
        var byClass = pairs.GroupBy(p => p.Key.First).Sum(group => group.Max(p => p.Value));
        var byCluster = pairs.GroupBy(p => p.Key.Second).Sum(group => group.Max(p => p.Value));
        return 1 - ((double)Math.Min(byClass, byCluster) / classes.Length);
    }
}
