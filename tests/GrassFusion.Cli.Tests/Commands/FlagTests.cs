using System.CommandLine;
using GrassFusion.Cli.Flags;
using GrassFusion.Cli.Pipeline;
using GrassFusion.Cli.Terminal;
using GrassFusion.Streaming;

namespace GrassFusion.Cli.Tests.Commands;

public sealed class FlagTests
{
    [Fact]
    public void EveryEngineFlagReachesItsOption()
    {
        GrassFusionOptions options = Read(
            "--clusters 3 --max-rank 4 --sketch-records 50 --sketch-features 9 --lambda 1e-5 --seed -7 --threads 5 "
            + "--rank-rule paper --solver PAPER "
            + "--partitioner k-means --proposals fusion,kmeans --half-life 2.5e3 --warm-up 1_000 "
            + "--state s --uncertainty").Engine;

        Assert.Equivalent(
            new GrassFusionOptions
            {
                Clusters = 3,
                MaxRank = 4,
                SketchRecords = 50,
                SketchFeatures = 9,
                Lambda = 1e-5,
                Seed = -7,
                Threads = 5,
                RankRule = SelectionRule.Paper,
                Solver = FusionSolver.Paper,
                Partitioner = Partitioner.KMeans,
                Proposals = Proposals.Fusion | Proposals.KMeans,
                HalfLife = 2500,
                WarmUpRecords = 1000,
                StateFolder = "s",
                Uncertainty = true,
            },
            options,
            strict: true);
        Assert.Equivalent(new GrassFusionOptions(), Read("--lambda auto").Engine, strict: true);
        Assert.Equal(SelectionRule.Paper, Read("--lambda paper").Engine.LambdaRule);
    }

    [Fact]
    public void HelpNamesEveryProposal() =>
        Assert.Contains(
            string.Join(", ", Enum.GetNames<Proposals>().Select(Flag.Kebab)),
            new EngineFlags().Solving.Single(flag => flag.Name == "--proposals").Description);

    [Fact]
    public void ANegativeNumberIsAValueAndNotAFlag() =>
        Assert.Equal(["-200", "--", "n.d."], Read("--missing -200 --missing=-- --missing n.d.").Table.Missing);

    [Theory]
    [InlineData("--clusters 257")]
    [InlineData("--clusters two")]
    [InlineData("--clusters 2.5")]
    [InlineData("--max-rank 0")]
    [InlineData("--max-rank 65")]
    [InlineData("--sketch-records 1")]
    [InlineData("--sketch-features 20001")]
    [InlineData("--lambda 0")]
    [InlineData("--lambda best")]
    [InlineData("--seed 2147483648")]
    [InlineData("--threads 0")]
    [InlineData("--half-life 0.5")]
    [InlineData("--half-life NaN")]
    [InlineData("--warm-up 0")]
    [InlineData("--hide 1.1")]
    [InlineData("--solver 1")]
    [InlineData("--proposals fusion,")]
    [InlineData("--delimiter ab")]
    [InlineData("--decimal both")]
    [InlineData("--encoding klingon")]
    [InlineData("--header maybe")]
    [InlineData("--skip-lines -1")]
    [InlineData("--long-columns a,b")]
    [InlineData("--every 10")]
    [InlineData("--bad-cells drop")]
    [InlineData("--output-format xml")]
    public void AValueOutOfRangeIsRefusedUnderItsFlagsName(string flag) =>
        Assert.StartsWith($"{flag.Split(' ')[0]} must be ", Assert.Throws<UsageException>(() => Read(flag)).Message);

    private static RunSettings Read(string arguments)
    {
        var command = new ExampleCommand("replay", "");
        var flags = new RunFlags(command, learns: true, streams: true);
        ParseResult parse = command.Parse($"in.csv {arguments}");
        Assert.Empty(parse.Errors);
        return flags.Read(parse);
    }
}
