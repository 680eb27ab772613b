using System.Text.RegularExpressions;
using GrassFusion.Cli.Tests.Report;
using GrassFusion.Cli.Tests.Support;
using GrassFusion.Testing;

namespace GrassFusion.Cli.Tests.Manual;

/// <summary>
/// Runs the README's commands, except for packing and installing, which .ci/packages does. SnippetTests has the C#.
/// </summary>
public sealed class ReadmeTests : IDisposable
{
    private readonly Tool _tool = Tool.WithSample();

    [Fact]
    public async Task TheFirstCommandWritesResultsAndAReport()
    {
        await RunAsync(Checkout.ReadmeCode("GrassFusion.Streaming", "sh")[0]
            .Replace("dotnet run --project src/GrassFusion.Cli --", "grassfusion"));

        Assert.Equal(File.ReadLines(Tool.Sample).Count() - 1, Csv.Parse(_tool.Read("results.csv")).Rows.Length);
        Assert.Equal(4, PageData.Of(_tool.Read("report.html")).Model.Clusters);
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
