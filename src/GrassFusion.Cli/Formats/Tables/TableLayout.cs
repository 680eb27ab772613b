namespace GrassFusion.Cli.Formats.Tables;

/// <summary>A table's columns, in the input's order.</summary>
/// <param name="Columns">The features and the carried columns.</param>
/// <param name="Features">The features' names, in the order of a record's values.</param>
/// <param name="Id">The column that names each record, if there is one.</param>
internal sealed record TableLayout(IReadOnlyList<Column> Columns, IReadOnlyList<string> Features, Column? Id)
{
    public Column? Label { get; } = Columns.FirstOrDefault(column => column.Kind == ColumnKind.Label);

    public StampLayout Stamps { get; init; } = new();

    /// <summary>
    /// The layout of records that come from no file: the given carried cells, then features without cells.
    /// </summary>
    public static TableLayout Of(IReadOnlyList<string> features, params IReadOnlyList<Column> carried) => new(
        [.. carried, .. features.Select((name, feature) => new Column(name, ColumnKind.Feature, Column.None, feature))],
        features,
        carried.FirstOrDefault(column => column.Kind == ColumnKind.Id));
}
