using GrassFusion.Cli.Formats.Columns;
using GrassFusion.Cli.Formats.Tables;
using GrassFusion.Shared.Text;
using GrassFusion.Shared.Times;

namespace GrassFusion.Cli.Formats.Gathering;

/// <summary>The columns of an export that has one reading in each row.</summary>
/// <param name="Time">When it was taken.</param>
/// <param name="Value">What was read.</param>
/// <param name="Field">What was measured.</param>
/// <param name="Tags">What else tells one series of readings from another.</param>
internal sealed record ReadingColumns(int Time, int Value, int Field, int[] Tags)
{
    private static readonly string[] InfluxOwn =
        ["", "result", "table", "_start", "_stop", "_time", "_value", "_field"];

    private static readonly string[] HomeAssistantTimes = ["last_changed", "last_updated", "last_reported"];

    private static readonly string[] FieldWords =
        ["sensor", "name", "metric", "variable", "parameter", "tag", "channel", "field", "key", "entity", "signal"];

    /// <summary>Whether the names are those of InfluxDB or Home Assistant.</summary>
    public static bool IsKnownExport(TableSource source) =>
        source.HasNames && source.Columns.Any(column => Plain(column.Name) is "_value" or "entity_id")
            && OfKnown(source) is not null;

    /// <exception cref="TableException">The table is not in long form, or its columns need the flag.</exception>
    public static ReadingColumns Find(TableSource source, ColumnProfile[] profiles, TableOptions options, Notes notes)
    {
        string[] names = ColumnNames.Unique([.. source.Columns.Select(column => column.Name)]);
        IEnumerable<int> Filled() => Enumerable.Range(0, names.Length).Where(column => profiles[column].Filled > 0);
        void NoteLeftOut(int[] columns)
        {
            if (columns.Length > 0)
            {
                notes.Add($"left out in gathering the readings: {UserText.List([.. columns.Select(i => names[i])])}");
            }
        }

        if (options.LongColumns is not { Count: > 0 } && OfKnown(source) is { } known)
        {
            // Home Assistant adds a thermostat's attributes.
            NoteLeftOut([.. Filled().Except([known.Time, known.Value, known.Field, .. known.Tags])
                .Where(column => !InfluxOwn.Concat(HomeAssistantTimes).Contains(Plain(source.Columns[column].Name)))]);
            return known;
        }

        int[] roles = options.LongColumns is { Count: > 0 } given
            ? [.. given.Select(name => ColumnNames.Find(names, name, "--long-columns"))]
            : Guess(source, profiles);
        if (roles is not [var time, var field, var value] || roles.Distinct().Count() < roles.Length)
        {
            throw new TableException("--every gathers rows that each hold a time, a name and one value; give "
                + $"--long-columns TIME,NAME,VALUE if the table has them among {UserText.List(names)}");
        }

        // Any other column may be a quality flag, which must not split a series.
        int[] others = [.. Filled().Except(roles)];
        int[] tags = Array.FindAll(others, column =>
            StampNames.IsUnit(names[column])
                || names[column].Equals(options.UnitColumn, StringComparison.OrdinalIgnoreCase));
        NoteLeftOut([.. others.Except(tags)]);
        return new(time, value, field, tags);
    }

    /// <summary>An export keeps its meaning when a spreadsheet's user has tidied its names.</summary>
    private static string Plain(string name) => name.Trim().Replace(' ', '_').ToLowerInvariant();

    private static ReadingColumns? OfKnown(TableSource source)
    {
        List<string> names = [.. source.Columns.Select(column => Plain(column.Name))];
        int First(params string[] wanted) => wanted.Select(name => names.IndexOf(name)).FirstOrDefault(i => i >= 0, -1);

        int[] tags = [.. Enumerable.Range(0, names.Count).Where(column => !InfluxOwn.Contains(names[column]))];
        int field = First("_field", "_measurement");
        ReadingColumns found = names.Contains("_value")
            ? new(First("_time"), First("_value"), field, [.. tags.Except([field])])
            : new(First(HomeAssistantTimes), First("state"), First("entity_id"), []);
        return found is { Time: >= 0, Value: >= 0, Field: >= 0 } ? found : null;
    }

    /// <summary>The time, the field and the value, if one column alone holds numbers.</summary>
    private static int[] Guess(TableSource source, ColumnProfile[] profiles)
    {
        ILookup<ColumnKind, int> ofKind = Enumerable.Range(0, profiles.Length)
            .Where(column => profiles[column].Filled > 0)
            .ToLookup(
                column => KindDetector.Detect(source.Columns[column].Name, profiles[column], false, BadCells.Gap));
        IEnumerable<int> fields = ofKind[ColumnKind.Text].Concat(ofKind[ColumnKind.Id])
            .OrderByDescending(column => StampNames.Words(source.Columns[column].Name).Exists(FieldWords.Contains))
            .ThenBy(column => StampNames.IsUnit(source.Columns[column].Name));
        return ofKind[ColumnKind.Feature].ToArray() is [var value]
            ? [.. ofKind[ColumnKind.Date].Take(1), .. fields.Take(1), value]
            : [];
    }
}
