namespace GrassFusion.Feeds;

/// <summary>
/// Matches an input's columns to a model's features by exact name. The caller decides whether a mismatch is fatal.
/// </summary>
public sealed class FeatureMap
{
    /// <summary>The place of a column that is no feature.</summary>
    public const int NoFeature = -1;

    private readonly int[] _featureOfColumn;

    /// <summary>Matches the two lists.</summary>
    public FeatureMap(IReadOnlyList<string> features, IReadOnlyList<string> columns)
    {
        ArgumentNullException.ThrowIfNull(features);
        ArgumentNullException.ThrowIfNull(columns);
        var unmatched = new Dictionary<string, int>(features.Count, StringComparer.Ordinal);
        for (var feature = 0; feature < features.Count; feature++)
        {
            unmatched[features[feature]] = feature;
        }

        List<string> unknown = [];
        _featureOfColumn = new int[columns.Count];
        IsIdentity = features.Count == columns.Count;
        for (var column = 0; column < columns.Count; column++)
        {
            if (!unmatched.Remove(columns[column], out _featureOfColumn[column]))
            {
                _featureOfColumn[column] = NoFeature;
                unknown.Add(columns[column]);
            }

            IsIdentity &= _featureOfColumn[column] == column;
        }

        Unknown = unknown;
        Absent = [.. features.Where(unmatched.ContainsKey)];
    }

    /// <summary>Columns that are no feature of the model.</summary>
    internal IReadOnlyList<string> Unknown { get; }

    /// <summary>Features of the model that no column holds.</summary>
    public IReadOnlyList<string> Absent { get; }

    internal bool IsIdentity { get; }

    /// <summary>Names the unknown and the absent, or is null when the names differ in order at most.</summary>
    public string? Mismatch => (Unknown.Count, Absent.Count) switch
    {
        (0, 0) => null,
        (_, 0) => $"the model has no feature {FeatureNames.Quote(Unknown)}",
        (0, _) => $"the input lacks the model's feature {FeatureNames.Quote(Absent)}",
        _ => $"the model has no feature {FeatureNames.Quote(Unknown)}, "
            + $"and the input lacks its feature {FeatureNames.Quote(Absent)}",
    };

    /// <summary>The column's place among the model's features, or <see cref="NoFeature"/>.</summary>
    public int FeatureOf(int column) => _featureOfColumn[column];

    /// <summary>Puts a record into the model's order. Absent features become gaps.</summary>
    internal void ToFeatures(ReadOnlySpan<double> columns, Span<double> features)
    {
        if (IsIdentity)
        {
            columns.CopyTo(features);
            return;
        }

        features.Fill(double.NaN);
        for (var column = 0; column < columns.Length; column++)
        {
            if (_featureOfColumn[column] is var feature and not NoFeature)
            {
                features[feature] = columns[column];
            }
        }
    }

    /// <summary>Puts an answer into the input's order. Unknown columns become gaps.</summary>
    internal void ToColumns(ReadOnlySpan<double> features, Span<double> columns)
    {
        if (IsIdentity)
        {
            features.CopyTo(columns);
            return;
        }

        for (var column = 0; column < columns.Length; column++)
        {
            columns[column] = _featureOfColumn[column] is var feature and not NoFeature
                ? features[feature]
                : double.NaN;
        }
    }
}
