using GrassFusion.Cli.Formats.Tables;
using GrassFusion.Shared.Times;

namespace GrassFusion.Cli.Formats.Gathering;

/// <summary>
/// Makes features and units of an export's series. A feature is a field, with the tags that it needs to be one series.
/// </summary>
internal sealed class SeriesNames
{
    // A model's feature is looked for under every choice of this many tags.
    private const int MostTriedTags = 6;

    public SeriesNames(ReadingLog log, TableOptions options)
    {
        string[] tagNames = Array.ConvertAll(log.Columns.Tags, tag => log.Names[tag]);
        int unit = FindUnit(log.Numeric, tagNames, options);
        UnitColumn = unit < 0 ? null : tagNames[unit];
        (FeatureOf, UnitOf) = (new int[log.SeriesCount], new int[log.SeriesCount]);

        int[] tags = [.. Enumerable.Range(0, tagNames.Length).Where(tag => tag != unit)];
        var model = new HashSet<string>(options.ModelFeatures ?? []);
        var (features, units) = (new Dictionary<string, int>(), new Dictionary<string, int>());
        var tagsOfField = log.Numeric.GroupBy(series => series.Field)
            .ToDictionary(field => field.Key, field => NeededTags([.. field], tags, unit));
        foreach (Series series in log.Numeric)
        {
            // Another export of the same source may need fewer tags than the model's did.
            string name = Name(series, tagsOfField[series.Field]);
            name = model.Count == 0 || model.Contains(name) ? name
                : Choices(tags).Where(choice => !tagsOfField[series.Field].Except(choice).Any())
                    .Select(choice => Name(series, choice)).FirstOrDefault(model.Contains, name);
            FeatureOf[series.Number] = NumberOf(name, features);
            UnitOf[series.Number] = unit < 0 ? 0 : NumberOf(series.Tags[unit], units);
        }

        (Features, Units) = ([.. features.Keys], [.. units.Keys]);
    }

    public string[] Features { get; }

    public string[] Units { get; }

    /// <summary>The tag that names the units, if one does.</summary>
    public string? UnitColumn { get; }

    /// <summary>By a series' number.</summary>
    public int[] FeatureOf { get; }

    public int[] UnitOf { get; }

    private static int NumberOf(string name, Dictionary<string, int> numbers) =>
        numbers.TryAdd(name, numbers.Count) ? numbers.Count - 1 : numbers[name];

    private static string Name(Series series, IEnumerable<int> tags) =>
        string.Join('.', tags.Select(tag => series.Tags[tag]).Where(value => value.Length > 0).Append(series.Field));

    private static IEnumerable<int[]> Choices(int[] tags) =>
        from bits in Enumerable.Range(0, 1 << Math.Min(tags.Length, MostTriedTags))
        select tags.Take(MostTriedTags).Where((_, place) => ((bits >> place) & 1) == 1).ToArray();

    /// <summary>
    /// Units report the same several fields. Sensors that each report one are the features of one record.
    /// </summary>
    private static int FindUnit(List<Series> all, string[] tagNames, TableOptions options)
    {
        if ((options.UnitColumn ?? options.ModelColumns.Unit) is { } wanted)
        {
            return Array.FindIndex(tagNames, name => name.Equals(wanted, StringComparison.OrdinalIgnoreCase));
        }

        bool PartsUnits(int tag)
        {
            int units = all.DistinctBy(series => series.Tags[tag]).Count();
            int fields = all.DistinctBy(series => series.Field).Count();
            int pairs = all.DistinctBy(series => (series.Field, series.Tags[tag])).Count();
            return units > 1 && fields > 1 && 2L * pairs > (long)units * fields;
        }

        return Enumerable.Range(0, options.ModelFeatures is null ? tagNames.Length : 0)
            .FirstOrDefault(tag => StampNames.IsUnit(tagNames[tag]) && PartsUnits(tag), -1);
    }

    /// <summary>The tags without which two series of one field and unit would share a name.</summary>
    private static int[] NeededTags(Series[] ofField, int[] tags, int unit)
    {
        List<int> needed = [.. ofField.Length == 1 ? [] : tags];
        string Key(Series series, IEnumerable<int> kept) =>
            string.Join('\0', kept.Append(unit).Where(tag => tag >= 0).Select(tag => series.Tags[tag]));
        foreach (int tag in needed.ToArray())
        {
            int names = ofField.DistinctBy(series => Key(series, needed.Where(other => other != tag))).Count();
            if (names == ofField.Length)
            {
                needed.Remove(tag);
            }
        }

        return [.. needed];
    }
}
