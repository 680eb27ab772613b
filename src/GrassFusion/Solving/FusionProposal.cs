using GrassFusion.Completion;
using GrassFusion.Fusion;
using static GrassFusion.Tuning.ProposalTuning.FusionProposal;

namespace GrassFusion.Solving;

/// <summary>GrassFusion on a sketch, with λ as given or as a rule chooses it.</summary>
internal sealed class FusionProposal(Sketch sketch, FusionWeighting weighting, int rank, SolverOptions options)
{
    /// <summary>The paper's range. All its experiments use the first.</summary>
    private static readonly double[] Lambdas = [FusionSettings.DefaultLambda, 1e-4, 1e-3, 1e-2];

    private static readonly FitPlan Judging =
        FitPlan.Search with { HeldSteps = FitPlan.Always, Steps = 15, DropDirections = true };

    /// <summary>
    /// Labels for the sketch's records, in the given number of clusters or else in at most
    /// <paramref name="mostClusters"/>.
    /// </summary>
    public int[] Labels(int? clusters, int mostClusters, Random random, Budget budget)
    {
        // The paper's solver takes too long to be run four times unasked. Beside other proposals a second λ adds
        // nothing.
        bool alone = (options.Proposals & ~(Proposals.Fusion | Proposals.UniformFusion)) == 0
            && options.Solver != FusionSolver.Paper;
        if (options.Lambda is not null || !(alone || options.LambdaRule == SelectionRule.Paper))
        {
            return Fuse(options.Lambda ?? Lambdas[0], clusters, mostClusters, random, budget);
        }

        (int[] Labels, Mixture Fit)[] trials = budget.Map(Lambdas.Length, random, (i, own, inner) =>
        {
            int[] labels = Fuse(Lambdas[i], clusters, mostClusters, own, inner);
            return (labels, SubspaceSeed.FromLabels(sketch.Records, labels, labels.Max() + 1, rank, own)
                .Refine(Judging, inner));
        });
        double leastNoise = trials.Min(trial => trial.Fit.NoiseShare);
        return options.LambdaRule == SelectionRule.Paper
            ? trials.Where(trial => trial.Fit.NoiseShare <= FittingNoise * leastNoise)
            .MinBy(trial => trial.Fit.Subspaces.Sum(s => s.Rank)).Labels
            : trials.MaxBy(trial => trial.Fit.Evidence).Labels;
    }

    private int[] Fuse(double lambda, int? clusters, int mostClusters, Random random, Budget budget)
    {
        SparseRecords records = sketch.Records;
        int room = Math.Min(
            records.FeatureCount, Math.Max(MostProxyCells / Math.Max(records.Count * rank, 1), ValuesPerRecord));
        int features = options.SketchFeatures
            ?? (int)Math.Min(room, ValuesPerRecord * records.FeatureCount / Math.Max(records.CellsPerRecord, 1));
        var settings = new FusionSettings
        {
            Rank = Math.Max(rank, 1),
            Lambda = lambda,
            Solver = options.Solver,
            Weighting = weighting,
            Threads = budget.Threads,
        };
        FusionResult fusion = ProxyFusion.Solve(sketch.Directions(features), settings, random, budget.Token);
        budget.Spend(sketch.PairwiseWork);
        return new ProxyPartition(fusion, options.Partitioner, mostClusters).Labels(clusters, random);
    }
}
