using System.Text.Json;
using System.Text.RegularExpressions;
using GrassFusion.Cli.Tests.Report;
using GrassFusion.Cli.Tests.Support;
using GrassFusion.Streaming;
using GrassFusion.Testing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace GrassFusion.Cli.Tests.Manual;

/// <summary>Runs the README's examples. The Kafka tests run Kafka's, and .ci/packages packs and installs.</summary>
public sealed class ReadmeTests : IDisposable
{
    private readonly Tool _tool = new();
    private readonly SyntheticStream _stream = new(seed: 1);

    public ReadmeTests() => File.Copy(
        Tool.Sample, Path.Combine(Directory.CreateDirectory(_tool.PathOf("samples/data")).FullName, "sensors.csv"));

    [Fact]
    public async Task TheFirstCommandWritesResultsAndAReport()
    {
        await RunAsync(Checkout.ReadmeCode("GrassFusion.Streaming", "sh")[0]
            .Replace("dotnet run --project src/GrassFusion.Cli --", "grassfusion"));

        Assert.Equal(File.ReadLines(Tool.Sample).Count() - 1, Csv.Parse(_tool.Read("results.csv")).Rows.Length);
        Assert.Equal(4, PageData.Of(_tool.Read("report.html")).Model.Clusters);
    }

    [Fact]
    public async Task TheFileExamplesRun()
    {
        foreach (string command in Checkout.ReadmeCode("Files", "sh"))
        {
            await RunAsync(command);
        }

        Assert.Contains("filled.parquet", _tool.Files);
        Assert.Contains("flow_sd", Csv.Parse(_tool.Read("results.csv")).Names);
    }

    [Fact]
    public async Task TheHttpExampleFillsARecord()
    {
        string[] commands = Checkout.ReadmeCode("HTTP", "sh");
        await RunAsync(commands[0]);
        using Service service = await Service.StartAsync(_tool, commands[1]["grassfusion ".Length..]);
        Match curl = Regex.Match(commands[2], @"^curl -d '(.*)' http://127\.0\.0\.1:8080/records$");

        JsonElement result = JsonElement.Parse(await service.PostAsync(curl.Groups[1].Value));

        // The record is the sample's first row, which has 7.87 there.
        Assert.Equal("assigned", result.GetProperty("status").GetString());
        Assert.Equal(7.87, result.GetProperty("values").GetProperty("outlet_pressure").GetDouble(), tolerance: 0.15);
    }

    [Fact]
    public void ThePlainExampleAnswersEveryReading()
    {
        var (readings, output) = (_stream.Take(300, subspaces: 2), new StringWriter());

        using var clusterer = new StreamClusterer();
        foreach (var result in clusterer.Process(readings.Select(values => new StreamRecord(values))))  // NaN is a gap
        {
            output.WriteLine($"{result.Status} to {result.Cluster}: {string.Join(' ', result.Values)}");
        }

        Assert.InRange(Regex.Count(output.ToString(), "Assigned to"), 290, 300);
        Assert.DoesNotContain("NaN", output.ToString());
    }

    [Fact]
    public async Task TheHostedExampleAnswersEveryReading()
    {
        var (readings, features) = (_stream.Take(2100, subspaces: 2), _stream.Features);
        var builder = Host.CreateEmptyApplicationBuilder(null);

        builder.Services.AddGrassFusion(options => options.Features = features);
        using var host = builder.Build();
        await host.StartAsync();

        var service = host.Services.GetRequiredService<GrassFusionService>();
        var results = await Task.WhenAll(readings.Select(values => service.AssignAsync(new StreamRecord(values))));

        await host.StopAsync();
        Assert.InRange(results.Count(result => result.Status == RecordStatus.Assigned), 2050, 2100);
    }

    [Fact]
    public void TheCSharpExamplesAreTheOnesAbove()
    {
        string source = Checkout.PathOf("tests/GrassFusion.Cli.Tests/Manual/ReadmeTests.cs");
        string[] tested = [.. File.ReadLines(source).Select(line => line.Trim())];
        string[] shown = Checkout.ReadmeCode("In your code", "csharp");

        Assert.NotEmpty(shown);
        Assert.All(shown, line => Assert.Contains(line.Trim(), tested));
    }

    [Fact]
    public void ThePackagesReadmeHasNoLinkAndATestedExample()
    {
        string text = File.ReadAllText(Checkout.PathOf("src/README.md"));

        Assert.DoesNotContain("](", text);
        Assert.Contains(
            Assert.Single(Regex.Matches(text, "```csharp.*?```", RegexOptions.Singleline)).Value,
            File.ReadAllText(Checkout.PathOf("README.md")));
    }

    [Fact]
    public void TheReadmeListsEveryPage() => Assert.All(
        Directory.GetFiles(Checkout.PathOf("docs"), "*.md"),
        page => Assert.Contains($"](docs/{Path.GetFileName(page)})", File.ReadAllText(Checkout.PathOf("README.md"))));

    public void Dispose() => _tool.Dispose();

    private Task<Outcome> RunAsync(string command) => _tool.SucceedAsync(command["grassfusion ".Length..]);
}
