using Microsoft.ML;
using Microsoft.ML.Data;

namespace GrassFusion.ML;

/// <summary>
/// Answers rows with a fitted model. It is saved with its pipeline, and loads in any program that has this package, as
/// a chain of ML.NET's own transformers.
/// </summary>
public sealed class GrassFusionTransformer : ITransformer
{
    private readonly InputColumns _inputs;
    private readonly ITransformer _chain;

    internal GrassFusionTransformer(SubspaceModel model, InputColumns inputs, ITransformer chain) =>
        (Model, _inputs, _chain) = (model, inputs, chain);

    /// <summary>The clusters that were found.</summary>
    public SubspaceModel Model { get; }

    /// <inheritdoc/>
    public bool IsRowToRowMapper => _chain.IsRowToRowMapper;

    /// <inheritdoc/>
    public DataViewSchema GetOutputSchema(DataViewSchema inputSchema) => _chain.GetOutputSchema(inputSchema);

    /// <inheritdoc/>
    public IRowToRowMapper GetRowToRowMapper(DataViewSchema inputSchema) => _chain.GetRowToRowMapper(inputSchema);

    /// <inheritdoc/>
    /// <exception cref="ArgumentException">The input columns do not suit the model.</exception>
    public IDataView Transform(IDataView input)
    {
        ArgumentNullException.ThrowIfNull(input);
        return _inputs.FeaturesOf(input).Count is var found && found == Model.Features.Count
            ? _chain.Transform(input)
            : throw new ArgumentException(
                $"The input columns hold {found} values for {Model.Features.Count} features.", nameof(input));
    }

    void ICanSaveModel.Save(ModelSaveContext ctx) => _chain.Save(ctx);
}
