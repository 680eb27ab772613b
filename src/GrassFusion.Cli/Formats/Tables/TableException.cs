namespace GrassFusion.Cli.Formats.Tables;

/// <summary>
/// Input that cannot be read as a table. The message is for the user, and names the cause and the place.
/// </summary>
internal sealed class TableException(string message, Exception? inner = null) : Exception(message, inner)
{
    /// <summary>Whether the input only has nothing in it, which one of several files may.</summary>
    public bool IsEmpty { get; private init; }

    public static TableException Empty(string message) => new(message) { IsEmpty = true };

    public static TableException OfDamagedGzip(Exception error) => new("the gzip data is damaged or cut short", error);
}
