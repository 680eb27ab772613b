using GrassFusion.Completion;
using GrassFusion.Fusion;
using GrassFusion.Partitioning;
using GrassFusion.Tuning;
using static GrassFusion.Tuning.SearchTuning.CountedSearch;

namespace GrassFusion.Solving;

/// <summary>
/// Finds a given number of clusters: several proposals, each refined, and one judge. Evidence decides where it is
/// clear. On real data it often leans a little toward a split that means nothing, and the proposals' consensus does
/// better.
/// </summary>
internal sealed class CountedSearch(
    SparseRecords records, int clusters, SolverOptions options, Random random, Budget budget)
{
    private static readonly FitPlan Trial = FitPlan.Search with { HeldSteps = 3, Steps = 30 };

    private static readonly FitPlan Held = FitPlan.Search with { HeldSteps = FitPlan.Always };

    private readonly int _rank = RankSearch.StartingRank(records, options);

    public Mixture Run()
    {
        var proposer = new Proposer(records, _rank, SketchRecords, options, random);
        (Mixture partition, bool holdLabels) = Partition(proposer);
        Mixture mixture = Finish(partition, holdLabels);
        return options.Proposals.HasFlag(Proposals.Fusion) && options.Solver != FusionSolver.Paper
            && partition.NoiseShare < ProposalTuning.GlobalCompletion.PreciseNoise
            ? Challenge(mixture, proposer.Sketch)
            : mixture;
    }

    /// <summary>
    /// With next to no noise, what a subspace leaves is mostly the bend of its cluster, and evidence gains by cutting
    /// a bent cluster in two. Such a cut runs through the graph of local proxies, whose own partition then takes over.
    /// </summary>
    private Mixture Challenge(Mixture mixture, Sketch sketch)
    {
        if (mixture.Count < clusters
            || PreferenceGraph.Of(sketch.Directions(int.MaxValue), random, budget) is not { } graph)
        {
            return mixture;
        }

        budget.Spend(sketch.PairwiseWork);
        double cut = GraphCuts.Normalised(graph, sketch.Restrict(Answers(mixture)), clusters);
        if (cut < NeedlessCut)
        {
            return mixture;
        }

        int[] labels = GraphCuts.Least(graph, clusters, random);
        if (cut < GraphCuts.Normalised(graph, labels, clusters) + NeedlessCut)
        {
            return mixture;
        }

        Mixture rival = Finish(Hold(sketch.Lift(labels), sketch), holdLabels: true);
        double spareShare = 1 - (_rank / records.CellsPerRecord);
        return IsWhole(rival) && Lead(mixture, rival) < DecisiveLeadOverGraph * spareShare ? rival : mixture;
    }

    /// <summary>Where each record fits best, whatever label it is held to.</summary>
    private int[] Answers(Mixture mixture) =>
        mixture.Clone().Refine(FitPlan.Search with { Steps = 0 }, budget).Labels();

    private Mixture Finish(Mixture mixture, bool holdLabels)
    {
        NoiseChoice.Make(mixture, random, budget);
        FitPlan plan = FitPlan.Full with
        {
            HeldSteps = holdLabels ? FitPlan.Always : 0,
            Steps = 100,
            Tolerance = 5e-4,
            LearnRanks = !holdLabels || PriorChoice.Helps(mixture, random, budget),
        };
        return RankSearch.Grow(mixture.Refine(plan, budget), plan, options, random, budget);
    }

    private (Mixture Mixture, bool HoldLabels) Partition(Proposer proposer)
    {
        List<Start> starts = proposer.Propose(options.Proposals, clusters, clusters, budget);
        List<(Start Start, Mixture Fit)> fits = [.. budget.Map(
            starts.Count, random, (i, own, inner) => (starts[i], Seed(starts[i].Labels, own).Refine(Trial, inner)))];
        if (fits.Find(f => f.Start.Trusted && IsWhole(f.Fit)) is ({ } trusted, { } refined)
            && Lead(Best(fits), refined) < DecisiveLeadOverTrusted)
        {
            // Free refinement would drift from a right partition toward the evidence.
            return (Hold(trusted.Labels, proposer.Sketch), true);
        }

        List<Start> annealed =
            [.. starts.Where(s => s.Kind is Proposals.SelfExpression or Proposals.Fusion or Proposals.UniformFusion)];
        if (options.Proposals.HasFlag(Proposals.Random)
            && (annealed.Count == 0 || records.Count > proposer.Sketch.Records.Count))
        {
            annealed.Add(proposer.AtRandom(clusters));
        }

        fits.AddRange(budget.Map(annealed.Count, random, (i, own, inner) =>
            (annealed[i], Seed(annealed[i].Labels, own).Anneal(AnnealingSteps, inner).Refine(FitPlan.Search, inner))));
        Mixture best = Best(fits);
        if (starts.Count == 0)
        {
            return (best, false);
        }

        Start[] voters = [.. starts.Concat(fits.Take(starts.Count).Where(f => IsWhole(f.Fit))
            .Select(f => f.Start with { Labels = f.Fit.Labels() }))];
        Mixture agreed = Agree(voters, proposer.Sketch);

        // The other proposals all go by nearness and err together, as when one cluster lies in two lumps. Shape does
        // not.
        Start[] shapes = Array.FindAll(voters, voter => voter.Kind == Proposals.Shape);
        if (shapes.Length > 0 && shapes.Length < voters.Length && Agree(shapes, proposer.Sketch) is var dissent
            && Lead(dissent, agreed) > DissentLead && Differ(dissent, agreed))
        {
            agreed = dissent;
        }

        return Lead(best, agreed) > DecisiveLead
            ? (best, false)
            : (Seed(agreed.Labels(), random).Refine(Held with { LearnRanks = false }, budget), true);
    }

    private Mixture Agree(Start[] voters, Sketch sketch) =>
        Hold(
            sketch.Lift(Consensus.Of(
                [.. voters.Select(voter => voter with { Labels = sketch.Restrict(voter.Labels) })], clusters, random)),
            sketch);

    /// <summary>Subspaces fitted to the sketch's labels as they are, which the other records then join.</summary>
    private Mixture Hold(int[] labels, Sketch sketch)
    {
        Mixture mixture = Seed(labels, random).Refine(Held, budget);
        return records.Count > sketch.Records.Count
            ? mixture.Refine(FitPlan.Search with { Steps = 3 }, budget)
            : mixture;
    }

    /// <summary>Where two partitions are nearly the same, the one with more voters has the better borders.</summary>
    private bool Differ(Mixture first, Mixture second) =>
        first.Labels().Zip(second.Labels()).CountBy(pair => pair).GroupBy(count => count.Key.First)
            .Sum(counts => counts.Max(count => count.Value)) < NearlySame * records.Count;

    private Mixture Seed(int[] labels, Random own) => SubspaceSeed.FromLabels(records, labels, clusters, _rank, own);

    private double Lead(Mixture mixture, Mixture other) => (mixture.Evidence - other.Evidence) / records.Cells;

    /// <summary>Whether every cluster has records enough to mean something.</summary>
    private bool IsWhole(Mixture mixture) => mixture.Components.All(c => c.Size > _rank + 1);

    private Mixture Best(List<(Start Start, Mixture Fit)> fits) =>
        fits.Select(f => f.Fit).MaxBy(fit => (IsWhole(fit), fit.Evidence))!;
}
