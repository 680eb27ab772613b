using GrassFusion.Completion;
using static GrassFusion.Tuning.SearchTuning.Merging;

namespace GrassFusion.Solving;

/// <summary>Joins two clusters that are one.</summary>
internal static class Merging
{
    /// <summary>
    /// Pairs that share no cluster, nearest first, each with the subspace that fits both better in front.
    /// </summary>
    public static List<Component[]> NearPairs(Mixture mixture, Func<Component, Component, bool> allowed)
    {
        int[] labels = mixture.Labels();
        List<(Component From, Component Into, double Loss)> near = [];
        foreach ((int k, Component from) in mixture.Components.Index())
        {
            int[] members = Rows.Where(labels, k);
            double cells = members.Sum(mixture.Records.Observed);
            near.AddRange(mixture.Components.Where(into => into != from && cells > 0 && allowed(from, into))
                .Select(into => (from, into, members.Sum(i => from.Scores[i] - into.Scores[i]) / cells)));
        }

        List<Component[]> pairs = [];
        foreach ((Component from, Component into, _) in near.Where(pair => pair.Loss < MostLoss)
            .OrderBy(pair => pair.Loss))
        {
            if (!pairs.Exists(pair => pair.Contains(from) || pair.Contains(into)))
            {
                pairs.Add([into, from]);
            }
        }

        return pairs;
    }

    /// <summary>One cluster for the pair's members, or null where two are better.</summary>
    public static Mixture? Try(Mixture pair, Budget budget)
    {
        Mixture one = Mixture.Alone(pair.Records, pair.Components[0].Subspace, pair.Tail)
            .Refine(FitPlan.Local with { Steps = 10 }, budget);
        return Splitting.AreTwo(pair, one) ? null : one;
    }
}
