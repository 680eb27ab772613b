using GrassFusion.Batch;
using Microsoft.ML;

namespace GrassFusion.ML;

/// <summary>Adds GrassFusion to <see cref="MLContext.Transforms"/>.</summary>
public static class GrassFusionCatalog
{
    /// <summary>
    /// An estimator that clusters the rows and fills their gaps. Each row is judged alone, so their order is free.
    /// Beside the filled vector it adds the columns <c>Cluster</c> (an <see cref="int"/>, -1 for none),
    /// <c>Confidence</c> and <c>OutlierScore</c> (each a <see cref="float"/>), and <c>Status</c> (the name of a
    /// <see cref="RecordStatus"/>).
    /// </summary>
    /// <param name="catalog">The context's transforms.</param>
    /// <param name="outputColumnName">
    /// Takes all the features with their gaps filled, as a vector of floats with a known size.
    /// </param>
    /// <param name="inputColumnNames">Numbers, booleans, or vectors of them with a known size. NaN marks a gap.</param>
    /// <param name="options">
    /// Unless they name the features, each is called as its column, with <c>.0</c>, <c>.1</c> and so on in a vector.
    /// </param>
    /// <exception cref="ArgumentException">A column's name is blank, or there is no input column.</exception>
    public static GrassFusionEstimator ClusterAndFill(
        this TransformsCatalog catalog,
        string outputColumnName,
        IReadOnlyList<string> inputColumnNames,
        BatchOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(catalog);
        ArgumentException.ThrowIfNullOrWhiteSpace(outputColumnName);
        ArgumentNullException.ThrowIfNull(inputColumnNames);
        if (inputColumnNames.Count == 0 || inputColumnNames.Any(string.IsNullOrWhiteSpace))
        {
            throw new ArgumentException("Name at least one input column, and no blank one.", nameof(inputColumnNames));
        }

        var inputs = new InputColumns([.. inputColumnNames]);
        return new(inputs, new StockSteps(catalog, inputs.Names, outputColumnName), options?.Clone() ?? new());
    }
}
