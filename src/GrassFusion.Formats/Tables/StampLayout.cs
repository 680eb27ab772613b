using GrassFusion.Assignment;
using GrassFusion.Formats.Numbers;
using GrassFusion.Formats.Times;
using GrassFusion.Streaming.Units;
using GrassFusion.Temporal;

namespace GrassFusion.Formats.Tables;

/// <summary>Where a table's rows have their time and their unit. The columns are carried through as well.</summary>
/// <param name="Time">The time, or its date.</param>
/// <param name="Clock">The time of day, where that has a column of its own.</param>
/// <param name="Style">How to read them.</param>
/// <param name="Unit">The unit.</param>
internal sealed record StampLayout(Column? Time = null, Column? Clock = null, TimeStyle Style = default, Column? Unit = null)
{
    public StampColumns Names => new(Clock is null ? Time?.Name : $"{Time!.Name},{Clock.Name}", Unit?.Name);

    public static ParsedTime? ReadTime(TableChunk chunk, int row, Column column, TimeStyle style) =>
        chunk.Cells(row)[column.Source] is var cell && cell.IsBinary
            ? TimeText.OfNumber(chunk.Number(cell), style)
            : TimeText.Parse(chunk.Bytes(cell), style);

    public static ulong ReadUnit(TableChunk chunk, int row, Column column) =>
        UnitKey.Of(chunk.Bytes(chunk.Cells(row)[column.Source], stackalloc byte[NumberText.Room]));

    /// <summary>A time that cannot be read is NaN, and costs no row.</summary>
    public Stamp Read(TableChunk chunk, int row)
    {
        double? time = Time is null ? null : ReadTime(chunk, row, Time, Style)?.Seconds;
        time += Clock is null ? 0 : ReadClock(chunk, row, Clock);
        return new Stamp(Unit is null ? UnitKey.None : ReadUnit(chunk, row, Unit), time ?? double.NaN);
    }

    /// <summary>Alone in its column, 10.05.00 is a time of day and no date.</summary>
    public static double? ReadClock(TableChunk chunk, int row, Column column) =>
        chunk.Cells(row)[column.Source] is { IsBinary: false } cell ? TimeText.ParseClock(chunk.Bytes(cell)) : null;
}
