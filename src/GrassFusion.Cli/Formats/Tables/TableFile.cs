namespace GrassFusion.Cli.Formats.Tables;

/// <summary>One of several files that together make a table.</summary>
/// <param name="Name">Its path within its folder or archive, else as the user gave it.</param>
/// <param name="Bytes">Its size.</param>
/// <param name="Open">Gives its content from the start, as often as asked.</param>
/// <param name="IsFound">
/// Whether it only lay in a folder or an archive, and so may be something else than a table.
/// </param>
internal sealed record TableFile(string Name, long Bytes, Func<Stream> Open, bool IsFound);
