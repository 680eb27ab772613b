using System.Diagnostics.CodeAnalysis;
using GrassFusion.LinearAlgebra;
using GrassFusion.Settings;
using GrassFusion.Solving;
using MathNet.Numerics.LinearAlgebra;

namespace GrassFusion.Batch;

/// <summary>Clusters and completes a whole table whose rows are in no order.</summary>
[SuppressMessage("ApiDesign", "RS0026", Justification = "The overloads differ in their required parameters.")]
public static class SubspaceClustering
{
    /// <summary>
    /// Learns a model and answers every row with it, as <c>grassfusion fit --order none</c> does.
    /// </summary>
    /// <param name="records">
    /// A row for each record and a column for each feature. NaN marks a gap, and an infinity counts as one. The zeros
    /// of a sparse matrix are values.
    /// </param>
    /// <param name="options">What is known beforehand, such as the number of clusters.</param>
    /// <param name="progress">Hears of each stage as it begins.</param>
    /// <param name="cancellationToken">Stops the fit.</param>
    /// <exception cref="ArgumentException">
    /// The table is empty, or an option is out of range or does not suit the table.
    /// </exception>
    public static ClusteredTable Fit(
        Matrix<double> records,
        BatchOptions? options = null,
        IProgress<FitStage>? progress = null,
        CancellationToken cancellationToken = default) =>
        Fit(MatrixCopies.OfRecords(records), options ?? new(), progress, cancellationToken);

    /// <inheritdoc cref="Fit(Matrix{double}, BatchOptions, IProgress{FitStage}, CancellationToken)"/>
    public static ClusteredTable Fit(
        double[,] records,
        BatchOptions? options = null,
        IProgress<FitStage>? progress = null,
        CancellationToken cancellationToken = default) =>
        Fit(MatrixCopies.OfRecords(records), options ?? new(), progress, cancellationToken);

    /// <summary>
    /// Learns the model of a fit and answers nothing. It reads the records once, and keeps only a sample of them.
    /// </summary>
    /// <param name="records">Each has a value for each feature. NaN marks a gap, and an infinity counts as one.</param>
    /// <param name="options">What is known beforehand, such as the number of clusters.</param>
    /// <param name="progress">Hears of each stage as it begins.</param>
    /// <param name="cancellationToken">Stops the reading and the fit.</param>
    /// <exception cref="ArgumentException">
    /// There is no record, one has another length, or an option is out of range or does not suit the records.
    /// </exception>
    public static SubspaceModel Learn(
        IEnumerable<double[]> records,
        BatchOptions? options = null,
        IProgress<FitStage>? progress = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(records);
        (string[]? features, TableLearner? learner, long number) = (null, null, 1);
        foreach (double[]? record in records)
        {
            cancellationToken.ThrowIfCancellationRequested();
            int length = record?.Length ?? 0;
            features ??= [.. options?.Features ?? FeatureNames.Numbered(length)];
            learner ??= LearnerFor(features, options ?? new());
            if (length != features.Length)
            {
                throw new ArgumentException(
                    $"Record {number} has {length} values for {features.Length} features.", nameof(records));
            }

            learner.Observe(Stamp.None, record);
            number++;
        }

        return learner?.Fit(stage => progress?.Report(stage), setsBaseline: false, cancellationToken)
            ?? throw new ArgumentException("There is no record to learn from.", nameof(records));
    }

    /// <summary>Answers other rows with a model. What the model knows of time is not used.</summary>
    /// <param name="model">From a fit, a file or a stream.</param>
    /// <param name="records">A row for each record, and a column for each of the model's features.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="ArgumentException">The table is empty, or has another number of columns.</exception>
    public static ClusteredTable Assign(
        SubspaceModel model, Matrix<double> records, CancellationToken cancellationToken = default) =>
        Assign(model, MatrixCopies.OfRecords(records), cancellationToken);

    /// <inheritdoc cref="Assign(SubspaceModel, Matrix{double}, CancellationToken)"/>
    public static ClusteredTable Assign(
        SubspaceModel model, double[,] records, CancellationToken cancellationToken = default) =>
        Assign(model, MatrixCopies.OfRecords(records), cancellationToken);

    private static ClusteredTable Fit(
        Matrix records, BatchOptions options, IProgress<FitStage>? progress, CancellationToken token)
    {
        SubspaceModel model = Learn(records.Data.Chunk(records.Columns), options, progress, token);
        return ClusteredTable.Answer(model, records, options.Threads ?? Environment.ProcessorCount, token);
    }

    private static ClusteredTable Assign(SubspaceModel model, Matrix records, CancellationToken token)
    {
        ArgumentNullException.ThrowIfNull(model);
        return records.Columns == model.Features.Count
            ? ClusteredTable.Answer(model, records, Environment.ProcessorCount, token)
            : throw new ArgumentException(
                $"The table has {records.Columns} columns for {model.Features.Count} features. Each record is a row.",
                nameof(records));
    }

    private static TableLearner LearnerFor(string[] features, BatchOptions options)
    {
        SolverOptions solver = options.ToSolverOptions();
        Ranges.ThrowIfAny(SolverRanges.FindProblems(features, solver));
        return options.Kinds.Keys.Except(features).ToArray() is [_, ..] strangers
            ? throw new ArgumentException(
                $"Kinds names {FeatureNames.Quote(strangers)}, but the features are {FeatureNames.Quote(features)}.",
                nameof(options))
            : new(features, solver);
    }
}
