using GrassFusion.Assignment;
using GrassFusion.Completion;
using GrassFusion.LinearAlgebra;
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

    /// <summary>Null if there was no record.</summary>
    public SubspaceModel? Fit(Action<string>? progress, CancellationToken token)
    {
        if (_seen == 0)
        {
            return null;
        }

        var records = new Matrix(_sample.Count, features.Count);
        for (int row = 0; row < _sample.Count; row++)
        {
            _sample[row].CopyTo(records.Row(row));
        }

        _sample.Clear();
        SubspaceModel model = BatchSolver.Fit(features, records, options, progress, token);
        progress?.Invoke("learning the order");
        var fit = new TimeFit(model, options, new Effort(options.Threads, token)) { Units = _history.Units.Count };
        return model.With(fit.Learn(_history.Newest(), _seen)?.Model);
    }
}
