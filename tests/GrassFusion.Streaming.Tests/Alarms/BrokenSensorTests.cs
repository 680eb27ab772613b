using GrassFusion.Streaming.Tests.Support;

namespace GrassFusion.Streaming.Tests.Alarms;

public sealed class BrokenSensorTests
{
    private const int Onset = 1500;

    private readonly Plant _plant = new(seed: 9, features: 10);
    private readonly List<StreamEvent> _events = [];

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void ABiasedSensorIsOneEventAndNoRegime(bool isOrdered)
    {
        var truth = Regimes(3500, isOrdered);
        var gappy = _plant.WithGaps(Biased(truth), share: 0.1);

        var results = Run(gappy, options => options.Explain = true);

        var read = results[Onset..].Where(result => result.Deviations[3] == 0).ToList();
        Assert.Equal(2, results.DistinctBy(result => result.Cluster).Count());
        Assert.InRange(
            read.Count(result => result is { Status: RecordStatus.Outlier, Suspects: ["x4"] }),
            0.98 * read.Count,
            read.Count);
        Assert.InRange(read.Average(result => Math.Abs(result.Expected[3] - truth[result.Number - 1][3])), 0, 0.08);
        Assert.InRange(Series.Error(truth[Onset..], gappy[Onset..], results[Onset..]), 0, 0.1);
        Assert.All(read, result => Assert.Equal(gappy[result.Number - 1][3], result.Values[3]));
        var episode = Assert.Single(_events, found => !found.IsOpen && found.Records > 5);
        Assert.Equal(["x4"], episode.Suspects);
        Assert.InRange(episode.FirstTime.Value, Plant.Start.AddMinutes(Onset), Plant.Start.AddMinutes(Onset + 3));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void ALastingChangeIsAdoptedUnderTheSameIdsAcrossARestart(bool isOrdered)
    {
        using var state = new TempFolder();
        var rows = Biased(Regimes(4500, isOrdered));
        void Configure(GrassFusionOptions options) => (options.AdoptAfter, options.StateFolder) = (600, state.Path);

        var before = Run(rows[..1900], Configure);
        var after = Run([.. rows[1900..^1], [.. rows[^1][..3], double.NaN, .. rows[^1][4..]]], Configure);

        var adopted = Assert.Single(_events, found => found.Kind != StreamEventKind.Outlier);
        Assert.Equal((StreamEventKind.Adopted, "x4"), (adopted.Kind, Assert.Single(adopted.Suspects)));
        Assert.InRange(adopted.FirstNumber, Onset + 600, Onset + 900);
        Assert.InRange(Series.Flagged(after[600..]), 0, 0.01);
        Assert.Equal(
            before.Select(result => result.Cluster).ToHashSet(), after.Select(result => result.Cluster).ToHashSet());
        Assert.Equal(rows[^1][3], after[^1].Values[3], tolerance: 0.3);
    }

    [Fact]
    public void ASensorThatFailsOftenIsNeverAdopted()
    {
        var truth = _plant.Run(4000, memory: 0);
        var rows = Biased(truth).Select((biased, row) => row % 3 == 0 ? biased : truth[row]).ToArray();

        var results = Run(rows, options => options.AdoptAfter = 100);

        Assert.All(_events, found => Assert.Equal(StreamEventKind.Outlier, found.Kind));
        Assert.InRange(Series.Flagged(results[3000..]), 0.32, 0.35);
    }

    [Fact]
    public void ANewRegimeIsStillBornAndItsEventNamesFeatures()
    {
        var results = Run(_plant.WithGaps(_plant.Run(3000, regimeOf: row => row < 2000 ? row / 100 % 2 : 2)));

        var birth = Assert.Single(_events, found => found.Kind == StreamEventKind.Birth);
        Assert.Equal((results[^1].Cluster, 3), (birth.Cluster, birth.Suspects.Count));
        Assert.InRange(birth.FirstNumber, 2000, 2600);
    }

    [Fact]
    public void AnOrdinaryValueIsAnOutlierIfItCannotFollowTheLast()
    {
        var rows = _plant.Run(2500).Select((r, row) =>
            (double[])[.. r, (row / 100.0) - (row is >= 2200 and < 2210 ? 15 : 0) + (0.05 * _plant.Gaussian())]);

        var results = Run([.. rows]);

        Assert.All(results[2200..2210], result => Assert.Equal(["x11"], result.Suspects));
        Assert.InRange(Series.Flagged(results[2210..]), 0, 0.01);
    }

    [Fact]
    public void AConstantThatMovesScoresByHowFar()
    {
        var results = Run([.. Enumerable.Range(0, 1000)
            .Select(row => (double[])[40, 7, row == 700 ? 121 : row == 900 ? 1200 : 120])]);

        Assert.Equal(
            [701, 901], results.Where(result => result.Status == RecordStatus.Outlier).Select(result => result.Number));
        Assert.True(results[900].OutlierScore > results[700].OutlierScore);
    }

    [Fact]
    public void AnExpectedValueIsTheFillThatAGapWouldGet()
    {
        var rows = _plant.Run(400, memory: 0);
        var assigner = new ModelAssigner(
            ModelFitter.Fit(Series.Records(rows), Small.Options()), new() { Explain = true });

        var expected = assigner.Assign(new(rows[0])).Expected;

        Assert.All(expected.Index(), cell => Assert.Equal(
            assigner.Assign(
                new([.. rows[0][..cell.Index], double.NaN, .. rows[0][(cell.Index + 1)..]])).Values[cell.Index],
                cell.Item, tolerance: 1e-3));
    }

    [Fact]
    public void ExplainingChangesNoAnswer()
    {
        var rows = _plant.WithGaps(Biased(Regimes(1800, isOrdered: true)));

        Assert.Equal(
            Run(rows).Select(Results.Describe), Run(rows, options => options.Explain = true).Select(Results.Describe));
    }

    private static double[][] Biased(double[][] truth) =>
        [.. truth.Select((record, row) => row < Onset ? record : [.. record[..3], record[3] + 2, .. record[4..]])];

    private double[][] Regimes(int count, bool isOrdered)
    {
        var random = new Random(1);
        return _plant.Run(count, isOrdered ? 0.9 : 0, regimeOf: row => isOrdered ? row / 100 % 2 : random.Next(2));
    }

    private RecordResult[] Run(double[][] rows, Action<GrassFusionOptions> change = null)
    {
        using var stream = new StreamClusterer(Series.Options(change));
        stream.EventFound += (_, found) => _events.Add(found);
        return [.. stream.Process(Series.Records(rows)).Where(result => result.Revision == 0)];
    }
}
