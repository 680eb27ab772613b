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
            .Where(cluster => cluster.GetProperty("live").GetBoolean())
            .Select(cluster => cluster.GetProperty("rank").GetInt32())];
        Assert.Equal([2, 2, 3, 3], ranks.Order());
        Assert.StartsWith("4 clusters of rank 2 to 3.", await page.InnerTextAsync("#clusters .answer"));
        Assert.Matches(
            @"(?s)^Cluster \d+ appeared at record [34],\d+ \(about 2025-03-0.*"
                + @"Outliers spiked to \S+ near record 3,1\d\d",
            await page.InnerTextAsync("#timeline .answer"));
        Assert.Equal(16, await page.Locator("#error-table tbody tr").CountAsync());
        foreach (var (plot, mark, least) in new[]
        {
            ("share of the records", "rect", 200), ("turn since", "path[d]", 4), ("share of outliers", "rect", 90),
            ("Poincaré", "path[d]", 100),
            ("Angles between", "rect", 12), ("share of gaps", "rect", 1000), ("Hidden against filled", "circle", 1000),
            ("misfit of each", "rect", 50),
        })
        {
            Assert.True(
                await page.Locator($"svg[aria-label*='{plot}'] {mark}").CountAsync() >= least,
                $"The plot '{plot}' is not drawn.");
        }

        string fused = await page.InnerHTMLAsync(".proxies");
        await page.FillAsync("#step", "0");
        Assert.NotEqual(fused, await page.InnerHTMLAsync(".proxies"));

        await page.HoverAsync("svg[aria-label*='share of gaps']");
        await page.Locator("#gaps [aria-label=tip]", new() { HasText = "% missing" }).WaitForAsync();

        Assert.True(await BrightnessAsync(page, "backgroundColor") > 200 && await BrightnessAsync(page, "color") < 60);
        await page.EmulateMediaAsync(new() { ColorScheme = ColorScheme.Dark });
        Assert.True(await BrightnessAsync(page, "backgroundColor") < 60 && await BrightnessAsync(page, "color") > 200);

        Assert.StartsWith("6,000 records of 16 features from 3 units", await page.InnerTextAsync("#findings li"));
        Assert.Equal(["P1", "P2", "P3"], await page.Locator(".unit button").AllInnerTextsAsync());
        Assert.Equal(8, await page.Locator("#time .curve:has(path.band[d^=M]):has(path.filled[d^=M])").CountAsync());
        Assert.Equal(4, await page.Locator("#label-table tbody tr").CountAsync());

        await page.SetViewportSizeAsync(360, 800);
        await page.WaitForFunctionAsync("() => document.documentElement.scrollWidth <= 360");
        Assert.Empty(await OverprintedAsync(page));
        await AssertSoundAsync(tab);
    }

    [BrowserFact]
    public async Task AnEventShowsItsSuspectBesideTheExpectedValueAndTheCurvesZoom()
    {
        string[] lines = File.ReadAllLines(Tool.Sample)[..1501];
        _tool.Write("in.csv", lines);
        await _tool.SucceedAsync("fit in.csv --save-model model --output out.csv");

        // The flow of the second pump reads far too high for half an hour, from five o'clock.
        for (int minute = 300; minute < 330; minute++)
        {
            string[] cells = lines[(3 * minute) + 2].Split(',');
            lines[(3 * minute) + 2] = string.Join(',', [.. cells[..3], "900", .. cells[4..]]);
        }

        _tool.Write("in.csv", lines);
        await using Tab tab = await ReportAsync("assign in.csv --model model");
        IPage page = tab.Page;
        Assert.Matches(@"in P2 from 2025-03-03 05:00 to .*“flow”", await page.InnerTextAsync("#findings"));

        await page.ClickAsync("#unit-0");
        await page.Locator("svg[aria-label$='events of P2'] .mark").Last.ClickAsync();
        Assert.Matches(@"“flow” read 900 where (1\d\d|[89]\d) was expected", await page.InnerTextAsync("#event"));
        Assert.Equal(1, await page.Locator("#event svg[aria-label$=flow]:has(path.expected[d^=M])").CountAsync());
        Assert.Equal("true", await page.GetAttributeAsync("#unit-1", "aria-pressed"));
        Assert.StartsWith("2025-03-03 04:30 to", await page.InnerTextAsync(".range"));

        await page.ClickAsync("#close-event");
        Assert.Equal("2025-03-03 00:00 to 2025-03-03 08:20", await page.InnerTextAsync(".range"));
        await page.ClickAsync("#zoom-in");
        Assert.Equal("2025-03-03 02:05 to 2025-03-03 06:15", await page.InnerTextAsync(".range"));

        ILocator curve = page.Locator("svg[aria-label='The curve of flow']");
        float room = (await curve.BoundingBoxAsync()).Width - 50;
        await curve.DragToAsync(curve, new()
        {
            SourcePosition = new() { X = 50 + (room / 2), Y = 30 },
            TargetPosition = new() { X = 50 + (0.8f * room), Y = 30 },
        });
        Assert.Matches(@"^2025-03-03 04:(09|10)\S* to 2025-03-03 05:2[45]", await page.InnerTextAsync(".range"));
        await AssertSoundAsync(tab);
    }

    [BrowserFact]
    public async Task UsersTextStaysText()
    {
        string[] names =
            ["<script>", "</script><script>document.title='broken'</script>", "<img src=x onerror=alert(1)>", "<!--",
                "${names}&amp;"];
        double[][] records = new SyntheticStream(seed: 2, features: 12).Take(200, subspaces: 2);
        _tool.Write(OperatingSystem.IsWindows() ? "&amp;.csv" : "<b>.csv", [
            string.Join(",", ["name", .. names, .. Enumerable.Range(0, 7).Select(feature => $"f{feature}")]),
            .. records.Select(
                (record, row) => $"<svg onload=alert({row})>,{string.Join(",", record.Select(Csv.Cell))}")]);

        await using Tab tab = await ReportAsync($"fit {_tool.Files[0]} --id-column name --hide 0.1");
        Assert.Contains("each record was judged alone", await tab.Page.InnerTextAsync("#findings"));
        Assert.Equal(0, await tab.Page.Locator("#time").CountAsync());

        string[] shown = await tab.Page.EvalOnSelectorAllAsync<string[]>(
            "#error-table td:first-child span", "spans => spans.map(span => span.title)");
        Assert.Subset(shown.ToHashSet(), names.ToHashSet());
        Assert.Contains("<script>", await tab.Page.Locator("#gaps svg text").AllTextContentsAsync());
        Assert.StartsWith("<svg onload=alert(", await tab.Page.InnerTextAsync("#strange-table tbody td"));
        Assert.Equal($"{_tool.Files[0]} · GrassFusion report", await tab.Page.TitleAsync());
        Assert.Equal(2, await tab.Page.Locator("script, img, [onload], h1 *").CountAsync());
        await AssertSoundAsync(tab);
    }

    [BrowserFact]
    public async Task UnitsLabelsAndSuspectsStayText()
    {
        const string Markup = "<img src=x onerror=alert(1)>";
        string[] lines = File.ReadAllLines(Tool.Sample)[..901];
        lines[0] = lines[0].Replace("flow", "<img>");
        lines[800] = string.Join(',', lines[800].Split(',').Select((cell, column) => column == 3 ? "9000" : cell));
        _tool.Write("in.csv", [.. lines.Select(line => line.Replace("P2", Markup).Replace("steady", "<script>"))]);

        await using Tab tab = await ReportAsync("fit in.csv --label-column label --unit-column pump");
        await tab.Page.Locator("#event-table tr", new() { HasText = "<img>" }).Locator("button").First.ClickAsync();

        Assert.Equal(Markup, await tab.Page.InnerTextAsync("#unit-1"));
        Assert.Contains("“<img>”", await tab.Page.InnerTextAsync("#event"));
        Assert.Contains("<script>", await tab.Page.InnerTextAsync("#label-table"));
        Assert.Equal(2, await tab.Page.Locator("script, img").CountAsync());
        await AssertSoundAsync(tab);
    }

    [BrowserFact]
    public async Task OddTablesGiveASoundPage()
    {
        var random = new Random(1);
        string Table(int rows, int columns, Func<double> value) =>
            Csv.Of([.. Enumerable.Range(0, rows)
                .Select(_ => Enumerable.Range(0, columns).Select(_ => value()).ToArray())]);
        string[] tables =
        [
            Table(1, 3, random.NextDouble),
            Table(50, 1, random.NextDouble),
            Table(50, 2, () => 1e12 + random.NextDouble()),
            Table(50, 4, () => 7),
            "time,a,b\n2025-01-01T00:00,1,2\n",
            "time,a,b,c\n" + string.Concat(Enumerable.Range(0, 50).Select(row => $"{2060 - row}-01-01,7,{row},\n")),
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

        await using Tab tab = await browser.OpenAsync(
            service.Client.BaseAddress,
            new() { HttpCredentials = new() { Username = "reader", Password = "open-sesame" } });
        Assert.StartsWith("None yet.", await tab.Page.InnerTextAsync("#clusters .answer"));

        service.Client.DefaultRequestHeaders.Authorization = new("Bearer", "open-sesame");
        await service.PostAsync(JsonSerializer.Serialize(
            new SyntheticStream(seed: 3).Take(400, subspaces: 2).Select(
                record => new { values = record.Select(value => double.IsNaN(value) ? (double?)null : value) })));

        await tab.Page.Locator(".tile", new() { HasText = "400records" }).WaitForAsync();
        Assert.StartsWith("2 clusters", await tab.Page.InnerTextAsync("#clusters .answer"));
        Assert.Equal(1, await tab.Page.Locator(".proxies").CountAsync());
        await AssertSoundAsync(tab);
    }

    public void Dispose() => _tool.Dispose();

    private static Task<int> BrightnessAsync(IPage page, string property) =>
        page.EvaluateAsync<int>($@"Number(getComputedStyle(document.body).{property}.match(/\d+/g)[1])");

    /// <summary>The labels of plots that cover another.</summary>
    private static Task<string[]> OverprintedAsync(IPage page) => page.EvaluateAsync<string[]>("""
        () => [...document.querySelectorAll("#time .strip, #timeline svg, #gaps svg")].flatMap((plot) => {
          const labels = [...plot.querySelectorAll("text")].filter((text) => !text.closest("[aria-label=tip]"));
          const boxes = labels.map((label) => label.getBoundingClientRect());
          const cross = (a, b) => a.left < b.right && b.left < a.right && a.top + 3 < b.bottom && b.top + 3 < a.bottom;
          return labels.filter((_, i) => boxes.slice(0, i).some((box) => cross(box, boxes[i])));
        }).map((label) => label.textContent)
        """);

    /// <summary>Every page's five sections, no broken number, no complaint, and no request but for the page.</summary>
    private static async Task AssertSoundAsync(Tab tab)
    {
        Assert.Empty(tab.Complaints);
        Assert.Equal(5, await tab.Page.Locator("section:not(#time, #labels)").CountAsync());
        Assert.Empty(Regex.Matches(await tab.Page.InnerHTMLAsync("main"), @"\b(NaN|undefined|Infinity|null)\b.{0,80}")
            .Select(match => match.Value));
        Assert.Equal([tab.Page.Url], tab.Requests.Distinct());
    }

    private Task<Outcome> WriteReportAsync(string arguments) =>
        _tool.SucceedAsync($"{arguments} --output out.csv --report report.html");

    private async Task<Tab> ReportAsync(string arguments)
    {
        await WriteReportAsync(arguments);
        return await browser.OpenAsync(new Uri(_tool.PathOf("report.html")));
    }
}
