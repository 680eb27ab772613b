using GrassFusion.Streaming;
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Transforms;

namespace GrassFusion.ML;

/// <summary>
/// Builds our transformer from ML.NET's own, because only those can be saved and loaded through its public API. A
/// custom mapping is saved by name alone, and has columns of a fixed type. So the model travels in a lookup table with
/// one entry, and the filled vector leaves the mapping padded, to be cut to its size by a selection of slots.
/// </summary>
internal sealed class StockSteps(TransformsCatalog catalog, string[] inputs, string output)
{
    private readonly string[] _asDoubles = [.. inputs.Select((_, place) => $"{AnswerMapping.Values}.{place}")];

    public IEnumerable<double[]> Records(IDataView input) =>
        Gathering().Fit(input).Transform(input).GetColumn<double[]>(AnswerMapping.Values);

    public SchemaShape OutputShape(SchemaShape input) =>
        Gathering().Append(Mapping(storedModel: "")).Append(Cutting()).Append(Tidying()).GetOutputSchema(input);

    /// <summary>None of these steps reads a row of <paramref name="input"/>.</summary>
    public ITransformer Answering(IDataView input, SubspaceModel model)
    {
        using var bytes = new MemoryStream();
        ModelFile.Write(model, bytes);
        var mapping = Gathering().Append(Mapping(Convert.ToBase64String(bytes.ToArray()))).Fit(input);

        // The selection keeps the slots that this one row fills.
        var ones = new AnswerMapping.Output { Filled = AnswerMapping.Pad([.. model.Features.Select(_ => 1.0)]) };
        var cut = mapping.Append(Cutting().Fit(new MLContext().Data.LoadFromEnumerable([ones])));
        return cut.Append(Tidying().Fit(cut.Transform(input)));
    }

    private EstimatorChain<ColumnConcatenatingTransformer> Gathering() => catalog.Conversion
        .ConvertType([.. _asDoubles.Zip(inputs, (to, from) => new InputOutputColumnPair(to, from))], DataKind.Double)
        .Append(catalog.Concatenate(AnswerMapping.Values, _asDoubles));

    private EstimatorChain<CustomMappingTransformer<AnswerMapping.Input, AnswerMapping.Output>> Mapping(
        string storedModel) => catalog
        .CustomMapping(new KeyMapping().GetMapping(), KeyMapping.Contract)
        .Append(catalog.Conversion.MapValue(
            AnswerMapping.Model, [KeyValuePair.Create(KeyMapping.OnlyKey, storedModel)], KeyMapping.Key))
        .Append(catalog.CustomMapping(new AnswerMapping().GetMapping(), AnswerMapping.Contract));

    private CountFeatureSelectingEstimator Cutting() =>
        catalog.FeatureSelection.SelectFeaturesBasedOnCount(output, AnswerMapping.Padded, count: 1);

    private ColumnSelectingEstimator Tidying() => catalog.DropColumns(
        [.. _asDoubles, AnswerMapping.Values, KeyMapping.Key, AnswerMapping.Model, AnswerMapping.Padded]);
}
