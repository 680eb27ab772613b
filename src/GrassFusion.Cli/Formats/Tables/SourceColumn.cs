namespace GrassFusion.Cli.Formats.Tables;

/// <summary>A column as its file gives it.</summary>
/// <param name="Name">Its name, which may be empty or repeated.</param>
/// <param name="Kind">Its kind, where the format says so.</param>
/// <param name="IsRecordId">Whether the format makes it the records' id.</param>
internal sealed record SourceColumn(string Name, ColumnKind? Kind = null, bool IsRecordId = false);
