using GrassFusion.Shared.Numbers;

namespace GrassFusion.Cli.Formats.Tables;

/// <summary>Where a table's rows have their time and their unit. The columns are carried through as well.</summary>
internal sealed record StampLayout(TimeColumns? Time = null, Column? Unit = null)
{
    public StampColumns Names => new(Time?.Names, Unit?.Name);

    public static ulong ReadUnit(TableChunk chunk, int row, Column column) =>
        Stamp.KeyOf(chunk.Bytes(chunk.Cells(row)[column.Source], stackalloc byte[NumberText.Room]));

    public Stamp Read(TableChunk chunk, int row) =>
        new(Unit is null ? Stamp.NoUnit : ReadUnit(chunk, row, Unit), Time?.Read(chunk, row) ?? double.NaN);
}
