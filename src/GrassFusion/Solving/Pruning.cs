using System.Runtime.CompilerServices;
using GrassFusion.Completion;
using GrassFusion.Tuning;
using static GrassFusion.Tuning.SearchTuning.Pruning;

namespace GrassFusion.Solving;

/// <summary>
/// Removes clusters that are scattered junk, or whose records the others explain as well without their cost.
/// </summary>
internal static class Pruning
{
    /// <summary>Above this membership the other clusters' scores say more than what is left of 1.</summary>
    private const double Certain = 0.999;

    private const double Worthless = -1e15;

    /// <summary>Says whether any was removed. The mixture must have been scored in full.</summary>
    public static bool Run(Mixture mixture)
    {
        double[] junk = Expectation.JunkScores(mixture.Records);
        int before = mixture.Count;
        while (mixture.Count > 1
            && mixture.Components.Select(c => (Component: c, Worth: Worth(mixture, c, junk))).MinBy(c => c.Worth)
            is { Worth: <= 0 } weakest)
        {
            mixture.Components.Remove(weakest.Component);
            mixture.NormaliseShares();
            Expectation.Share(mixture, junk, holdLabels: false);
        }

        return mixture.Count < before;
    }

    /// <summary>Removes only the clusters that hold no record, and says whether there were any.</summary>
    public static bool RemoveEmpty(Mixture mixture) => Keep(mixture, mixture.Labels());

    /// <summary>
    /// The same for a mixture whose labels may have been held, under which a twin keeps records that it cannot win.
    /// </summary>
    public static bool RemoveEmpty(Mixture mixture, Budget budget) =>
        Keep(mixture, Mixture.Of(mixture.Records, mixture.Subspaces, mixture.Tail).Evaluate(budget).Labels());

    private static bool Keep(Mixture mixture, int[] labels)
    {
        HashSet<Component> held =
            [.. labels.Where(label => label != Mixture.Unplaced).Select(label => mixture.Components[label])];
        if (held.Count == 0 || mixture.Components.RemoveAll(component => !held.Contains(component)) == 0)
        {
            return false;
        }

        mixture.NormaliseShares();
        return true;
    }

    /// <summary>The evidence that would be lost with the cluster, less what a cluster must gain.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Worth(Mixture mixture, Component component, double[] junk)
    {
        Subspace subspace = component.Subspace;
        if (component.Size < subspace.Rank + SpareRecords || JunkClusters.IsScatter(subspace, mixture.Subspaces)
            || JunkClusters.IsStray(subspace, subspace.Share, mixture.Subspaces))
        {
            // Of several such, the smallest goes first.
            return Worthless + component.Size;
        }

        Component[] others = [.. mixture.Components.Where(other => other != component)];
        double[] logShares = Array.ConvertAll(others, other => Math.Log(other.Subspace.Share));
        double worth = (junk.Length * Math.Log(1 - Math.Min(subspace.Share, Certain))) - subspace.Cost
            - (SearchTuning.LeastGain * component.Size);
        for (int i = 0; i < junk.Length; i++)
        {
            if (component.Membership[i] > Certain)
            {
                double next = junk[i];
                for (int k = 0; k < others.Length; k++)
                {
                    next = Math.Max(next, others[k].Scores[i] + logShares[k]);
                }

                worth += mixture.Likelihoods[i] - next;
            }
            else if (component.Membership[i] > 0)
            {
                worth -= Math.Log(1 - component.Membership[i]);
            }
        }

        return worth;
    }
}
