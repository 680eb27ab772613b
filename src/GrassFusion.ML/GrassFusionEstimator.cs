using GrassFusion.Batch;
using Microsoft.ML;

namespace GrassFusion.ML;

/// <summary>
/// Learns clusters from a data view in one pass, in memory that does not grow with it. See
/// <see cref="GrassFusionCatalog.ClusterAndFill"/>.
/// </summary>
public sealed class GrassFusionEstimator : IEstimator<GrassFusionTransformer>
{
    private readonly InputColumns _inputs;
    private readonly StockSteps _steps;
    private readonly BatchOptions _options;

    internal GrassFusionEstimator(InputColumns inputs, StockSteps steps, BatchOptions options) =>
        (_inputs, _steps, _options) = (inputs, steps, options);

    /// <inheritdoc/>
    /// <exception cref="ArgumentException">
    /// An input column is missing or unsuitable, there is no row, or an option is out of range.
    /// </exception>
    public GrassFusionTransformer Fit(IDataView input)
    {
        ArgumentNullException.ThrowIfNull(input);
        var (features, options) = (_inputs.FeaturesOf(input), _options.Clone());
        options.Features ??= features;
        var model = SubspaceClustering.Learn(_steps.Records(input), options);
        return new(model, _inputs, _steps.Answering(input, model));
    }

    /// <inheritdoc/>
    public SchemaShape GetOutputSchema(SchemaShape inputSchema)
    {
        ArgumentNullException.ThrowIfNull(inputSchema);
        _inputs.Check(inputSchema);
        return _steps.OutputShape(inputSchema);
    }
}
