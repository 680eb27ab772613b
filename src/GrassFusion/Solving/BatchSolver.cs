using GrassFusion.Completion;
using GrassFusion.LinearAlgebra;

namespace GrassFusion.Solving;

/// <summary>Learns a model from a whole table at once.</summary>
internal static class BatchSolver
{
    /// <summary>A larger table is sampled: more records would cost time and change little.</summary>
    public const int MostRecords = 20_000;

    /// <summary>The search for more clusters stops after about this many core seconds.</summary>
    private const long MostWork = 20 * Effort.PerSecond;

    public static SubspaceModel Fit(IReadOnlyList<string> features, Matrix records, SolverOptions options, Action<string>? progress, CancellationToken token)
    {
        var random = new Random(options.Seed);
        ReadOnlyMemory<double>[] sample = Array.ConvertAll(
            Rows.Sample(Rows.All(records.Rows), MostRecords, random),
            i => new ReadOnlyMemory<double>(records.Data, i * records.Columns, records.Columns));
        FeatureScaling scaling = ScalingEstimate.From(sample, features.Count);
        SparseRecords all = scaling.Standardise(sample);
        progress?.Invoke("finding subspaces");
        var solver = new MixtureSolver(options, random, new Effort(options.Threads, token)) { MostWork = MostWork };
        Mixture mixture = solver.Solve(all.Take(Rows.Where(all.Count, i => all.Observed(i) > 0)));
        Piece[] clusters = scaling.KnowsNothing ? [] : [.. mixture.Subspaces.OrderByDescending(s => s.Share).Select((s, id) => new Piece(id, s, scaling))];
        return new SubspaceModel(1, features, scaling, clusters, mixture.Tail, SubspaceModel.LeastOutlierThreshold, clusters.Length);
    }
}
