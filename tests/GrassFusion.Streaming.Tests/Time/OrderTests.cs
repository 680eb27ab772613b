using GrassFusion.Streaming.Tests.Support;

namespace GrassFusion.Streaming.Tests.Time;

public sealed class OrderTests
{
    private readonly Plant _plant = new(seed: 1, features: 5);

    [Theory]
    [InlineData(0.9, StreamOrder.Auto, true)]
    [InlineData(0.0, StreamOrder.Auto, false)]
    [InlineData(0.9, StreamOrder.None, false)]
    [InlineData(0.0, StreamOrder.Time, true)]
    public void OrderIsLearntUnlessItIsGiven(double memory, StreamOrder order, bool isOrdered)
    {
        var (_, model) = Series.Stream(
            Series.Records(_plant.WithGaps(_plant.Run(700, memory))), options => options.Order = order);

        Assert.Equal(isOrdered, model.IsOrdered);
    }

    [Fact]
    public void RecordsWithoutOrderAreAnsweredAsIfThereWereNoTime()
    {
        var records = Series.Records(_plant.WithGaps(_plant.Run(1500, memory: 0)));

        Assert.Equal(
            Series.Stream(records, options => options.Order = StreamOrder.None).Results.Select(Results.Describe),
            Series.Stream(records).Results.Select(Results.Describe));
    }

    [Fact]
    public void FillsAreAsGoodAsTheLastValueAndTheirErrorBarsHold()
    {
        var truth = _plant.Loners(3000);
        var gappy = _plant.WithGaps(truth);
        var results = Series.Stream(Series.Records(gappy)).Results;

        var last = new double[5];
        var carried = gappy.Select(
            record => last = [.. record.Select((value, j) => double.IsNaN(value) ? last[j] : value)]).ToList();
        var covered = results.Skip(Series.WarmUp)
            .SelectMany(result => Enumerable.Range(0, 5).Where(j => result.Deviations[j] > 0)
            .Select(
                j => Math.Abs(result.Values[j] - truth[result.Number - 1][j]) < 1.96 * result.Deviations[j] ? 1.0 : 0));
        Assert.InRange(Series.Error(truth, gappy, results), 0, 1.03 * Plant.Error(truth, gappy, carried));
        Assert.InRange(covered.Average(), 0.92, 0.98);
    }

    [Fact]
    public void ErrorBarsWidenWithTheAgeOfAGapAndAcrossAHoleInTime()
    {
        var rows = _plant.Loners(1500);
        Array.ForEach(rows[1300..1360], record => record[0] = double.NaN);
        double[] silent = [.. Enumerable.Repeat(double.NaN, 5)];
        StreamRecord Later(double minutes) => new(silent) { Time = Plant.Start.AddMinutes(1499 + minutes) };

        var results = Series.Stream([.. Series.Records(rows), Later(1), Later(10_000)]).Results;

        Assert.InRange(results[1359].Deviations[0] / results[1300].Deviations[0], 3, 20);
        Assert.Equal(rows[^1][1], results[1500].Values[1], tolerance: 0.15);
        Assert.InRange(results[1501].Deviations[1] / results[1500].Deviations[1], 3, 30);
    }

    [Fact]
    public void AfterTheWarmUpNoAnswerDependsOnLaterRecords()
    {
        var records = Series.Records(_plant.WithGaps(_plant.Run(2000)));

        Assert.Equal(
            Series.Stream(records[..1111]).Results.Select(Results.Describe),
            Series.Stream(records).Results[..1111].Select(Results.Describe));
    }

    [Fact]
    public void SlowDriftMakesNeitherOutliersNorClusters()
    {
        var seasons = _plant.Loners(5000, memory: 0.9995);
        var rows = _plant.Run(5000)
            .Zip(seasons, (record, season) => record.Zip(season, (a, b) => a + (2 * b)).ToArray());

        var (results, model) = Series.Stream(Series.Records(_plant.WithGaps(rows)));

        Assert.InRange(Series.Flagged(results), 0, 0.02);
        Assert.Single(model.Clusters);
    }

    [Fact]
    public void AMachineAtRestIsFilledExactly()
    {
        static bool Rests(int row) => row % 100 >= 40;
        var rows = new Plant(seed: 2).Run(1500)
            .Select((record, row) => Rests(row) ? new double[record.Length] : record);

        var results = Series.Stream(Series.Records(_plant.WithGaps(rows, share: 0.1))).Results;

        Assert.All(results.Where((_, row) => Rests(row)).SelectMany(result => result.Values), value =>
            Assert.Equal(0, value, tolerance: 0.01));
    }

    [Fact]
    public void AFeatureThatMostlyRestsIsStillFilledFromItsNeighbours()
    {
        var truth = _plant.Loners(3000, memory: 0.95)
            .Zip(_plant.Wander(3000, 0.98), (r, cloud) => (double[])[.. r, Math.Max(cloud - 1.7, 0)]).ToArray();
        var gappy = _plant.WithGaps(truth);

        var results = new ModelAssigner(ModelFitter.Fit(Series.Records(gappy), Small.Options()))
            .Process(Series.Records(gappy)).ToList();

        var wet = Enumerable.Range(0, 3000).Where(row => truth[row][5] > 0.2 && double.IsNaN(gappy[row][5])).ToList();
        Assert.InRange(wet.Sum(row => results[row].Values[5]) / wet.Sum(row => truth[row][5]), 0.4, 1.2);
    }

    [Fact]
    public void ARampIsOneRegime()
    {
        var plant = new Plant(seed: 1, features: 10);
        var rows = plant.Run(4500)
            .Select((record, row) => (double[])[.. record, (row / 100.0) + (0.05 * plant.Gaussian())]);

        Assert.Single(Series.Stream(Series.Records(rows), options => options.WarmUpRecords = 2048).Results.DistinctBy(
            result => result.Cluster));
    }

    [Fact]
    public void RepeatedLateAndMissingTimesCostNoRecord()
    {
        var truth = _plant.Loners(1500);
        var gappy = _plant.WithGaps(truth);
        var records = gappy.Select((values, row) => new StreamRecord(values)
        {
            Time = row % 50 == 7
                ? null
                : Plant.Start.AddMinutes(row - (row % 50 == 20 ? 1 : row % 50 == 30 ? 25 : 0) - (row > 1000 ? 60 : 0)),
        });

        var results = Series.Stream(records).Results;

        Assert.Equal(1500, results.Count(result => result.Status != RecordStatus.Rejected));
        Assert.InRange(Series.Error(truth, gappy, results), 0, 0.2);
    }
}
