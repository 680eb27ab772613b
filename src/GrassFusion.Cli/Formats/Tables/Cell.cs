namespace GrassFusion.Cli.Formats.Tables;

/// <summary>
/// Where a cell lies in its chunk's bytes: trimmed, unquoted UTF-8, or a double from a binary format. The default is
/// empty.
/// </summary>
internal readonly record struct Cell(int Start, int Length)
{
    private const int BinaryMark = -1;

    public bool IsEmpty => Length == 0;

    public bool IsBinary => Length == BinaryMark;

    public static Cell Binary(int start) => new(start, BinaryMark);
}
