using GrassFusion.Shared.Numbers;
using GrassFusion.Shared.Times;

namespace GrassFusion.Cli.Formats.Tables;

/// <summary>The columns that together give a record's time.</summary>
/// <param name="Parts">Each column, and what it adds.</param>
/// <param name="Style">How to read a <see cref="TimePart.Stamp"/>.</param>
internal sealed record TimeColumns(TimeColumns.Part[] Parts, TimeStyle Style = default)
{
    // Months without a year are those of a leap year, so that each of their days exists.
    private const int UnknownYear = 1972;

    /// <summary>As <c>--time-column</c> takes them.</summary>
    public string Names => string.Join(',', Array.ConvertAll(Parts, part => part.Column.Name));

    public static ParsedTime? ReadStamp(TableChunk chunk, Cell cell, TimeStyle style) =>
        cell.IsBinary ? TimeText.OfNumber(chunk.Number(cell), style) : TimeText.Parse(chunk.Bytes(cell), style);

    /// <summary>Alone in its column, 10.05.00 is a time of day and no date.</summary>
    public static double? ReadClock(TableChunk chunk, Cell cell) =>
        cell.IsBinary ? null : TimeText.ParseClock(chunk.Bytes(cell));

    /// <summary>A whole number or a month's name as a number, or null.</summary>
    public static long? ReadWhole(TableChunk chunk, Cell cell)
    {
        double number = ReadNumber(chunk, cell) ?? (TimeTokens.MonthOf(chunk.Bytes(cell)) is > 0 and var m ? m : -1);
        return double.IsInteger(number) && number is >= 0 and <= int.MaxValue ? (long)number : null;
    }

    /// <summary>In seconds. A time that cannot be read is NaN, and costs no row.</summary>
    public double Read(TableChunk chunk, int row)
    {
        double? seconds = 0;
        long? year = UnknownYear, month = 1;
        bool hasCalendar = false;
        foreach (var (column, part) in Parts)
        {
            Cell cell = chunk.Cells(row)[column.Source];
            hasCalendar |= part is TimePart.Year or TimePart.Month;
            year = part == TimePart.Year ? ReadWhole(chunk, cell) : year;
            month = part == TimePart.Month ? ReadWhole(chunk, cell) : month;
            seconds += part switch
            {
                TimePart.Stamp => ReadStamp(chunk, cell, Style)?.Seconds,
                TimePart.Clock => ReadClock(chunk, cell),
                TimePart.Day or TimePart.DayOfYear => Calendar.SecondsInDay * (ReadNumber(chunk, cell) - 1),
                TimePart.Hour => 3600 * ReadNumber(chunk, cell),
                TimePart.Minute => 60 * ReadNumber(chunk, cell),
                TimePart.Second => ReadNumber(chunk, cell),
                TimePart.HourMinute => ReadWhole(chunk, cell) is { } digits ? Calendar.PackedClock(100 * digits) : null,
                TimePart.HourMinuteSecond => ReadWhole(chunk, cell) is { } all ? Calendar.PackedClock(all) : null,
                _ => 0,
            };
        }

        seconds += !hasCalendar ? 0 : year is null ? null : Calendar.Day(Calendar.FullYear(year.Value), month ?? 0, 1);
        return seconds is { } time && double.IsFinite(time) ? time : double.NaN;
    }

    private static double? ReadNumber(TableChunk chunk, Cell cell) =>
        cell.IsBinary ? chunk.Number(cell)
        : cell.IsEmpty ? null
        : PlainNumber.TryParse(chunk.Bytes(cell), out double number)
            || SpelledNumber.TryParseEither(chunk.Bytes(cell), DecimalMark.Point, out number) ? number
        : null;

    internal sealed record Part(Column Column, TimePart Kind);
}
