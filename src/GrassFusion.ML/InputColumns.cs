using Microsoft.Data.Analysis;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace GrassFusion.ML;

/// <summary>Checks the columns that hold the features, where ML.NET would turn a gap into a zero unasked.</summary>
internal sealed class InputColumns(string[] names)
{
    public string[] Names => names;

    public List<string> FeaturesOf(IDataView input)
    {
        List<string> features = [];
        foreach (var name in names)
        {
            var type = (input.Schema.GetColumnOrNull(name) ?? throw Missing(name)).Type;
            var vector = type as VectorDataViewType;
            Check(name, isKnown: vector?.Size != 0 && IsNumber(vector?.ItemType ?? type));
            if (input is DataFrame frame && frame[name].NullCount > 0)
            {
                throw new ArgumentException(
                    $"The column '{name}' has nulls, which ML.NET reads as zeros. Pass the frame's NullsAsNaN().");
            }

            features.AddRange(
                vector is null ? [name] : Enumerable.Range(0, vector.Size).Select(slot => $"{name}.{slot}"));
        }

        return features;
    }

    public void Check(SchemaShape schema)
    {
        foreach (var name in names)
        {
            var column = schema.FirstOrDefault(column => column.Name == name) is { Name: not null } found
                ? found
                : throw Missing(name);
            var isSized = column.Kind != SchemaShape.Column.VectorKind.VariableVector;
            Check(name, isKnown: isSized && !column.IsKey && IsNumber(column.ItemType));
        }
    }

    private static bool IsNumber(DataViewType type) => type is NumberDataViewType or BooleanDataViewType;

    private static ArgumentException Missing(string name) => new($"The data has no column '{name}'.");

    private static void Check(string name, bool isKnown)
    {
        if (!isKnown)
        {
            throw new ArgumentException(
                $"The column '{name}' must hold numbers, booleans, or vectors of them with a known size.");
        }
    }
}
