using GrassFusion.Completion;
using GrassFusion.Tuning;
using static GrassFusion.Tuning.FitTuning.RankSearch;

namespace GrassFusion.Solving;

/// <summary>Raises and lowers each cluster's rank as the evidence asks.</summary>
internal static class RankSearch
{
    private static readonly FitPlan Trial = FitPlan.Local with { Steps = 12, HeldSteps = FitPlan.Always };

    public static int Highest(SparseRecords records, SolverOptions options) =>
        Math.Max(0, Math.Min(options.MaxRank ?? DefaultMaxRank, Math.Min(records.FeatureCount, records.Count) - 1));

    public static int StartingRank(SparseRecords records, SolverOptions options) =>
        Math.Min(Highest(records, options), Math.Clamp((int)(RankPerValue * records.CellsPerRecord), 1, SearchRank));

    /// <summary>One subspace for all the records, at the rank that they ask for.</summary>
    public static Mixture Single(
        SparseRecords records, FitPlan plan, SolverOptions options, Random random, Budget budget) =>
        Grow(
            SubspaceSeed.FromLabels(records, new int[records.Count], 1, StartingRank(records, options), random)
                .Refine(plan, budget), plan, options, random, budget);

    /// <summary>
    /// Grows and refines in turn, until no cluster gains from more directions, and then drops the needless ones.
    /// </summary>
    public static Mixture Grow(Mixture mixture, FitPlan plan, SolverOptions options, Random random, Budget budget)
    {
        for (List<Component> open = [.. mixture.Components];
            (open = GrowOnce(mixture, open, options, random, budget)).Count > 0;)
        {
            int[] ranks = [.. open.Select(c => c.Subspace.Rank)];
            mixture.Refine(plan, budget);
            open = [.. open.Where((c, k) => c.Subspace.Rank >= ranks[k])];
        }

        // In a noisy cluster a weak direction may be real, and helps the fills even where the evidence doubts it.
        List<Component> explained = mixture.Components.FindAll(
            c => c.Subspace.MeanNoise < SearchTuning.ExplainedNoise * c.Subspace.Signal);
        return Lower(mixture, explained, random, budget).Count > 0 ? mixture.Refine(plan, budget) : mixture;
    }

    /// <summary>Offers more directions to each of the components, and returns those that took them.</summary>
    public static List<Component> GrowOnce(Mixture mixture, List<Component> components, SolverOptions options,
    Random random, Budget budget) =>
        Rerank(mixture, components, random, budget, (subspace, members, own, inner) =>
        {
            int rank = Math.Min(
                Math.Min(Highest(mixture.Records, options), members.Count - 2),
                subspace.Rank + Math.Max(2, subspace.Rank / 2));
            if (rank <= subspace.Rank)
            {
                return null;
            }

            // The plain subspace settles first, or further directions would be credited with what more steps gain
            // anyway.
            Mixture before = Mixture.Alone(members, subspace, mixture.Tail).Refine(Trial, inner);
            Mixture after = Mixture.Alone(
                members,
                SubspaceSeed.Grow(before.Components[0].Subspace, rank, members, own),
                mixture.Tail).Refine(Trial, inner);
            Subspace grown = after.Components[0].Subspace;
            return grown.Rank > subspace.Rank && after.Evidence > before.Evidence + (LeastGain * members.Count)
                ? grown
                : null;
        });

    /// <summary>
    /// Takes weak directions from each of the components while that loses under half of what growth must gain, and
    /// returns those that lost any.
    /// The prior is slow to switch off a direction that stands in for the noise of a few features.
    /// </summary>
    public static List<Component> Lower(Mixture mixture, List<Component> components, Random random, Budget budget) =>
        Rerank(mixture, components.FindAll(c => c.Subspace.StrongRank < c.Subspace.Rank), random, budget,
            (subspace, members, _, inner) =>
        {
            Mixture best = Mixture.Alone(members, subspace, mixture.Tail).Refine(Trial, inner);
            while (best.Components[0].Subspace is var current && current.StrongRank < current.Rank
                && Mixture.Alone(members, WithoutLastDirection(current), mixture.Tail).Refine(Trial, inner) is var lower
                && lower.Evidence > best.Evidence - (LeastGain / 2 * members.Count))
            {
                best = lower;
            }

            return best.Components[0].Subspace is var found && found.Rank < subspace.Rank ? found : null;
        });

    /// <summary>What the direction explained becomes noise.</summary>
    private static Subspace WithoutLastDirection(Subspace subspace)
    {
        Subspace lower = subspace.WithRank(subspace.Rank - 1);
        foreach ((int feature, double loading) in subspace.Loading(lower.Rank).ToArray().Index())
        {
            lower.Noise[feature] += loading * loading;
        }

        return lower;
    }

    /// <summary>Gives each component's subspace and members to a trial that may return one of another rank.</summary>
    private static List<Component> Rerank(
        Mixture mixture,
        List<Component> components,
        Random random,
        Budget budget,
        Func<Subspace, SparseRecords, Random, Budget, Subspace?> trial)
    {
        int[] labels = mixture.Labels();
        Subspace?[] results = budget.Map(components.Count, random, (k, own, inner) =>
            Rows.Where(labels, mixture.Components.IndexOf(components[k])) is { Length: > 0 } members
                ? trial(components[k].Subspace, mixture.Records.Take(members), own, inner)
                : null);
        foreach ((Component component, Subspace? result) in components.Zip(results))
        {
            if (result is not null)
            {
                (result.Share, component.Subspace) = (component.Subspace.Share, result);
            }
        }

        return [.. components.Where((_, k) => results[k] is not null)];
    }
}
