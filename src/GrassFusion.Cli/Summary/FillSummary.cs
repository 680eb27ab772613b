namespace GrassFusion.Cli.Summary;

/// <summary>
/// How well hidden cells were filled. Errors are root mean squares, in standard deviations of each cell's column.
/// </summary>
/// <param name="Cells">The hidden cells.</param>
/// <param name="Unfilled">Those that stayed empty. Each counts as filled with its column's mean.</param>
/// <param name="Error">The fills' error.</param>
/// <param name="ColumnMeanError">
/// The error of filling each cell with the mean of what the engine saw of its column.
/// </param>
/// <param name="Features">The same for each feature.</param>
internal sealed record FillSummary(
    long Cells, long Unfilled, double Error, double ColumnMeanError, IReadOnlyList<FeatureFill> Features)
{
    /// <summary>
    /// The paper's measure: the Euclidean error in the features' own units, over the length of the hidden values.
    /// </summary>
    public double RelativeError { get; init; }

    public double RelativeColumnMeanError { get; init; }
}
