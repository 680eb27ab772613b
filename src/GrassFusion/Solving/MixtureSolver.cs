using GrassFusion.Completion;
using GrassFusion.Tuning;
using static GrassFusion.Tuning.SearchTuning.MixtureSolver;

namespace GrassFusion.Solving;

/// <summary>Whole solves, from standardised records that each have a value to a mixture of subspaces.</summary>
internal sealed class MixtureSolver(SolverOptions options, Random random, Budget budget)
{
    private static readonly FitPlan Polish = FitPlan.Full with { Steps = 60, Tolerance = 1e-3 };

    /// <summary>For subspaces that are next to their optimum already.</summary>
    private static readonly FitPlan Touch = FitPlan.Full with { Steps = 2 };

    /// <summary>The work after which restructuring stops.</summary>
    public required long MostWork { get; init; }

    public Mixture Solve(SparseRecords records)
    {
        if (records.Count == 0)
        {
            return Mixture.Of(
                records, [new Subspace(records.FeatureCount, rank: 0)], new Tail(Tail.Lightest, records.FeatureCount));
        }

        if (options.RankRule == SelectionRule.Paper)
        {
            return ByRankLadder(records);
        }

        if (options.Clusters is { } given)
        {
            int clusters = Math.Min(given, records.Count);
            return clusters > 1
                ? WithoutEmpty(new CountedSearch(records, clusters, options, random, budget).Run())
                : NoiseChoice.Make(RankSearch.Single(records, Polish, options, random, budget), random, budget)
                .Refine(Polish, budget);
        }

        var heldOut = new HeldOutCells(records, HiddenShare, random);
        return Restructure(records, heldOut, Fresh(heldOut), Rounds, fresh: true);
    }

    /// <summary>Corrects the structure of a fitted mixture, and may first let a fresh solve challenge it.</summary>
    public Mixture Improve(Mixture mixture, bool challenge)
    {
        SparseRecords records = mixture.Records;
        if (options.Clusters is not null)
        {
            Mixture grown = RankSearch.Grow(mixture, FitPlan.Quick, options, random, budget);
            return challenge && Solve(records).Evaluate(budget) is var rival
                && (Overtakes(rival, grown) || rival.Count != grown.Count)
                ? rival
                : grown;
        }

        var heldOut = new HeldOutCells(records, HiddenShare, random);
        Mixture incumbent = Mixture.Of(heldOut.Visible, mixture.Subspaces, mixture.Tail).Refine(Touch, budget);
        return challenge && Fresh(heldOut) is var fresh && Overtakes(fresh, incumbent)
            ? Restructure(records, heldOut, fresh, Rounds, fresh: true)
            : Restructure(records, heldOut, incumbent, challenge ? Rounds : 1, fresh: false);
    }

    private static bool Overtakes(Mixture challenger, Mixture incumbent) =>
        challenger.Evidence > incumbent.Evidence + (ChallengerLead * incumbent.Records.Count);

    private Mixture Fresh(HeldOutCells heldOut)
    {
        Mixture mixture = new OpenSearch(heldOut.Visible, options, random, budget).Run();
        return mixture.NoiseShare < SearchTuning.ExplainedNoise
            ? mixture
            : NoiseChoice.Make(mixture, random, budget).Refine(FitPlan.Quick, budget);
    }

    /// <summary>
    /// Restructures while the held-out cells do not object, and then refits the last good mixture to all cells.
    /// </summary>
    private Mixture Restructure(SparseRecords records, HeldOutCells heldOut, Mixture mixture, int rounds, bool fresh)
    {
        var restructuring = new Restructuring(mixture, options, random, budget)
        {
            FindBirths = rounds > 1
                ? (pool, share, known) => Births.Find(pool, share, known, options, random, budget)
                : null,
        };
        Mixture best = Mixture.Of(records, mixture.Subspaces, mixture.Tail);
        double[] leastErrors = heldOut.Errors(mixture);
        long stop = budget.Spent + MostWork;
        for (int round = 0; round < rounds && budget.Spent < stop && restructuring.Round(); round++)
        {
            // The cells guard against too many clusters. A round that removes empty ones or twins moves their fills by
            // a hair, which the paired test may still call significant.
            double[] errors = heldOut.Errors(mixture);
            bool objects = HeldOutCells.Excess(errors, leastErrors) > Objection;
            bool tidies = mixture.Count < best.Count && errors.Sum() < TidyingCost * leastErrors.Sum();
            if (objects && !tidies)
            {
                break;
            }

            best = Mixture.Of(records, mixture.Subspaces, mixture.Tail);
            leastErrors = errors.Sum() < leastErrors.Sum() ? errors : leastErrors;
        }

        // Where the hidden cells were all that fixed a loading, their records misfit at first and must not be lost as
        // junk.
        foreach (Subspace subspace in fresh && Annealing.HasFewValues(best) ? best.Subspaces : [])
        {
            subspace.RaiseNoiseTo(SearchTuning.ExplainedNoise * subspace.Signal);
        }

        return WithoutEmpty(best.Refine(fresh ? Polish : Touch, budget));
    }

    private Mixture WithoutEmpty(Mixture mixture) =>
        (options.Clusters is null ? Pruning.RemoveEmpty(mixture) : Pruning.RemoveEmpty(mixture, budget))
            ? mixture.Refine(Touch, budget)
            : mixture;

    private Mixture ByRankLadder(SparseRecords records)
    {
        (List<Subspace> found, SparseRecords left) = RankLadder.Climb(
            records,
            (rest, rung) => new MixtureSolver(rung, random, budget) { MostWork = MostWorkPerRank }.Solve(rest),
            options,
            random,
            budget);
        if (found.Count == 0 || options.Clusters is not null || left.Count >= SearchTuning.FewestRecords)
        {
            SolverOptions rest =
                options with { RankRule = SelectionRule.Evidence, Clusters = options.Clusters - found.Count };
            var solver = new MixtureSolver(rest, random, budget) { MostWork = MostWork };
            foreach (Subspace subspace in solver.Solve(left).Subspaces)
            {
                subspace.Share *= (left.Count + 1.0) / records.Count;
                found.Add(subspace);
            }
        }

        var tail = new Tail(FitTuning.SubspaceSeed.SearchFreedom, records.FeatureCount);
        Mixture mixture = Mixture.Of(records, found, tail).Refine(Polish, budget);
        return options.Clusters is null ? Improve(mixture, challenge: false) : mixture;
    }
}
