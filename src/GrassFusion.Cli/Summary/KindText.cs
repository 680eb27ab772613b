using GrassFusion.Inspection;
using GrassFusion.Shared.Text;

namespace GrassFusion.Cli.Summary;

/// <summary>The features' kinds, in words.</summary>
internal static class KindText
{
    public static string Name(FeatureKind kind) => kind switch
    {
        FeatureKind.Positive => "positive",
        FeatureKind.Bounded => "bounded",
        FeatureKind.Angle => "angle",
        FeatureKind.Binary => "binary",
        FeatureKind.Counter => "counter",
        _ => "real",
    };

    /// <summary>The common kinds are counted, and the features of the others are named.</summary>
    public static string Of(SubspaceModel model)
    {
        var parts = new List<string>();
        for (FeatureKind kind = FeatureKind.Real; kind <= FeatureKind.Counter; kind++)
        {
            string[] names = [.. model.Features.Where((_, feature) => model.Kinds[feature] == kind)];
            if (names.Length > 0)
            {
                parts.Add(
                    kind <= FeatureKind.Positive
                        ? $"{names.Length:N0} {Name(kind)}"
                        : $"{UserText.List(names)} ({Name(kind)})");
            }
        }

        int logged = new ModelInspector(model).LogScaled.Count;
        return string.Join(", ", parts) + (logged > 0 ? $"; {logged:N0} modelled on a log scale" : "");
    }
}
