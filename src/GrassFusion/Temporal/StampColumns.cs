namespace GrassFusion.Feeds;

/// <summary>
/// Where the records that a model learnt from had their time and their unit, so that later ones need no flag.
/// </summary>
/// <param name="Time">A column's name, two with a comma between them, or null.</param>
/// <param name="Unit">A column's name, or null.</param>
public readonly record struct StampColumns(string? Time, string? Unit);
