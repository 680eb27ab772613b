using GrassFusion.Completion;
using GrassFusion.KindLearning;
using GrassFusion.Kinds;
using GrassFusion.Regimes;
using GrassFusion.Solving;
using GrassFusion.TimeLearning;

namespace GrassFusion.Batch;

/// <summary>Learns one model from a whole table, in memory that does not grow with it.</summary>
internal sealed class TableLearner(IReadOnlyList<string> features, SolverOptions options)
{
    /// <summary>Grouping the pieces looks at far fewer cells than this.</summary>
    private const int GroupingCells = 1 << 21;

    private readonly History _history = History.ForTable(features.Count);
    private TableSample _sample = new(features.Count, BatchSolver.MostRecords, options.Seed);

    /// <summary>Keeps a uniform sample of as many records as a solve would use, and runs of them for time.</summary>
    public void Observe(Stamp stamp, ReadOnlySpan<double> record)
    {
        if (options.Order != StreamOrder.None)
        {
            _history.Offer(stamp, record);
        }

        _sample.Offer(record);
    }

    /// <summary>Null if there was no record. It may be called once.</summary>
    public SubspaceModel? Fit(Action<FitStage>? progress, bool setsBaseline, CancellationToken token)
    {
        long seen = _sample.Offered;
        if (seen == 0)
        {
            return null;
        }

        progress?.Invoke(FitStage.Kinds);
        var (budget, history) = (new Budget(options.Threads, token), _history.Newest());
        FeatureForms forms = new FormFit(features, _sample, new(history), options).Run(before: null, budget);
        history.MapInPlace(forms);

        // Only the history's records have neighbours, and so steps.
        if (forms.HasCounters && history.Count > 0)
        {
            _sample = new(features.Count, BatchSolver.MostRecords, options.Seed);
            Array.ForEach(Rows.All(history.Count), row => _sample.Offer(history.Record(row)));
        }
        else
        {
            _sample.Map(forms);
        }

        FeatureScaling scaling = ScalingEstimate.From(TableSample.ColumnsOf(_sample), _sample.Count, forms);
        SparseRecords records = _sample.Standardise(scaling);
        _sample.Thin(GroupingCells);
        progress?.Invoke(FitStage.Subspaces);
        SolverOptions solving = options.Order == StreamOrder.Auto && SerialCorrelationTest.Finds(new(history)) == true
            ? options with { Order = StreamOrder.Time }
            : options;
        SubspaceModel model = BatchSolver.Fit(
            features, scaling, records, solving, new(options.Seed), new(options.Threads, token));
        if (options.Order != StreamOrder.None)
        {
            progress?.Invoke(FitStage.Order);
        }

        var timeFit = new TimeFit(model, options, budget) { Units = _history.Units.Count, IsTable = true };
        model = model.With(timeFit.Learn(history, seen)?.Model);
        progress?.Invoke(FitStage.Clusters);
        bool arePatches = model.Pieces.Count > 1 && PatchSearch.Suits(records, solving)
            && !PatchSearch.AreFlat(model.Pieces.Select(piece => piece.Subspace));
        Grouping grouping = RegimeFinder.Find(
            model, before: null, _sample, (new(history), IsWhole: true), options, budget, arePatches);

        // Ids go by size, as those of the pieces do.
        int[] bySize = [.. Rows.All(grouping.Count).OrderByDescending(regime => grouping.Shares[regime])];
        model = grouping.ApplyTo(
            model, Array.ConvertAll(Rows.All(grouping.Count), regime => Array.IndexOf(bySize, regime)), grouping.Count);
        return setsBaseline ? BaselineFit.AddTo(model, new(history), budget) : model;
    }
}
