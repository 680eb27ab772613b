using GrassFusion.Completion;
using GrassFusion.Kinds;
using static GrassFusion.Tuning.SearchTuning.BatchSolver;

namespace GrassFusion.Solving;

/// <summary>Learns a model from a whole table at once.</summary>
internal static class BatchSolver
{
    /// <summary>Learns from records that these forms have mapped.</summary>
    public static SubspaceModel Fit(
        IReadOnlyList<string> features,
        ReadOnlyMemory<double>[] records,
        FeatureForms forms,
        SolverOptions options,
        Budget budget)
    {
        var random = new Random(options.Seed);
        ReadOnlyMemory<double>[] sample = Array.ConvertAll(
            Rows.Sample(Rows.All(records.Length), MostRecords, random), i => records[i]);
        FeatureScaling scaling = ScalingEstimate.From(sample, forms);
        return Fit(features, scaling, scaling.Standardise(sample), options, random, budget).Model;
    }

    /// <summary>
    /// Learns from records that this scaling has standardised, and says whether the pieces cover curved shapes. Only a
    /// table gets patches, since a stream needs pieces that it can follow one by one.
    /// </summary>
    public static (SubspaceModel Model, bool AreCurved) Fit(
        IReadOnlyList<string> features,
        FeatureScaling scaling,
        SparseRecords all,
        SolverOptions options,
        Random random,
        Budget budget)
    {
        int[] usable = Rows.Where(all.Count, i => all.Observed(i) > 0);
        SparseRecords records = usable.Length == all.Count ? all : all.Take(usable);
        PatchSearch? patches = PatchSearch.Suits(records, options) ? new(records, options, random, budget) : null;
        Mixture mixture = patches?.Run()
            ?? new MixtureSolver(options, random, budget) { MostWork = MostWork }.Solve(records);
        Piece[] pieces = scaling.KnowsNothing
            ? []
            : [.. mixture.Subspaces.OrderByDescending(s => s.Share).Select((s, id) => new Piece(id, s, scaling))];
        var model = new SubspaceModel(
            1, features, scaling, pieces, mixture.Tail, SubspaceModel.LeastOutlierThreshold, pieces.Length);
        return (model, pieces.Length > 1 && patches?.IsCurved(mixture) == true);
    }
}
