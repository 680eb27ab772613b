using GrassFusion.Cli.Formats.Tables;

namespace GrassFusion.Cli.Formats.Reshaping;

/// <summary>
/// The content of a whole table's cells, kept in memory because its rows come in another order than its records.
/// </summary>
internal sealed class HeldCells(string flag)
{
    private long _count;
    private long _otherBytes;

    /// <summary>Owns the bytes of the held cells.</summary>
    public TableChunk Owner { get; } = new();

    public Cell Hold(TableChunk from, Cell cell)
    {
        Count(otherBytes: 0);
        return Owner.Store(from, cell);
    }

    /// <summary>Counts a cell against the limits, with the bytes of it that the caller keeps itself.</summary>
    public void Count(int otherBytes)
    {
        _otherBytes += otherBytes;
        if (++_count > TableLimits.MostHeldCells || Owner.Text.Length + _otherBytes > TableLimits.MostHeldBytes)
        {
            throw new TableException(
                $"{flag} holds the table in memory, and the limit is {TableLimits.MostHeldCells:N0} cells "
                + $"or {TableLimits.MostHeldBytes / 1e9} GB");
        }
    }
}
