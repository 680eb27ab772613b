using System.Reflection;
using GrassFusion.Solving;
using GrassFusion.Streaming.Learning;
using GrassFusion.Streaming.Tests.Support;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Options;

namespace GrassFusion.Streaming.Tests.Options;

public sealed class OptionsTests
{
    [Fact]
    public void TheDefaultsAreValidAndAreTheLearners()
    {
        var options = new GrassFusionOptions();

        Assert.Empty(OptionRanges.FindProblems(options));
        Assert.Equal(new LearnerOptions { Solver = new() }, options.ToLearnerOptions(Environment.ProcessorCount));
    }

    [Fact]
    public void EverySolverAndLearnerSettingCanBeSetAndArrives()
    {
        var options = new GrassFusionOptions
        {
            Clusters = 2,
            MaxRank = 3,
            SketchRecords = 40,
            SketchFeatures = 5,
            Lambda = 0.5,
            LambdaRule = SelectionRule.Paper,
            RankRule = SelectionRule.Paper,
            Solver = FusionSolver.Paper,
            Partitioner = Partitioner.Dbscan,
            Proposals = Proposals.Fusion,
            Order = StreamOrder.Time,
            Columns = new("when", "who"),
            Kinds = { ["wind"] = FeatureKind.Angle },
            Seed = 6,
            Threads = 7,
            HalfLife = 8,
            RetireAfter = 9,
            RefineEvery = 10,
            OutlierQueueCapacity = 11,
        };
        var learner = options.ToLearnerOptions(options.ThreadCount);
        const BindingFlags Any = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic;
        object Given(string name) => typeof(GrassFusionOptions).GetProperty(name, Any).GetValue(options);

        Assert.All(
            typeof(SolverOptions).GetProperties().Where(setting => setting.Name != nameof(SolverOptions.FindsCounters)),
            setting => Assert.Equal(Given(setting.Name), setting.GetValue(learner.Solver)));
        Assert.All(
            typeof(LearnerOptions).GetProperties().Where(setting => setting.Name != nameof(learner.Solver)),
            setting => Assert.Equal(Given(setting.Name), setting.GetValue(learner)));
    }

    [Fact]
    public void EveryNamedChoiceIsAccepted()
    {
        foreach (var setting in typeof(GrassFusionOptions).GetProperties()
            .Where(setting => setting.PropertyType.IsEnum))
        {
            Assert.All(Enum.GetValues(setting.PropertyType).Cast<object>(), choice =>
            {
                var options = new GrassFusionOptions();
                setting.SetValue(options, choice);
                Assert.Empty(OptionRanges.FindProblems(options));
            });
        }
    }

    [Fact]
    public void EveryProblemIsNamedAtOnce()
    {
        var options = new GrassFusionOptions
        {
            Clusters = 0,
            Lambda = double.NaN,
            HalfLife = double.NaN,
            Features = ["a", "a"],
            Solver = (FusionSolver)9,
        };

        Assert.Equal(
            "Features must not repeat a name, but has 'a' twice. Clusters must be from 1 to 256, but is 0. " +
            "Lambda must be above 0 and at most 1000, but is NaN. Solver must be one of Proximal, Paper, but is 9. " +
            "HalfLife must be a finite number of at least 1, but is NaN.",
            Assert.Throws<ArgumentException>(options.Validate).Message);
    }

    [Fact]
    public void ConfigurationIsBoundOnceAndCodeWins()
    {
        using var host = new TestHost(
            options => options.Seed = 2,
            new()
            {
                ["GrassFusion:seed"] = "1",
                ["GrassFusion:Kafka:Group"] = "a feed's own",
                ["GrassFusion:Features:0"] = "a",
                ["GrassFusion:Features:1"] = "b",
                ["GrassFusion:WarmUpTime"] = "00:00:03",
                ["GrassFusion:Proposals"] = "fusion, shape",
            },
            services => services.AddGrassFusion());

        var options = host.Host.Services.GetRequiredService<IOptions<GrassFusionOptions>>().Value;

        Assert.Equal(["a", "b"], options.Features);
        Assert.Equal(
            (2, TimeSpan.FromSeconds(3), Proposals.Fusion | Proposals.Shape),
            (options.Seed, options.WarmUpTime, options.Proposals));
    }

    [Theory]
    [InlineData("Partitioner")]
    [InlineData("PartitionMethod")]
    public void ThePartitionIsOneSettingUnderTwoNames(string key)
    {
        using var host = new TestHost(settings: new() { [$"GrassFusion:{key}"] = "Dbscan" });

        var options = host.Host.Services.GetRequiredService<IOptions<GrassFusionOptions>>().Value;

        Assert.Equal((Partitioner.Dbscan, PartitionMethod.Dbscan), (options.Partitioner, options.PartitionMethod));
    }

    [Theory]
    [InlineData("MaxRank", "65", "GrassFusion:MaxRank must be from 1 to 64, but is 65.")]
    [InlineData("WarmUpTime", "10", "GrassFusion:WarmUpTime must be written as hours:minutes:seconds")]
    [InlineData("StateDir", "state", "GrassFusion:StateDir is not a setting.")]
    [InlineData("Features", "a,b", "GrassFusion:Features")]
    public async Task BadConfigurationStopsTheHostFromStarting(string key, string value, string message)
    {
        using var host = new TestHost(settings: new() { [$"GrassFusion:{key}"] = value });

        Assert.Contains(message, (await Assert.ThrowsAnyAsync<Exception>(() => host.Host.StartAsync())).Message);
    }
}
