using System.Net;
using System.Text.Json;
using System.Text.RegularExpressions;
using GrassFusion.Cli.Tests.Support;
using GrassFusion.Testing;
using Microsoft.Playwright;

namespace GrassFusion.Cli.Tests.Report;

public sealed class BrowserTests(Browser browser) : IClassFixture<Browser>, IDisposable
{
    private readonly Tool _tool = new();

    [BrowserFact]
    public async Task ThePageDrawsEveryPlotOfflineInLightAndDark()
    {
        File.Copy(Tool.Sample, _tool.PathOf("in.csv"));
        await using Tab tab = await ReportAsync("replay in.csv --label-column label --hide 0.1 --summary summary.json");
        IPage page = tab.Page;

        int[] ranks = [.. _tool.ReadJson("summary.json").GetProperty("clusters").EnumerateArray()
            .Where(cluster => cluster.GetProperty("live").GetBoolean()).Select(cluster => cluster.GetProperty("rank").GetInt32())];
        Assert.Equal([2, 2, 3, 3], ranks.Order());
        Assert.StartsWith("4 clusters of rank 2 to 3.", await page.InnerTextAsync("#clusters .answer"));
        Assert.Matches(@"(?s)^Cluster \d+ appeared at record [34],\d+ \(about 2025-03-0.*Outliers spiked to \S+ near record 3,[45]\d\d", await page.InnerTextAsync("#timeline .answer"));
        Assert.Equal(16, await page.Locator("#error-table tbody tr").CountAsync());
        foreach (var (plot, mark, least) in new[]
        {
            ("share of the records", "rect", 200), ("turn since", "path[d]", 4), ("share of outliers", "rect", 90), ("Poincaré", "path[d]", 100),
            ("Angles between", "rect", 12), ("share of gaps", "rect", 1000), ("Hidden against filled", "circle", 1000), ("misfit of each", "rect", 50),
        })
        {
            Assert.True(await page.Locator($"svg[aria-label*='{plot}'] {mark}").CountAsync() >= least, $"The plot '{plot}' is not drawn.");
        }

        string fused = await page.InnerHTMLAsync(".proxies");
        await page.FillAsync("#step", "0");
        Assert.NotEqual(fused, await page.InnerHTMLAsync(".proxies"));

        await page.HoverAsync("svg[aria-label*='share of gaps']");
        await page.Locator("#gaps [aria-label=tip]", new() { HasText = "% missing" }).WaitForAsync();

        Assert.True(await BrightnessAsync(page, "backgroundColor") > 200 && await BrightnessAsync(page, "color") < 60);
        await page.EmulateMediaAsync(new() { ColorScheme = ColorScheme.Dark });
        Assert.True(await BrightnessAsync(page, "backgroundColor") < 60 && await BrightnessAsync(page, "color") > 200);

        await page.SetViewportSizeAsync(400, 800);
        await page.WaitForFunctionAsync("() => document.documentElement.scrollWidth <= 400");
        await AssertSoundAsync(tab);
    }

    [BrowserFact]
    public async Task UsersTextStaysText()
    {
        string[] names = ["<script>", "</script><script>document.title='broken'</script>", "<img src=x onerror=alert(1)>", "<!--", "${names}&amp;"];
        double[][] records = new SyntheticStream(seed: 2, features: 12).Take(200, subspaces: 2);
        _tool.Write(OperatingSystem.IsWindows() ? "&amp;.csv" : "<b>.csv", [
            string.Join(",", ["name", .. names, .. Enumerable.Range(0, 7).Select(feature => $"f{feature}")]),
            .. records.Select((record, row) => $"<svg onload=alert({row})>,{string.Join(",", record.Select(Csv.Cell))}")]);

        await using Tab tab = await ReportAsync($"fit {_tool.Files[0]} --id-column name --hide 0.1");

        string[] shown = await tab.Page.EvalOnSelectorAllAsync<string[]>("#error-table td:first-child span", "spans => spans.map(span => span.title)");
        Assert.Subset(shown.ToHashSet(), names.ToHashSet());
        Assert.Contains("<script>", await tab.Page.Locator("#gaps svg text").AllTextContentsAsync());
        Assert.StartsWith("<svg onload=alert(", await tab.Page.InnerTextAsync("#strange-table tbody td"));
        Assert.Equal($"{_tool.Files[0]} · GrassFusion report", await tab.Page.TitleAsync());
        Assert.Equal(2, await tab.Page.Locator("script, img, [onload], h1 *").CountAsync());
        await AssertSoundAsync(tab);
    }

    [BrowserFact]
    public async Task OddTablesGiveASoundPage()
    {
        var random = new Random(1);
        string Table(int rows, int columns, Func<double> value) => Csv.Of([.. Enumerable.Range(0, rows).Select(_ => Enumerable.Range(0, columns).Select(_ => value()).ToArray())]);
        string[] tables =
        [
            Table(1, 3, random.NextDouble),
            Table(50, 1, random.NextDouble),
            Table(50, 2, () => 1e12 + random.NextDouble()),
            Table(50, 4, () => 7),
            "a,b,c,d\n" + string.Concat(Enumerable.Repeat("1,2,3,4\n4,1,1,2\n,,,\n", 30)),
            Table(12, 300, () => 1e-9 * random.NextDouble()),
            Table(60, 3, () => random.Next(3) == 0 ? random.NextDouble() : double.NaN) + "1,2,3,4,5\n",
        ];
        const string Replay = "replay in.csv --hide 0.2";
        _tool.Write("in.csv", tables[0]);
        await using Tab tab = await ReportAsync(Replay);
        await AssertSoundAsync(tab);

        // A new tab for each table would cost more than its run.
        foreach (string table in tables.Skip(1))
        {
            _tool.Write("in.csv", table);
            await WriteReportAsync(Replay);
            await tab.Page.ReloadAsync();
            Assert.Equal($"{table.Count('\n') - 1}", await tab.Page.Locator(".tile b").First.InnerTextAsync());
            await AssertSoundAsync(tab);
        }
    }

    [BrowserFact]
    public async Task TheLivePageNeedsTheTokenAndFollowsTheStream()
    {
        _tool.Environment["GrassFusion__Http__Token"] = "open-sesame";
        _tool.Environment["GrassFusion__WarmUpRecords"] = "300";
        using Service service = await Service.StartAsync(_tool, "serve --clusters 2");
        Assert.Equal(HttpStatusCode.Unauthorized, (await service.Client.GetAsync("/")).StatusCode);

        await using Tab tab = await browser.OpenAsync(service.Client.BaseAddress, new() { HttpCredentials = new() { Username = "reader", Password = "open-sesame" } });
        Assert.StartsWith("None yet.", await tab.Page.InnerTextAsync("#clusters .answer"));

        service.Client.DefaultRequestHeaders.Authorization = new("Bearer", "open-sesame");
        await service.PostAsync(JsonSerializer.Serialize(
            new SyntheticStream(seed: 3).Take(400, subspaces: 2).Select(record => new { values = record.Select(value => double.IsNaN(value) ? (double?)null : value) })));

        await tab.Page.Locator(".tile", new() { HasText = "400records" }).WaitForAsync();
        Assert.StartsWith("2 clusters", await tab.Page.InnerTextAsync("#clusters .answer"));
        Assert.Equal(1, await tab.Page.Locator(".proxies").CountAsync());
        await AssertSoundAsync(tab);
    }

    public void Dispose() => _tool.Dispose();

    private static Task<int> BrightnessAsync(IPage page, string property) => page.EvaluateAsync<int>($@"Number(getComputedStyle(document.body).{property}.match(/\d+/g)[1])");

    /// <summary>All five sections are there, with no broken number, no complaint, and no request but for the page itself.</summary>
    private static async Task AssertSoundAsync(Tab tab)
    {
        Assert.Empty(tab.Complaints);
        Assert.Equal(5, await tab.Page.Locator("section").CountAsync());
        Assert.Empty(Regex.Matches(await tab.Page.InnerHTMLAsync("main"), @"\b(NaN|undefined|Infinity|null)\b.{0,80}").Select(match => match.Value));
        Assert.Equal([tab.Page.Url], tab.Requests.Distinct());
    }

    private Task<Outcome> WriteReportAsync(string arguments) => _tool.SucceedAsync($"{arguments} --output out.csv --report report.html");

    private async Task<Tab> ReportAsync(string arguments)
    {
        await WriteReportAsync(arguments);
        return await browser.OpenAsync(new Uri(_tool.PathOf("report.html")));
    }
}
