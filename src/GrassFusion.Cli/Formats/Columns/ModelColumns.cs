using GrassFusion.Cli.Formats.Tables;
using GrassFusion.Shared.Text;

namespace GrassFusion.Cli.Formats.Columns;

/// <summary>Matches a table's columns to the features of a saved model.</summary>
internal static class ModelColumns
{
    /// <summary>
    /// Makes features of the columns that are the model's, whatever they look like, and gives their places.
    /// </summary>
    public static HashSet<int> MarkFeatures(
        List<Column> columns,
        IReadOnlyList<string> features,
        bool hasNames,
        Predicate<Column> mayMatch,
        ColumnProfile[] profiles)
    {
        var names = new HashSet<string>(features, StringComparer.OrdinalIgnoreCase);
        List<Column> guessed = columns.FindAll(column => column.Kind == ColumnKind.Feature);
        List<Column> numeric = columns.FindAll(column => mayMatch(column) && profiles[column.Source].Texts == 0);
        List<Column> pinned = !hasNames && guessed.Count == features.Count ? guessed
            : !hasNames && numeric.Count == features.Count ? numeric
            : columns.FindAll(column => mayMatch(column) && names.Contains(column.Name));
        var places = new HashSet<int>(pinned.ConvertAll(column => column.Source));
        for (int i = 0; i < columns.Count; i++)
        {
            if (places.Contains(columns[i].Source))
            {
                columns[i] = columns[i] with { Kind = ColumnKind.Feature };
            }
        }

        return places;
    }

    /// <summary>
    /// Gives each matching column its feature, carries the other columns, and adds the features that the table lacks.
    /// </summary>
    /// <param name="columns">The detected columns, which are changed.</param>
    /// <param name="features">The model's features.</param>
    /// <param name="hasNames">
    /// Whether the table names its columns. If not, as many columns as features match by place.
    /// </param>
    /// <param name="mayMatch">False for a column to which the user gave another role.</param>
    /// <param name="notes">Hears of unknown and absent features.</param>
    public static IReadOnlyList<string> Match(
        List<Column> columns, IReadOnlyList<string> features, bool hasNames, Predicate<Column> mayMatch, Notes notes)
    {
        bool byPlace = !hasNames
            && columns.FindAll(column => column.Kind == ColumnKind.Feature).Count == features.Count;
        string[] names = byPlace
            ? NamesByPlace(columns, features, mayMatch)
            : NamesAsInModel(columns, features, mayMatch);
        var map = new FeatureMap(features, names);
        if (map.Absent.Count == features.Count)
        {
            throw new TableException(
                $"no column is a feature of the model, which has {UserText.List(features)}; "
                + $"the columns are {UserText.List(columns.ConvertAll(column => column.Name))}");
        }

        var unknown = new List<string>();
        for (int i = 0; i < names.Length; i++)
        {
            if (map.FeatureOf(i) != FeatureMap.NoFeature)
            {
                columns[i] = columns[i] with
                {
                    Name = byPlace ? names[i] : columns[i].Name,
                    Kind = ColumnKind.Feature,
                    Feature = map.FeatureOf(i),
                };
            }
            else if (columns[i].Kind == ColumnKind.Feature)
            {
                unknown.Add(columns[i].Name);
                columns[i] = columns[i] with { Kind = ColumnKind.Ignored };
            }
        }

        if (unknown.Count > 0)
        {
            notes.Add($"carried through unused, because the model has no such feature: {UserText.List(unknown)}");
        }

        if (map.Absent.Count > 0)
        {
            notes.Add("filled in for every record, because the input lacks this feature "
                + $"of the model: {UserText.List(map.Absent)}");
            var absent = new HashSet<string>(map.Absent);
            columns.AddRange(
                features.Select((name, feature) => new Column(name, ColumnKind.Feature, Column.None, feature))
                    .Where(column => absent.Contains(column.Name)));
        }

        return features;
    }

    /// <summary>The feature that each column stands for, or an empty name.</summary>
    private static string[] NamesByPlace(
        List<Column> columns, IReadOnlyList<string> features, Predicate<Column> mayMatch)
    {
        int place = 0;
        return [.. columns.ConvertAll(
            column => mayMatch(column) && column.Kind == ColumnKind.Feature ? features[place++] : "")];
    }

    /// <summary>Each column's name in the model's own case, unless another column already has that.</summary>
    private static string[] NamesAsInModel(
        List<Column> columns, IReadOnlyList<string> features, Predicate<Column> mayMatch)
    {
        var exact = new HashSet<string>(features);
        var anyCase = new HashSet<string>(features, StringComparer.OrdinalIgnoreCase);
        var given = new HashSet<string>(columns.ConvertAll(column => column.Name));
        string Respelled(string name) =>
            !exact.Contains(name) && anyCase.TryGetValue(name, out string? spelled) && !given.Contains(spelled)
            ? spelled
            : name;
        return [.. columns.ConvertAll(column => mayMatch(column) ? Respelled(column.Name) : "")];
    }
}
