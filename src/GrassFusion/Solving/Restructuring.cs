using GrassFusion.Completion;
using GrassFusion.Tuning;
using static GrassFusion.Tuning.SearchTuning.Restructuring;

namespace GrassFusion.Solving;

/// <summary>
/// Corrects a mixture's clusters and ranks by split, merge and birth moves, after Ueda and others' SMEM (2000). Each is
/// judged by evidence on the records that it concerns.
/// A move that failed is not tried again until its cluster has changed.
/// </summary>
internal sealed class Restructuring(Mixture mixture, SolverOptions options, Random random, Budget budget)
{
    private static readonly FitPlan Settling = FitPlan.Full with { Steps = 12, Tolerance = 0.01 };

    private readonly Dictionary<Component, double> _unsplit = [];
    private readonly Dictionary<Component, double> _ungrown = [];
    private readonly Dictionary<Component, double> _unlowered = [];
    private readonly HashSet<(Component, Component)> _unmerged = [];
    private int _failedPool;
    private int _failedJunk;

    /// <summary>Finds new subspaces among junk, given its share and the known ones. Null seeks none.</summary>
    public Func<SparseRecords, double, Subspace[], List<Subspace>>? FindBirths { get; init; }

    /// <summary>Tries each kind of move once, and says whether any was made.</summary>
    public bool Round()
    {
        bool changed = false;
        foreach (Func<bool> move in new[] { Prune, Grow, Lower, Merge, SolveLoose, Birth, Split })
        {
            if (move())
            {
                mixture.Refine(Settling, budget);
                changed = true;
            }
        }

        return changed;
    }

    private static bool IsUnchanged(double size, double sizeThen) => Math.Abs(size - sizeThen) <= Change * sizeThen;

    private static bool HasFailed(Dictionary<Component, double> failures, Component component) =>
        failures.TryGetValue(component, out double size) && IsUnchanged(component.Size, size);

    private bool Prune() => Pruning.Run(mixture);

    private bool Grow() => Rerank(_ungrown, open => RankSearch.GrowOnce(mixture, open, options, random, budget));

    private bool Lower() => Rerank(_unlowered, open => RankSearch.Lower(mixture, open, random, budget));

    private bool Rerank(Dictionary<Component, double> failures, Func<List<Component>, List<Component>> move)
    {
        List<Component> open = mixture.Components.FindAll(c => !HasFailed(failures, c)), changed = move(open);
        foreach (Component component in open.Except(changed))
        {
            failures[component] = component.Size;
        }

        changed.ForEach(component => _unsplit.Remove(component));
        return changed.Count > 0;
    }

    private bool Merge()
    {
        List<Component[]> pairs = Merging.NearPairs(mixture, (a, b) => !_unmerged.Contains((a, b)));
        _unmerged.UnionWith(pairs.SelectMany(pair => new[] { (pair[0], pair[1]), (pair[1], pair[0]) }));
        return TryEach(pairs, (group, _, inner) => Merging.Try(group, inner));
    }

    private bool Split()
    {
        List<Component[]> open =
            [.. mixture.Components.Where(c => !HasFailed(_unsplit, c) && Splitting.IsLargeEnough(c))
            .OrderByDescending(c => c.Size).Take(SearchTuning.MostClusters - mixture.Count).Select(c => new[] { c })];
        open.ForEach(group => _unsplit[group[0]] = group[0].Size);
        return TryEach(open, Splitting.Try);
    }

    /// <summary>Solves afresh for junk and the loose clusters together.</summary>
    private bool SolveLoose()
    {
        double tightest = mixture.Subspaces.Min(s => s.MeanNoise);
        Component[] loose = [.. mixture.Components.Where(c => c.Subspace.MeanNoise
            > Math.Max(LooseNoise * tightest, SearchTuning.ExplainedNoise * c.Subspace.Signal))];
        int[] labels = mixture.Labels(), pool = Rows.Where(
            labels.Length, i => labels[i] == Mixture.Unplaced || loose.Contains(mixture.Components[labels[i]]));
        if (loose.Length == 0 || pool.Length < SearchTuning.FewestRecords
            || (_failedPool > 0 && 2 * pool.Length > _failedPool))
        {
            return false;
        }

        Mixture fresh = new OpenSearch(mixture.Records.Take(pool), options, random, budget).Run();
        Mixture incumbent = mixture.Part(loose, fresh.Records).Refine(FitPlan.Quick with { Steps = 3 }, budget);
        if (fresh.Evidence < incumbent.Evidence + (LeastPoolGain * pool.Length)
            || mixture.Count - loose.Length + fresh.Count > SearchTuning.MostClusters)
        {
            _failedPool = pool.Length;
            return false;
        }

        Replace(loose, fresh.Subspaces, pool.Length);
        return true;
    }

    private bool Birth()
    {
        int[] junk = Rows.Where(mixture.Labels(), Mixture.Unplaced);
        if (FindBirths is null || IsUnchanged(junk.Length, _failedJunk))
        {
            return false;
        }

        _failedJunk = junk.Length;
        double share = (double)junk.Length / mixture.Records.Count;
        Subspace[] born = [.. FindBirths(mixture.Records.Take(junk), share, [.. mixture.Subspaces])
            .Take(SearchTuning.MostClusters - mixture.Count)];
        Replace([], born, junk.Length);
        return born.Length > 0;
    }

    /// <summary>
    /// Gives each group of clusters, as a mixture over its own members, to a move that may return a better one.
    /// </summary>
    private bool TryEach(List<Component[]> groups, Func<Mixture, Random, Budget, Mixture?> move)
    {
        int[] labels = mixture.Labels();
        int[][] members =
            [.. groups.Select(group => Rows.Where(
                labels.Length, i => labels[i] != Mixture.Unplaced && group.Contains(mixture.Components[labels[i]])))];
        Mixture?[] successors = budget.Map(groups.Count, random, (g, own, inner) => members[g].Length == 0
            ? null
            : move(
                mixture.Part(groups[g], mixture.Records.Take(members[g]))
                    .Refine(FitPlan.Local with { Steps = 2 }, inner), own, inner));
        for (int g = 0; g < groups.Count; g++)
        {
            if (successors[g] is { } successor)
            {
                Replace(groups[g], successor.Subspaces, members[g].Length);
            }
        }

        return successors.Any(successor => successor is not null);
    }

    private void Replace(Component[] group, IEnumerable<Subspace> successors, int records)
    {
        mixture.Components.RemoveAll(group.Contains);
        foreach (Subspace subspace in successors)
        {
            subspace.Share *= (double)records / mixture.Records.Count;
            mixture.Add(subspace);
        }
    }
}
