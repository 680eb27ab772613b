using GrassFusion.Cli.Tests.Support;
using GrassFusion.Testing;

namespace GrassFusion.Cli.Tests.Manual;

/// <summary>Runs the commands that open the guides, and checks what their text promises.</summary>
public sealed class GuideTests : IDisposable
{
    private readonly Tool _tool = Tool.WithSample();

    [Fact]
    public async Task FillingKeepsObservedValuesAndGivesEachFillADeviation()
    {
        await _tool.SucceedInShellAsync(Checkout.PageCode("docs/filling.md", "Filling gaps", "sh"));

        var (given, filled) = (Csv.Parse(File.ReadAllText(Tool.Sample)), Csv.Parse(_tool.Read("filled.csv")));
        var cells = given.Numbers("flow").Zip(filled.Numbers("flow"), filled.Numbers("flow_sd"))
            .ToLookup(cell => double.IsNaN(cell.First));
        Assert.Equal(2, cells.Count);
        Assert.All(cells[false], cell => Assert.Equal((cell.First, 0), (cell.Second, cell.Third)));
        Assert.All(cells[true], cell => Assert.True(double.IsFinite(cell.Second) && cell.Third > 0));
    }

    [Fact]
    public async Task TheSavedModelHasTheSamplesFourRegimes()
    {
        var outcome = await _tool.SucceedInShellAsync(Checkout.PageCode("docs/regimes.md", "Finding regimes", "sh"));

        Assert.Matches(@"Clusters\W+4\b", outcome.Output);
        Assert.Equal(4, Csv.Parse(_tool.Read("results.csv"))["cluster"].Where(id => id != "").Distinct().Count());
    }

    public void Dispose() => _tool.Dispose();
}
