namespace GrassFusion.Cli.Formats.Tables;

/// <summary>What a feature's cell costs if it is neither a number nor a gap.</summary>
internal enum BadCells
{
    /// <summary>Its row.</summary>
    Reject,

    /// <summary>Only itself.</summary>
    Gap,
}
