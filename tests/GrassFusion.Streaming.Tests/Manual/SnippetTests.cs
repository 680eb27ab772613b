using System.Text.RegularExpressions;
using GrassFusion.Streaming.Tests.Support;

namespace GrassFusion.Streaming.Tests.Manual;

/// <summary>Puts the manual's C# through the compiler, as a reader would.</summary>
public sealed class SnippetTests
{
    [Theory]
    [InlineData("README.md")]
    [InlineData("docs/feeds.md")]
    public async Task EachProgramEndsAndPrintsWhatItsCommentSays(string page)
    {
        var programs = SnippetsOf(page);

        Assert.NotEmpty(programs);
        await Assert.AllAsync(programs, async program =>
        {
            var promised = Assert.Single(Regex.Matches(program, @"Console\.WriteLine.*;  // (.+)")).Groups[1].Value;
            Assert.Contains(promised, (await PastedProgram.RunAsync(program)).Split(Environment.NewLine));
        });
    }

    [Fact]
    public void TheGuidesFragmentsCompileTogether()
    {
        var fragments = SnippetsOf("docs/embedding.md");

        Assert.NotEmpty(fragments);
        Assert.NotEmpty(PastedProgram.Compile($"""
            using GrassFusion;
            using GrassFusion.Batch;
            using GrassFusion.ML;
            using GrassFusion.Streaming;
            using Microsoft.Extensions.DependencyInjection;
            using Microsoft.Extensions.Hosting;
            using Microsoft.ML;

            var (records, matrix) = (new List<StreamRecord>(), new double[0, 0]);
            var (frame, builder) = (new Microsoft.Data.Analysis.DataFrame(), Host.CreateApplicationBuilder());
            {string.Concat(fragments)}
            """));
    }

    [Fact]
    public void BothPartitionersCanBeUsedInOneFile() => Assert.NotEmpty(PastedProgram.Compile("""
        using System.Collections.Concurrent;
        using GrassFusion;
        using Partitioner = System.Collections.Concurrent.Partitioner;

        var options = new GrassFusion.Streaming.GrassFusionOptions { PartitionMethod = PartitionMethod.KMeans };
        OrderablePartitioner<Tuple<int, int>> ranges = Partitioner.Create(0, 10);
        """));

    /// <summary>Another overload of any of these would leave the compiler unable to choose.</summary>
    [Fact]
    public void CallsThatLeaveTheirTypesToTheCompilerStillCompile() => Assert.NotEmpty(PastedProgram.Compile("""
        using GrassFusion.Streaming;
        using Microsoft.Extensions.DependencyInjection;

        var (load, save, fit) = ((Delegate)ModelFile.Load, (Delegate)ModelFile.Save, (Delegate)ModelFitter.Fit);
        var services = new ServiceCollection().AddGrassFusion(null).BuildServiceProvider();
        await services.GetRequiredService<GrassFusionService>().AssignAsync(new([1, 2]));
        new StreamClusterer().Process(null!);
        new ModelAssigner(ModelFitter.Fit([], null, default)).Process(null!);
        """));

    private static string[] SnippetsOf(string page) =>
        [.. Regex.Matches(File.ReadAllText(Checkout.PathOf(page)), "```csharp\n(.*?)```", RegexOptions.Singleline)
            .Select(block => block.Groups[1].Value)];
}
