using System.Diagnostics.CodeAnalysis;
using GrassFusion.Batch;
using GrassFusion.Streaming.Records;

namespace GrassFusion.Streaming;

/// <summary>Learns a model from a whole table at once.</summary>
[SuppressMessage("ApiDesign", "RS0026", Justification = "The overloads differ in their first, required parameter.")]
public static class ModelFitter
{
    /// <summary>
    /// Finds the table's clusters. Answer records with the result through a <see cref="ModelAssigner"/>.
    /// </summary>
    /// <param name="records">The table, which is held in memory. A very long one is sampled.</param>
    /// <param name="options">The features and the settings of a solve. Those of a stream have no effect.</param>
    /// <param name="cancellationToken">Stops the reading and the solve.</param>
    /// <exception cref="ArgumentException">
    /// An option is out of range, there is no record, or one cannot be read.
    /// </exception>
    public static SubspaceModel Fit(
        IEnumerable<StreamRecord> records,
        GrassFusionOptions? options = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(records);
        return Learn(records, (options ?? new()).Snapshot(), progress: null, cancellationToken);
    }

    /// <summary>As <see cref="Fit"/>, on another thread.</summary>
    /// <param name="records">The table, which is held in memory. A very long one is sampled.</param>
    /// <param name="options">The features and the settings of a solve. Those of a stream have no effect.</param>
    /// <param name="progress">Hears of each stage as it begins.</param>
    /// <param name="cancellationToken">Stops the reading and the solve.</param>
    /// <exception cref="ArgumentException">
    /// An option is out of range, there is no record, or one cannot be read.
    /// </exception>
    public static Task<SubspaceModel> FitAsync(
        IEnumerable<StreamRecord> records,
        GrassFusionOptions? options = null,
        IProgress<FitStage>? progress = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(records);
        var settings = (options ?? new()).Snapshot();
        return Task.Run(() => Learn(records, settings, progress, cancellationToken), cancellationToken);
    }

    /// <inheritdoc
    ///     cref="FitAsync(IEnumerable{StreamRecord}, GrassFusionOptions, IProgress{FitStage}, CancellationToken)"/>
    public static async Task<SubspaceModel> FitAsync(
        IAsyncEnumerable<StreamRecord> records,
        GrassFusionOptions? options = null,
        IProgress<FitStage>? progress = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(records);
        var settings = (options ?? new()).Snapshot();
        var table = await records.Select(record => Read(record, cancellationToken)).ToListAsync(cancellationToken)
            .ConfigureAwait(false);
        return await FitAsync(table, settings, progress, cancellationToken).ConfigureAwait(false);
    }

    private static StreamRecord Read(StreamRecord? record, CancellationToken token)
    {
        token.ThrowIfCancellationRequested();
        return StreamRecord.OrRejected(record);
    }

    private static SubspaceModel Learn(
        IEnumerable<StreamRecord> records,
        GrassFusionOptions options,
        IProgress<FitStage>? progress,
        CancellationToken token)
    {
        var table = records.Select(record => Read(record, token)).ToArray();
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

        return learner.Fit(stage => progress?.Report(stage), setsBaseline: true, token)!;
    }
}
