namespace GrassFusion.Cli.Formats.Tables;

/// <summary>
/// One format's rows of cells. Reading is cheap and in order; splitting is the costly part, and runs on any thread.
/// </summary>
internal abstract class TableSource : IDisposable
{
    // About half a megabyte for each array that holds a chunk's values, so that a chunk stays in the processor's cache.
    private const int CellsInChunk = 1 << 16;

    // A narrow table still needs enough chunks to keep several threads busy.
    private const int MostRowsInChunk = 4096;

    private readonly List<Stream> _files = [];

    public IReadOnlyList<SourceColumn> Columns { get; protected set; } = [];

    /// <summary>Whether the input names its columns.</summary>
    public bool HasNames { get; protected set; } = true;

    /// <summary>The delimiter of delimited text, which hints at its decimal mark.</summary>
    public char? Delimiter { get; protected set; }

    /// <summary>In a table that was in long form, the column that all values came from.</summary>
    public string? ValueColumn { get; protected set; }

    /// <summary>The rows that make a chunk of a good size.</summary>
    public int ChunkRows => Math.Clamp(CellsInChunk / Math.Max(1, Columns.Count), 1, MostRowsInChunk);

    /// <summary>Whether the input is known to have ended.</summary>
    public abstract bool IsAtEnd { get; }

    /// <summary>The share of the rows that was read, where the format knows it.</summary>
    public virtual double? Progress => null;

    /// <summary>
    /// Replaces the chunk's rows with the next ones. Waits only for the first of them. False at the end.
    /// </summary>
    public abstract bool Read(TableChunk chunk, int mostRows);

    /// <summary>Cuts the rows into cells, and drops those that are no records.</summary>
    public void Split(TableChunk chunk)
    {
        if (!chunk.IsSplit)
        {
            SplitRows(chunk);
            chunk.IsSplit = true;
        }
    }

    /// <summary>Takes over a file that the source reads, and closes it when the source goes.</summary>
    public TableSource Owning(Stream file)
    {
        _files.Add(file);
        return this;
    }

    public virtual void Dispose() => _files.ForEach(file => file.Dispose());

    protected static void CheckWidth(long columns)
    {
        if (columns > TableLimits.MostColumns)
        {
            throw new TableException(
                $"the table has more than {TableLimits.MostColumns:N0} columns, which is the limit");
        }
    }

    /// <summary>Nothing to do for formats whose cells are set as they are read.</summary>
    protected virtual void SplitRows(TableChunk chunk)
    {
    }
}
