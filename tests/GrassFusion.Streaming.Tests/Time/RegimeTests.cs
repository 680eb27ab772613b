using GrassFusion.Streaming.Tests.Support;

namespace GrassFusion.Streaming.Tests.Time;

public sealed class RegimeTests
{
    private readonly Plant _plant = new(seed: 3, features: 10);

    [Fact]
    public void LabelsDoNotFlickerAndASwitchShowsSoon()
    {
        static int Regime(int row) => row / 150 % 2;
        var rows = _plant.WithGaps(_plant.Run(3000, noise: 0.5, regimeOf: Regime), share: 0.6);

        var labels = Series.Stream(Series.Records(rows), options => options.WarmUpRecords = 1500).Results.Select(
            result => result.Cluster).ToList();

        int?[] usual = [.. Enumerable.Range(0, 2)
            .Select(regime => labels.Where((_, row) => Regime(row) == regime).CountBy(label => label ?? -1)
                .MaxBy(count => count.Value).Key)];
        var placed = labels.Where(label => label is not null).ToList();
        Assert.NotEqual(usual[0], usual[1]);
        Assert.InRange(labels.Where((label, row) => label == usual[Regime(row)]).Count(), 2850, 3000);
        Assert.InRange(placed.Zip(placed.Skip(1)).Count(pair => pair.First != pair.Second), 19, 50);
    }

    [Fact]
    public void RegimesThatDifferOnlyInTheirMotionAreToldApart()
    {
        static int Regime(int row) => row / 500 % 2;
        var phase = 0.0;
        var records = Series.Records(_plant.WithGaps(Enumerable.Range(0, 4000).Select(row =>
        {
            phase += (Regime(row) == 0 ? 0.12 : 0.5) + (0.02 * _plant.Gaussian());
            return Enumerable.Range(0, 6).Select(j => Math.Sin(phase + j) + (0.05 * _plant.Gaussian())).ToArray();
        })));

        var results = new ModelAssigner(ModelFitter.Fit(records, Small.Options())).Process(records).ToList();

        var usual = results.Index().GroupBy(one => Regime(one.Index), one => one.Item.Cluster ?? -1)
            .Select(labels => labels.CountBy(label => label).MaxBy(count => count.Value)).ToList();
        Assert.NotEqual(usual[0].Key, usual[1].Key);
        Assert.InRange(usual[0].Value + usual[1].Value, 3500, 4000);
    }

    [Fact]
    public void ACurvedClassIsOneClusterOfManyPieces()
    {
        var random = new Random(1);
        var records = Enumerable.Range(0, 1500).Select(row => (Class: row % 2, Along: random.NextDouble()))
            .Select(point => new StreamRecord(
            [.. Enumerable.Range(0, 10)
                .Select(j => Math.Sin((point.Along * (3 + (j * 0.3))) + (j * (1 + (2 * point.Class))))
                    + (0.02 * _plant.Gaussian()))])).ToList();

        var model = ModelFitter.Fit(records, Small.Options(options => options.Order = StreamOrder.None));

        Assert.Equal(2, model.Clusters.Count);
        Assert.All(model.Clusters, cluster => Assert.True(cluster.Pieces.Count > 1));
        Assert.All(model.Clusters, cluster => Assert.Equal(cluster.Pieces[0].Offset, cluster.Offset));
    }

    [Fact]
    public void AStrayRecordThatRecursMakesNoCluster()
    {
        var rows = _plant.Run(4000, memory: 0);
        double[] stray = [.. rows[0].Select(_ => 20 + (3 * _plant.Gaussian()))];

        var (results, model) = Series.Stream(
            Series.Records(rows.Select((record, row) => row > 1000 && row % 60 == 0 ? stray : record)));

        Assert.Single(model.Clusters);
        Assert.Equal(1, Series.Flagged(results.Where((_, row) => row > 1000 && row % 60 == 0)));
    }

    [Fact]
    public void AGivenCountLeavesNoClusterEmpty()
    {
        var records = Enumerable.Range(0, 400)
            .Select(row => new StreamRecord([row % 2, row / 2 % 2, row % 2, 1 - (row / 2 % 2)])).ToList();

        var model = ModelFitter.Fit(
            records, Small.Options(options => (options.Clusters, options.Order) = (8, StreamOrder.None)));

        Assert.Equal(
            model.Clusters.Count,
            new ModelAssigner(model).Process(records).DistinctBy(result => result.Cluster).Count());
    }
}
