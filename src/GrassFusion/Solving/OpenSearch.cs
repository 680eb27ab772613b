using GrassFusion.Completion;
using GrassFusion.Tuning;
using static GrassFusion.Tuning.SearchTuning.OpenSearch;

namespace GrassFusion.Solving;

/// <summary>
/// A first mixture for records whose number of clusters is unknown. Splits and merges then correct it.
/// </summary>
internal sealed class OpenSearch(SparseRecords records, SolverOptions options, Random random, Budget budget)
{
    /// <summary>The proposals that can guess a number of clusters.</summary>
    private const Proposals Counting = Proposals.Fusion | Proposals.UniformFusion | Proposals.SelfExpression;

    private static readonly FitPlan Trial = FitPlan.Search with { HeldSteps = 3, Steps = 20, Tolerance = 0.01 };

    private readonly int _rank = RankSearch.StartingRank(records, options);

    /// <summary>No further start is begun after this much work.</summary>
    public long MostWork { get; init; } = 3 * WorkUnits.CoreSecond;

    /// <summary>
    /// Whether to anneal, which finds what the gaps hide from the proposals, at several times their cost.
    /// </summary>
    public bool Anneal { get; init; } = true;

    /// <summary>Tries ever costlier starts, and stops at the first that explains the records.</summary>
    public Mixture Run()
    {
        Mixture? best = null;
        long stop = budget.Spent + MostWork;
        foreach (Mixture fit in Fits())
        {
            best = best is null || Merit(fit) > Merit(best) ? fit : best;
            if (best.NoiseShare < SearchTuning.ExplainedNoise || budget.Spent > stop)
            {
                break;
            }
        }

        return best!;
    }

    private double Merit(Mixture fit) =>
        fit.Evidence - (SearchTuning.LeastGain * records.Count * Math.Log2(fit.Count));

    private IEnumerable<Mixture> Fits()
    {
        int most = MostClusters();
        var proposer = new Proposer(records, _rank, SketchRecords, options, random);
        List<Start> starts = most < 2 ? []
            : (options.Proposals & (Counting | Proposals.Random)) == 0 ? proposer.Propose(
                options.Proposals, clusters: 2, most, budget)
            : proposer.Propose(options.Proposals & Counting, clusters: null, most, budget);
        if (starts.Count > 0)
        {
            Mixture first = budget.Map(starts.Count, random, (i, own, inner) =>
                Seed(starts[i], own).Refine(Trial, inner).Refine(FitPlan.Quick, inner)).MaxBy(Merit)!;
            yield return first;

            // The partition may be right, and only its ranks too low.
            yield return RankSearch.Grow(first.Clone(), FitPlan.Quick, options, random, budget);
        }

        yield return RankSearch.Single(records, FitPlan.Quick, options, random, budget);
        foreach (Mixture fit in Anneal && most >= 2 ? Ladder(proposer, most) : [])
        {
            yield return fit;
        }
    }

    /// <summary>
    /// Annealed starts with ever more clusters, for when no eigengap shows their number. Surplus clusters empty
    /// themselves.
    /// </summary>
    private IEnumerable<Mixture> Ladder(Proposer proposer, int most)
    {
        // Random labels need many records. Few records are cheap to try at every rung, from a better start.
        bool few = records.Count <= 2 * SketchRecords && options.Proposals.HasFlag(Proposals.SelfExpression);
        double before = double.NegativeInfinity;
        for (int clusters = FirstRung; clusters < 2 * most && (few || options.Proposals.HasFlag(Proposals.Random));
            clusters = few ? clusters * 3 / 2 : 2 * clusters)
        {
            int count = Math.Min(clusters, most);
            Start start = few
                ? proposer.Propose(Proposals.SelfExpression, count, count, budget)[0]
                : proposer.AtRandom(count);
            Mixture fit = Seed(start, random).Anneal(few ? 2 * AnnealingSteps : AnnealingSteps, budget)
                .Refine(FitPlan.Quick, budget);
            yield return fit;

            // Where not even one direction survives, the records are plain noise.
            if (count == most || (!few && Merit(fit) < before) || fit.Subspaces.All(subspace => subspace.Rank == 0))
            {
                break;
            }

            before = Merit(fit);
        }
    }

    private Mixture Seed(Start start, Random own) =>
        SubspaceSeed.FromLabels(records, start.Labels, start.Clusters, _rank, own);

    /// <summary>
    /// The most clusters that the records could each determine, if their ranks are half the starting one.
    /// </summary>
    private int MostClusters()
    {
        double rank = Math.Max(_rank / 2.0, 1), spareCells = records.Count * Math.Max(records.CellsPerRecord - rank, 1);
        return (int)Math.Min(
            Math.Min(MostClustersAtOnce, records.Count / (3 * (rank + 1))), spareCells / (records.FeatureCount * rank));
    }
}
