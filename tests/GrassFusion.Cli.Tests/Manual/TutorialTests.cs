using System.Text.Json;
using System.Text.RegularExpressions;
using GrassFusion.Cli.Tests.Report;
using GrassFusion.Cli.Tests.Support;
using GrassFusion.Testing;

namespace GrassFusion.Cli.Tests.Manual;

/// <summary>Runs each step of the tutorial, and checks what its text promises.</summary>
public sealed class TutorialTests : IDisposable
{
    private readonly Tool _tool = Tool.WithSample();

    [Fact]
    public void TheFirstStepIsTheReadmesCommand() => Assert.EndsWith(
        Assert.Single(Commands("Find the regimes"))["grassfusion".Length..],
        Checkout.ReadmeCode("GrassFusion.Streaming", "sh")[0]);

    [Fact]
    public async Task TheFillsAreOffByAboutATenthOfADeviation()
    {
        string summary = (await _tool.SucceedInShellAsync(Commands("Fill the gaps"))).Error;

        Assert.Contains("filled.parquet", _tool.Files);
        Assert.Matches(@" 0\.(0[5-9]|1[0-4])\d* column standard deviations", summary);
    }

    [Fact]
    public async Task TheLongEpisodesAreInThePumpThatCavitates()
    {
        await _tool.SucceedInShellAsync(Commands("Catch a fault"));

        Assert.Contains("flow_sd", Csv.Parse(_tool.Read("results.csv")).Names);
        var units = Regex.Matches(
            _tool.Read("events.csv"), @"^outlier,(\w+),(?:[^,]*,){5}\d{2,},", RegexOptions.Multiline);
        Assert.Equal(["P3"], units.Select(episode => episode.Groups[1].Value).Distinct());
    }

    [Fact]
    public async Task TheServiceFillsARecord()
    {
        string[] commands = Commands("Serve it");
        await _tool.SucceedInShellAsync(commands[..1]);
        using Service service = await Service.StartAsync(_tool, commands[1]["grassfusion ".Length..]);
        Match curl = Regex.Match(commands[2], @"^curl -d '(.*)' http://127\.0\.0\.1:8080/records$");

        JsonElement result = JsonElement.Parse(await service.PostAsync(curl.Groups[1].Value));

        // The record is the sample's first row, which has 7.87 there.
        Assert.Equal("assigned", result.GetProperty("status").GetString());
        Assert.Equal(7.87, result.GetProperty("values").GetProperty("outlet_pressure").GetDouble(), tolerance: 0.15);
    }

    public void Dispose() => _tool.Dispose();

    private static string[] Commands(string step) => Checkout.PageCode("docs/tutorial.md", step, "sh");
}
