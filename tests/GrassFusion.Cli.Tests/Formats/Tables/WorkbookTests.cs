using System.Text;
using GrassFusion.Cli.Formats.Tables;

namespace GrassFusion.Cli.Tests.Formats.Tables;

/// <summary>
/// A workbook that XlsxWriter wrote: a cover, a log with a title and a total, a small sheet and a hidden one.
/// </summary>
public sealed class WorkbookTests
{
    private static readonly byte[] Log = Table.Fixture("log.xlsx");

    [Fact]
    public void TheFirstSheetWithATableIsReadWithItsDatesAndNumbers()
    {
        Table table = Table.Read(Log);

        Assert.Equal("flow rate load: 1.234 0.4 | _ 0.5 | 2.5 0.25 | 1234.567 _ | 1238.301 _", table.Shown);
        Assert.Equal(["00:30:00", "06:30:00", "12:30:00", "18:30:00", ""], table.Carried("time"));
        Assert.Equal(DateTime.UnixEpoch.AddSeconds(table.Times[1]), new DateTime(2025, 3, 1, 6, 30, 0));
        Assert.Equal(["a, \"b\"", "", "Köln", "", ""], table.Carried("note"));
        Assert.Equal(["9: 'Total' marks a row of totals"], table.Rejections);
        Assert.Contains("sheet 'Log' is read, and not 'About', 'Other' (see --sheet)", table.Notes);
    }

    [Fact]
    public void ASheetIsChosenByNameOrNumberAlsoFromAPipeOrAnArchive()
    {
        Assert.Equal("p: 1.5 | 2", Table.Read(new Pipe(Log, 61), new() { Sheet = "other" }).Shown);
        Assert.Equal(
            ["true", "false"], Table.Read(Archive.Of([("log.xlsx", Log)]), new() { Sheet = "3" }).Carried("q"));
    }

    [Fact]
    public void AnAbsentSheetIsRefused()
    {
        Assert.Equal(
            "--sheet: there is no sheet 'x'; the sheets are 'About', 'Log', 'Other', 'Hidden'",
            Table.Refusal(Log, new() { Sheet = "x" }));
        Assert.Contains("--sheet is for .xlsx", Table.Refusal("a\n1\n", new() { Sheet = "x" }));
    }

    [Fact]
    public void OneFarCellDoesNotCostBillionsOfEmptyOnes()
    {
        byte[] Far(byte[] xml) => Encoding.UTF8.GetBytes(Encoding.UTF8.GetString(xml)
            .Replace("r=\"500\"", "r=\"1048576\"").Replace("Z500", "XFD1048576"));
        byte[] file = Archive.Of(Archive.Entries(Log).Select(entry => (entry.Name, Far(entry.Bytes))));

        Assert.Contains("spans more than 200,000,000 cells", Table.Refusal(file, new() { Sheet = "Hidden" }));
    }
}
