using System.Text.RegularExpressions;
using GrassFusion.Cli.Tests.Report;
using GrassFusion.Cli.Tests.Support;
using GrassFusion.Streaming;
using GrassFusion.Testing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace GrassFusion.Cli.Tests.Manual;

/// <summary>Runs the README's examples, except for packing and installing, which .ci/packages does.</summary>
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

    [Fact]
    public void EveryLinkOfTheManualLeadsToAFileAndAHeading()
    {
        string[] pages = [.. Directory.GetFiles(Checkout.PathOf("docs"), "*.md"), Checkout.PathOf("README.md")];
        var links = pages.SelectMany(page => Regex.Matches(File.ReadAllText(page), @"\]\((?!http)([^)#]*)#?([^)]*)\)")
            .Select(link => (Page: page, Target: link.Groups[1].Value, Anchor: link.Groups[2].Value))).ToList();

        Assert.NotEmpty(links);
        Assert.All(links, link =>
        {
            string target = link.Target == "" ? link.Page : Path.Combine(Path.GetDirectoryName(link.Page), link.Target);
            Assert.True(Path.Exists(target));
            if (link.Anchor != "")
            {
                Assert.Contains(link.Anchor, File.ReadLines(target).Where(line => line.StartsWith('#')).Select(
                    heading => Regex.Replace(heading.ToLowerInvariant(), @"[^\w -]", "").Trim().Replace(' ', '-')));
            }
        });
    }

    public void Dispose() => _tool.Dispose();

    private Task<Outcome> RunAsync(string command) => _tool.SucceedAsync(command["grassfusion ".Length..]);
}
