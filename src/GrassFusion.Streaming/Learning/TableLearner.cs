using GrassFusion.Assignment;
using GrassFusion.Completion;
using GrassFusion.KindLearning;
using GrassFusion.Kinds;
using GrassFusion.Regimes;
using GrassFusion.Solving;
using GrassFusion.TimeLearning;

namespace GrassFusion.Streaming.Learning;

/// <summary>Learns one model from a whole table, in memory that does not grow with it.</summary>
internal sealed class TableLearner(IReadOnlyList<string> features, SolverOptions options)
{
    private readonly List<double[]> _sample = [];
    private readonly History _history = History.ForTable(features.Count);
    private readonly Random _random = new(options.Seed);
    private long _seen;

    /// <summary>Keeps a uniform sample of as many records as a solve would use, and runs of them for time.</summary>
    public void Observe(Stamp stamp, ReadOnlySpan<double> record)
    {
        if (options.Order != StreamOrder.None)
        {
            _history.Offer(stamp, record);
        }

        if (++_seen <= BatchSolver.MostRecords)
        {
            _sample.Add(record.ToArray());
        }
        else if (_random.NextInt64(_seen) is var slot && slot < _sample.Count)
        {
            record.CopyTo(_sample[(int)slot]);
        }
    }

    /// <summary>Null if there was no record. It may be called once.</summary>
    public SubspaceModel? Fit(Action<string>? progress, bool setsBaseline, CancellationToken token)
    {
        if (_seen == 0)
        {
            return null;
        }

        var (effort, history) = (new Effort(options.Threads, token), _history.Newest());
        FeatureForms forms = new FormFit(features, _sample, new(history), options).Run(before: null, effort);
        history.MapInPlace(forms);

        // Only the history's records have neighbours, and so steps.
        double[][] sample = forms.HasCounters && history.Count > 0
            ? Array.ConvertAll(Rows.Spread(Rows.All(history.Count), BatchSolver.MostRecords), row => history.Record(row).ToArray())
            : [.. _sample.Select(record => forms.Map(record))];
        _sample.Clear();
        progress?.Invoke("finding subspaces");
        SubspaceModel model = BatchSolver.Fit(
            features, Array.ConvertAll(sample, record => (ReadOnlyMemory<double>)record), forms, options, new Effort(options.Threads, token));
        progress?.Invoke("learning the order");
        model = model.With(new TimeFit(model, options, effort) { Units = _history.Units.Count }.Learn(history, _seen)?.Model);
        Grouping grouping = RegimeFinder.Find(model, before: null, sample, (new(history), IsWhole: true), options, effort);

        // Ids go by size, as those of the pieces do.
        int[] bySize = [.. Rows.All(grouping.Count).OrderByDescending(regime => grouping.Shares[regime])];
        model = grouping.ApplyTo(model, Array.ConvertAll(Rows.All(grouping.Count), regime => Array.IndexOf(bySize, regime)), grouping.Count);
        return setsBaseline ? BaselineFit.AddTo(model, new(history), effort) : model;
    }
}
