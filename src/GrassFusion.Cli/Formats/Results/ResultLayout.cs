using GrassFusion.Cli.Formats.Tables;
using GrassFusion.Shared.Text;

namespace GrassFusion.Cli.Formats.Results;

/// <summary>
/// The columns of an output table: the result fields, the input's columns under names that differ from theirs, then
/// deviations and expected values.
/// </summary>
internal sealed class ResultLayout
{
    private const string DeviationSuffix = "_sd", ExpectedSuffix = "_expected";

    private static readonly string[] AnswerFields =
    [
        ResultFields.Cluster, ResultFields.Status, ResultFields.Confidence, ResultFields.OutlierScore,
        ResultFields.ModelVersion,
    ];

    private static readonly string[] NestingFields =
        [ResultFields.Revision, ResultFields.Values, ResultFields.Deviations, ResultFields.Reason];

    private readonly HashSet<string> _taken;

    /// <param name="table">The input's layout.</param>
    /// <param name="shape">The result fields.</param>
    /// <param name="uncertainty">Whether there are deviations.</param>
    /// <param name="nestsValues">
    /// Whether the format keeps features under <c>values</c>, where they collide with nothing.
    /// </param>
    public ResultLayout(TableLayout table, ResultShape shape, bool uncertainty, bool nestsValues)
    {
        (Table, Shape) = (table, shape);
        Fields = FieldsOf(shape);

        // SQL engines and spreadsheets ignore the case of names.
        var reserved = new HashSet<string>(
            nestsValues ? [.. Fields, .. NestingFields] : Fields, StringComparer.OrdinalIgnoreCase);
        reserved.UnionWith(nestsValues && shape == ResultShape.Explained ? [ResultFields.Expected] : []);
        _taken = new HashSet<string>(reserved, StringComparer.OrdinalIgnoreCase);
        _taken.UnionWith(table.Columns.Select(column => column.Name));
        var (columns, names) = (new List<Column>(), new HashSet<string>());
        foreach (Column column in table.Columns)
        {
            if (ReferenceEquals(column, table.Id)
                && column.Name.Equals(ResultFields.Id, StringComparison.OrdinalIgnoreCase))
            {
                continue;
            }

            bool collides = !(nestsValues && column.Kind == ColumnKind.Feature)
                && (reserved.Contains(column.Name) || !names.Add(column.Name));
            columns.Add(collides ? column with { Name = Free(ResultFields.CollisionPrefix + column.Name) } : column);
            if (collides)
            {
                Renamed.Add($"{UserText.Quote(column.Name)} as {UserText.Quote(columns[^1].Name)}");
            }
        }

        Columns = [.. columns];
        Features = [.. columns.FindAll(column => column.Kind == ColumnKind.Feature)];
        Carried = [.. columns.FindAll(column => column.Kind != ColumnKind.Feature)];
        DeviationNames = uncertainty
            ? Array.ConvertAll(Features, column => Free(column.Name + DeviationSuffix, DeviationSuffix))
            : [];
        ExpectedNames = shape == ResultShape.Explained
            ? Array.ConvertAll(Features, column => Free(column.Name + ExpectedSuffix, ExpectedSuffix))
            : [];
    }

    public TableLayout Table { get; }

    public ResultShape Shape { get; }

    public string[] Fields { get; }

    /// <summary>The input's columns in its order, under their names in the output.</summary>
    public Column[] Columns { get; }

    public Column[] Features { get; }

    public Column[] Carried { get; }

    /// <summary>One for each of <see cref="Features"/>, or none.</summary>
    public string[] DeviationNames { get; }

    /// <inheritdoc cref="DeviationNames"/>
    public string[] ExpectedNames { get; }

    /// <summary>Says of each column that had to change its name what it became.</summary>
    public List<string> Renamed { get; } = [];

    public static string[] FieldsOf(ResultShape shape) => shape switch
    {
        ResultShape.Records => [ResultFields.Id],
        ResultShape.Results => [ResultFields.Id, .. AnswerFields],
        ResultShape.Explained => [ResultFields.Id, .. AnswerFields, ResultFields.Suspects],
        _ => [ResultFields.Id, .. AnswerFields, ResultFields.Revision],
    };

    /// <summary>A row's suspects as one cell.</summary>
    public string SuspectsOf(TableBatch batch, int row) =>
        string.Join(';', batch.Records.Placements[row].Suspects.Names(Table.Features));

    /// <summary>
    /// Takes a name that no other column has, adding the suffix, or else the prefix, as often as needed.
    /// </summary>
    private string Free(string name, string? suffix = null)
    {
        while (!_taken.Add(name))
        {
            name = suffix is null ? ResultFields.CollisionPrefix + name : name + suffix;
        }

        return name;
    }
}
