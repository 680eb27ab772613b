namespace GrassFusion.Cli.Formats.Tables;

/// <summary>What a column holds. All but features are carried through to the results.</summary>
internal enum ColumnKind
{
    Feature,
    Id,
    Label,
    Text,
    Date,
    Ignored,
}
