using GrassFusion.Streaming.Engine;
using GrassFusion.Streaming.Tests.Support;

namespace GrassFusion.Streaming.Tests.Records;

public sealed class FirstDayTests
{
    private readonly Plant _plant = new(seed: 6);

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void RealTrafficReplacesTheModelOfATrial(bool byName)
    {
        using var state = new TempFolder();
        var trial = byName
            ? new StreamRecord(new Dictionary<string, double> { ["hello"] = 1, ["f1"] = 2 })
            : new([1, 2]);
        var first = Series.Stream([trial], options => options.StateFolder = state.Path);
        var truth = _plant.Run(800, memory: 0);
        var gappy = _plant.WithGaps(truth);

        var (results, model) = Series.Stream(
            gappy.Select(values => byName ? Named(values) : new(values)), options => options.StateFolder = state.Path);

        Assert.Equal(8, model.Features.Count);
        Assert.Equal(Enumerable.Range(2, 800), results.Select(result => (int)result.Number));
        Assert.InRange(Series.Error(truth, gappy, results), 0, 0.12);
        Assert.True(model.Version > first.Model.Version);
        Assert.Empty(
            model.Clusters.Select(cluster => cluster.Id).Intersect(first.Model.Clusters.Select(cluster => cluster.Id)));
    }

    [Fact]
    public void ASlowStreamAddsItsFeaturesToAProvisionalModel()
    {
        using var stream = new StreamClusterer(Series.Options());
        Assert.Single(stream.Process([Named([1, 2])]));

        var result = Assert.Single(stream.Process([Named([1, 2, 3])]));

        Assert.Equal([1, 2, 3], result.Values);
    }

    [Theory]
    [InlineData(0.0)]
    [InlineData(0.9)]
    public void AFeatureThatAppearsLaterIsLearntUnderTheSameIdsAndKept(double memory)
    {
        using var state = new TempFolder();
        var truth = _plant.Run(4000, memory, regimeOf: row => row / 100 % 2);
        void Keep(GrassFusionOptions options) => options.StateFolder = state.Path;
        var before = Series.Stream(truth[..1200].Select(values => Named(values[..7])), Keep).Model;

        var joining = Series.Stream(truth[1200..1250].Select(Named), Keep).Results;
        Series.Stream(truth[1250..3900].Select(Named), Keep);
        var (results, after) = Series.Stream(
            truth[3900..].Select(values => new StreamRecord(values.AsSpan(0, 7))), Keep);

        Assert.Equal(
            FeatureCandidates.RecordsToJoin - 1, joining.Count(result => result.Status == RecordStatus.Rejected));
        Assert.Equal(before.Clusters.Select(cluster => cluster.Id), after.Clusters.Select(cluster => cluster.Id));
        Assert.InRange(
            results.Zip(truth[3900..]).Average(pair => Math.Abs(pair.First["f8"] - pair.Second[7])), 0, 0.15);
    }

    [Fact]
    public void ConfiguredFeaturesStayAsTheyAre()
    {
        var (results, model) = Series.Stream(
            _plant.Run(700).Select((values, row) => Named(row < 650 ? values[..7] : values)),
            options => options.Features = _plant.Features[..7]);

        Assert.Equal((7, 50), (model.Features.Count, results.Count(result => result.Status == RecordStatus.Rejected)));
    }

    [Fact]
    public void NamesThatNeverRecurDoNotJoin()
    {
        var newcomers = new FeatureCandidates();

        for (var name = 0; name < 20_000; name++)
        {
            newcomers.Count($"field {name}");
        }

        Assert.Empty(newcomers.Take([]));
    }

    [Fact]
    public void AFeatureThatStopsIsReportedOnceAndAgainWhenItIsBack()
    {
        List<(string, FeatureChange)> changes = [];
        using var run = new EngineRun(
            Small.Options(), setup => setup with { FeatureChanged = (name, change) => changes.Add((name, change)) });

        run.Feed(Small.Source().Take(2500, Small.Subspaces)
            .Select((r, row) => row is > 300 and < 2000 ? [double.NaN, .. r[1..]] : r));

        Assert.Equal([("f1", FeatureChange.Stopped), ("f1", FeatureChange.Resumed)], changes);
    }

    private StreamRecord Named(double[] values) => new(_plant.Features.Zip(values).ToDictionary());
}
