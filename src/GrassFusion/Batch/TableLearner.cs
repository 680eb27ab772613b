using GrassFusion.Assignment;
using GrassFusion.Completion;
using GrassFusion.KindLearning;
using GrassFusion.Kinds;
using GrassFusion.Regimes;
using GrassFusion.Solving;
using GrassFusion.TimeLearning;
using GrassFusion.Tuning;

namespace GrassFusion.Batch;

/// <summary>Learns one model from a whole table, in memory that does not grow with it.</summary>
internal sealed class TableLearner(IReadOnlyList<string> features, SolverOptions options)
{
    /// <summary>Grouping the pieces looks at far fewer cells than this.</summary>
    private const int GroupingCells = 1 << 21;

    private readonly History _history = History.ForTable(features.Count);
    private TableSample _sample = new(features.Count, SearchTuning.BatchSolver.MostRecords, options.Seed);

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
        FeatureScaling scaling = LearnKinds(history, budget);
        SparseRecords records = _sample.Standardise(scaling);
        _sample.Thin(GroupingCells);

        progress?.Invoke(FitStage.Subspaces);
        var recording = new Recording(history);
        SolverOptions decided = options with { Order = OrderOf(recording) };
        (SubspaceModel model, bool areCurved) = BatchSolver.Fit(
            features, scaling, records, decided, new(options.Seed), new(options.Threads, token));
        if (options.Order != StreamOrder.None)
        {
            progress?.Invoke(FitStage.Order);
        }

        var timeFit = new TimeFit(model, decided, budget) { Units = _history.Units.Count, IsTable = true };
        model = model.With(timeFit.Learn(history, seen)?.Model);

        progress?.Invoke(FitStage.Clusters);
        model = WithIdsBySize(model, RegimeFinder.Find(
            model, before: null, _sample, (recording, IsWhole: true), options, budget, areCurved));
        return setsBaseline ? BaselineFit.AddTo(model, recording, budget) : model;
    }

    private static SubspaceModel WithIdsBySize(SubspaceModel model, Grouping grouping)
    {
        int[] bySize = [.. Rows.All(grouping.Count).OrderByDescending(regime => grouping.Shares[regime])];
        return grouping.ApplyTo(
            model, Array.ConvertAll(Rows.All(grouping.Count), regime => Array.IndexOf(bySize, regime)), grouping.Count);
    }

    private StreamOrder OrderOf(Recording recording) => options.Order != StreamOrder.Auto ? options.Order
        : SerialCorrelationTest.Finds(recording) == true ? StreamOrder.Time
        : StreamOrder.None;

    /// <summary>Learns the features' forms and scales, and maps the sample and the history by those forms.</summary>
    private FeatureScaling LearnKinds(AnswerTable history, Budget budget)
    {
        FeatureForms forms = new FormFit(features, _sample, new(history), options).Run(before: null, budget);
        history.MapInPlace(forms);

        // Only the history's records have neighbours, and so steps.
        if (forms.HasCounters && history.Count > 0)
        {
            _sample = new(features.Count, SearchTuning.BatchSolver.MostRecords, options.Seed);
            Array.ForEach(Rows.All(history.Count), row => _sample.Offer(history.Record(row)));
        }
        else
        {
            _sample.Map(forms);
        }

        return ScalingEstimate.From(TableSample.ColumnsOf(_sample), _sample.Count, forms);
    }
}
