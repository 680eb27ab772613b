using GrassFusion.Batch;
using GrassFusion.Streaming;

namespace GrassFusion.Feeds;

/// <summary>
/// Learns one model from the batches of a whole table, in memory that does not grow with it. It serves one caller at a
/// time.
/// </summary>
public sealed class TableFitter
{
    private readonly int _features;
    private TableLearner? _learner;

    /// <summary>Prepares to read a table.</summary>
    /// <param name="features">The features, in the order of a batch's values.</param>
    /// <param name="options">The settings of a solve. Those of a stream have no effect.</param>
    /// <param name="columns">Where the feed reads times and units, for an ordered model to store.</param>
    /// <exception cref="ArgumentException">An option is out of range, or a name is empty or repeated.</exception>
    public TableFitter(IReadOnlyList<string> features, GrassFusionOptions options, StampColumns columns = default)
    {
        ArgumentNullException.ThrowIfNull(options);
        _learner = new(FeatureNames.Checked(features), options.Snapshot().ToSolverOptions() with { Columns = columns });
        _features = features.Count;
    }

    private TableLearner Learner => _learner ?? throw new InvalidOperationException("The table has been fitted.");

    /// <summary>Takes the next records, but for the rejected ones. The batch stays the caller's.</summary>
    public void Observe(RecordBatch batch)
    {
        ArgumentNullException.ThrowIfNull(batch);
        ArgumentOutOfRangeException.ThrowIfNotEqual(batch.Features, _features);
        for (var index = 0; index < batch.Count; index++)
        {
            if (!batch.IsRejected(index))
            {
                Learner.Observe(batch.Stamps[index], batch.Record(index));
            }
        }
    }

    /// <summary>The model, or null if there was no record. It may be called once.</summary>
    /// <param name="setsBaseline">Whether the model gets limits for alarms, which it needs to answer frozen.</param>
    /// <param name="progress">Hears of each stage as it begins.</param>
    /// <param name="cancellationToken">Stops the solve.</param>
    public SubspaceModel? Fit(
        bool setsBaseline, Action<FitStage>? progress = null, CancellationToken cancellationToken = default)
    {
        var learner = Learner;
        _learner = null;
        return learner.Fit(progress, setsBaseline, cancellationToken);
    }
}
