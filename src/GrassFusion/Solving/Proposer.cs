using GrassFusion.Completion;
using GrassFusion.Partitioning;
using static GrassFusion.Tuning.ProposalTuning.Proposer;

namespace GrassFusion.Solving;

/// <summary>
/// First partitions of some records, made on a sketch. No one way to them wins everywhere, so there are several.
/// </summary>
internal sealed class Proposer(
    SparseRecords records, int rank, int defaultSketchRecords, SolverOptions options, Random random)
{
    public Sketch Sketch { get; } = new(records, options.SketchRecords ?? defaultSketchRecords, random);

    /// <summary>Partitions into the given number of clusters, or else into as many as each method sees.</summary>
    public List<Start> Propose(Proposals kinds, int? clusters, int mostClusters, Budget budget)
    {
        List<Func<Random, Budget, IEnumerable<Start>>> jobs = [];
        if ((kinds & (Proposals.Shape | Proposals.Neighbours | Proposals.KMeans)) != 0)
        {
            jobs.Add((own, inner) => [.. AfterCompletion(kinds, clusters ?? mostClusters, own, inner)]);
        }

        if (kinds.HasFlag(Proposals.SelfExpression))
        {
            jobs.Add((own, inner) => [BySelfExpression(clusters, mostClusters, own, inner)]);
        }

        foreach (Proposals kind in new[] { Proposals.Fusion, Proposals.UniformFusion }.Where(
            kind => kinds.HasFlag(kind)))
        {
            jobs.Add((own, inner) => [ByFusion(kind, clusters, mostClusters, own, inner)]);
        }

        return [.. budget.Map(jobs.Count, random, (i, own, inner) => jobs[i](own, inner)).SelectMany(starts => starts)];
    }

    public Start AtRandom(int clusters) =>
        new(Proposals.Random, Array.ConvertAll(Rows.All(records.Count), _ => random.Next(clusters)), Votes: 0);

    private Start ByFusion(Proposals kind, int? clusters, int mostClusters, Random own, Budget budget)
    {
        bool uniform = kind == Proposals.UniformFusion || options.Solver == FusionSolver.Paper;
        Sketch sketch = uniform && options.SketchRecords is null
            ? new Sketch(records, UniformFusionRecords, own)
            : Sketch;
        var fusion = new FusionProposal(
            sketch, uniform ? FusionWeighting.Uniform : FusionWeighting.Neighbours, rank, options);
        return new Start(kind, sketch.Lift(fusion.Labels(clusters, mostClusters, own, budget)));
    }

    private Start BySelfExpression(int? clusters, int mostClusters, Random own, Budget budget)
    {
        var embedding = SpectralEmbedding.Of(
            SelfExpression.Affinity(Sketch.Directions(int.MaxValue), budget.Threads, budget.Token), mostClusters);
        budget.Spend(Sketch.PairwiseWork);
        return new Start(
            Proposals.SelfExpression,
            Sketch.Lift(embedding.Partition(clusters ?? embedding.ClustersByEigengap(fewest: 2), own)),
            SelfExpressionVotes);
    }

    private IEnumerable<Start> AfterCompletion(Proposals kinds, int clusters, Random own, Budget budget)
    {
        var completion = new GlobalCompletion(Sketch, clusters * Math.Max(rank, 2), own, budget);
        if (kinds.HasFlag(Proposals.Shape))
        {
            int[][] shapes = completion.ByShape(clusters, rank, own, budget);
            foreach (int[] labels in shapes)
            {
                yield return new Start(
                    Proposals.Shape,
                    Sketch.Lift(labels),
                    Votes: 1.0 / shapes.Length)
                { Trusted = completion.IsPrecise };
            }
        }

        if (kinds.HasFlag(Proposals.KMeans))
        {
            yield return new Start(Proposals.KMeans, Sketch.Lift(completion.ByKMeans(clusters, own)));
        }

        if (kinds.HasFlag(Proposals.Neighbours))
        {
            yield return new Start(Proposals.Neighbours, Sketch.Lift(completion.ByNeighbours(clusters, own)));
        }
    }
}
