namespace GrassFusion.Cli.Summary;

/// <summary>
/// How well one feature's hidden cells were filled. An error is not finite where it has no unit or no cell.
/// </summary>
/// <param name="Mean">The mean of the cells that the engine saw.</param>
/// <param name="Deviation">The standard deviation of all known cells, which is the errors' unit.</param>
/// <param name="Error">The fills' root mean square error.</param>
/// <param name="ColumnMeanError">That of filling in <paramref name="Mean"/>.</param>
internal readonly record struct FeatureFill(double Mean, double Deviation, double Error, double ColumnMeanError);
