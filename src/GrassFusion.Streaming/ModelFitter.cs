using GrassFusion.Batch;
using GrassFusion.Streaming.Records;

namespace GrassFusion.Streaming;

/// <summary>Learns a model from a whole table at once.</summary>
public static class ModelFitter
{
    /// <summary>
    /// Finds the table's clusters. Answer records with the result through a <see cref="ModelAssigner"/>.
    /// </summary>
    /// <param name="records">The table, which is held in memory. A very long one is sampled.</param>
    /// <param name="options">The features and the settings of a solve. Those of a stream have no effect.</param>
    /// <param name="cancellationToken">Stops the solve.</param>
    /// <exception cref="ArgumentException">
    /// An option is out of range, there is no record, or one cannot be read.
    /// </exception>
    public static SubspaceModel Fit(
        IEnumerable<StreamRecord> records,
        GrassFusionOptions? options = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(records);
        options = (options ?? new()).Snapshot();
        var table = records.Select(StreamRecord.OrRejected).ToArray();
        var features = options.Features ?? FeatureDiscovery.Discover(table);
        if (table.Length == 0 || features.Count == 0)
        {
            throw new ArgumentException("There is no record with values to learn from.", nameof(records));
        }

        var layout = new RecordLayout(features);
        var (learner, values) = (new TableLearner(features, options.ToSolverOptions()), new double[features.Count]);
        for (var row = 0; row < table.Length; row++)
        {
            if (layout.Read(table[row], values) is { } reason)
            {
                throw new ArgumentException(
                    FormattableString.Invariant($"Record {row + 1} cannot be read. {reason}"), nameof(records));
            }

            learner.Observe(table[row].Stamp, values);
        }

        return learner.Fit(null, setsBaseline: true, cancellationToken)!;
    }
}
