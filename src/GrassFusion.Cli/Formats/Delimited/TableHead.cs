namespace GrassFusion.Cli.Formats.Delimited;

/// <summary>What the top of a delimited file says of the rest.</summary>
/// <param name="Names">One for each column, empty where it has none.</param>
/// <param name="HasHeader">Whether the names come from the file.</param>
/// <param name="FirstLine">The first line below the header.</param>
/// <param name="FewestCells">
/// A row with fewer cells is cut short. One with more only leaves out empty cells at its end.
/// </param>
internal sealed record TableHead(string[] Names, bool HasHeader, long FirstLine, int FewestCells)
{
    /// <summary>The rows above the names.</summary>
    public IReadOnlyList<SampleRow> Titles { get; init; } = [];

    /// <summary>How many rows below the names give units.</summary>
    public int UnitRows { get; init; }
}
