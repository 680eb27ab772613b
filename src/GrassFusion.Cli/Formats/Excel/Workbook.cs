using System.Globalization;
using System.IO.Compression;
using System.Text;
using ExcelDataReader;
using GrassFusion.Cli.Formats.Delimited;
using GrassFusion.Cli.Formats.Tables;
using GrassFusion.Shared.Numbers;
using GrassFusion.Shared.Text;

namespace GrassFusion.Cli.Formats.Excel;

/// <summary>
/// Turns one sheet of an .xlsx workbook into delimited text with a line for each row. Its title, header and totals are
/// then found as in any other table.
/// </summary>
/// <remarks>
/// Without <c>--sheet</c>, it takes the first visible sheet that has a tenth of the largest one's cells. Dates and
/// times are written in ISO form.
/// </remarks>
internal sealed class Workbook(TableOptions options)
{
    private const char Delimiter = ',';

    // A first sheet this many times smaller than another is a cover or a legend.
    private const int CoverRatio = 10;

    // The library reads a time of day, and a duration, as a time on the first days of Excel's calendar.
    private static readonly DateTime DayZero = new(1899, 12, 31), FirstRealDay = new(1900, 3, 1);

    private bool _hasTextWithComma;

    public static bool IsWorkbook(ZipArchive archive) => archive.GetEntry("xl/workbook.xml") is not null;

    public static TableSource Open(Stream file, ZipArchive archive, TableOptions options, Notes notes)
    {
        if (archive.Entries.Any(entry => entry.Length > TableLimits.MostSharedText
            && !entry.FullName.StartsWith("xl/worksheets/", StringComparison.Ordinal)))
        {
            throw new TableException($"the workbook has more than {TableLimits.MostSharedText >> 20} MiB of "
                + "shared text or styles, which is the limit; save the sheet as CSV");
        }

        FileStream text = ScratchFile.Create();
        try
        {
            new Workbook(options).Convert(file, text, notes);
            text.Position = 0;
            var window = new TextWindow(text, isLive: false);
            return DelimitedSource.Open(window, options with { Delimiter = Delimiter }, notes).Owning(text);
        }
        catch
        {
            text.Dispose();
            throw;
        }
    }

    /// <summary>The library has no one exception for a damaged file.</summary>
    private static T Guarded<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is not TableException)
        {
            throw new TableException($"the workbook is damaged ({UserText.Quote(error.Message)})", error);
        }
    }

    private static List<Sheet> SheetsOf(IExcelDataReader reader)
    {
        var sheets = new List<Sheet>();
        for (bool isSheet = reader.ResultsCount > 0; isSheet; isSheet = reader.NextResult())
        {
            long cells = (long)reader.RowCount * reader.FieldCount;
            sheets.Add(new(sheets.Count, reader.Name ?? "", cells, reader.VisibleState is null or "visible"));
        }

        return sheets;
    }

    private void Convert(Stream file, Stream text, Notes notes)
    {
        // The library asks for Windows-1252 whatever the file.
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        file.Position = 0;
        using IExcelDataReader reader =
            Guarded(() => ExcelReaderFactory.CreateOpenXmlReader(file, new() { LeaveOpen = true }));
        Sheet sheet = Choose(Guarded(() => SheetsOf(reader)), notes);
        if (sheet.Cells > TableLimits.MostSheetCells)
        {
            throw new TableException($"sheet {UserText.Quote(sheet.Name)} spans more than "
                + $"{TableLimits.MostSheetCells:N0} cells, which is the limit; save it as CSV");
        }

        reader.Reset();
        for (int place = 0; place < sheet.Place; place++)
        {
            reader.NextResult();
        }

        for (var (line, written) = (new ByteBuffer(), 0L); Guarded(reader.Read); line.Length = 0)
        {
            for (int column = 0; column < reader.FieldCount && line.Length <= TableLimits.LongestLine; column++)
            {
                line.Append(column == 0 ? [] : [(byte)Delimiter]);
                QuotedText.Write(Encoding.UTF8.GetBytes(TextOf(reader.GetValue(column))), (byte)Delimiter, line);
            }

            // Each cell may repeat one long shared text.
            line.Append((byte)'\n');
            if ((written += line.Length) > TableLimits.MostHeldBytes)
            {
                throw new TableException($"sheet {UserText.Quote(sheet.Name)} has more than "
                    + $"{TableLimits.MostHeldBytes / 1e9} GB of text, which is the limit");
            }

            text.Write(line.Written);
        }
    }

    private Sheet Choose(List<Sheet> sheets, Notes notes)
    {
        if (options.Sheet is { } wanted)
        {
            return sheets.Find(sheet => sheet.Name.Trim().Equals(wanted.Trim(), StringComparison.OrdinalIgnoreCase))
                ?? sheets.Find(sheet => wanted == $"{sheet.Place + 1}")
                ?? throw new TableException($"--sheet: there is no sheet {UserText.Quote(wanted)}; the sheets are "
                    + UserText.List(sheets.ConvertAll(sheet => sheet.Name)));
        }

        List<Sheet> filled = sheets.FindAll(sheet => sheet is { Cells: > 0, IsVisible: true });
        Sheet chosen = filled.Find(sheet => CoverRatio * sheet.Cells >= filled.Max(other => other.Cells))
            ?? throw TableException.Empty("the workbook has no visible sheet with cells (see --sheet)");
        if (filled.Count > 1)
        {
            string others = UserText.List([.. filled.Where(sheet => sheet != chosen).Select(sheet => sheet.Name)]);
            notes.Add($"sheet {UserText.Quote(chosen.Name)} is read, and not {others} (see --sheet)");
        }

        return chosen;
    }

    private string TextOf(object? value)
    {
        switch (value)
        {
            case double number:
                // Beside text such as 2,5 the number 1.234 must not pass for a thousand and more.
                string digits = number.ToString(CultureInfo.InvariantCulture);
                digits += _hasTextWithComma && digits is [.., '.', _, _, _] ? "0" : "";
                return options.Decimal == DecimalMark.Comma ? digits.Replace('.', ',') : digits;
            case DateTime time when time < FirstRealDay:
                return Clock(time - DayZero);
            case DateTime time:
                return IsoDate.Format(time);
            case TimeSpan duration:
                return Clock(duration);
            case bool truth:
                return truth ? "true" : "false";
            default:
                string text = System.Convert.ToString(value, CultureInfo.InvariantCulture) ?? "";
                _hasTextWithComma |= text.Contains(',') && SpelledNumber.IsNumber(Encoding.UTF8.GetBytes(text));

                // A line of the text stays a row of the sheet, for messages and for --skip-lines.
                return text.ReplaceLineEndings(" ");
        }
    }

    private static string Clock(TimeSpan time) =>
        $"{(long)time.TotalHours:00}:{time.Minutes:00}:{time.Seconds + (time.Milliseconds / 1000m):00.###}";

    private sealed record Sheet(int Place, string Name, long Cells, bool IsVisible);
}
