using GrassFusion.Streaming.Tests.Support;

namespace GrassFusion.Streaming.Tests.Kinds;

public sealed class KindTests
{
    private readonly Plant _plant = new(seed: 4);

    [Fact]
    public void KindsAreFoundAndEveryFillIsPossible()
    {
        var truth = Centred(_plant.Run(2000, noise: 0.3)).Select(r =>
            (double[])[Math.Max(r[0] - 0.5, 0), Math.Clamp(92 + (10 * r[1]), 0, 100), r[2] > 0 ? 1 : 0, .. r[3..]]);

        var (results, model) = Series.Stream(Series.Records(_plant.WithGaps(truth)));

        Assert.Equal(
            [FeatureKind.Positive, FeatureKind.Bounded, FeatureKind.Binary, FeatureKind.Real], model.Kinds.Take(4));
        Assert.All(results, result => Assert.True(result.Values is [>= 0, >= 0 and <= 100, >= 0 and <= 1, ..]));
    }

    [Theory]
    [InlineData(0.9)]
    [InlineData(0.0)]
    public void AValueBeyondALimitWidensIt(double memory)
    {
        var truth = _plant.Run(4000, memory).Select((record, row) =>
            Array.ConvertAll(record, value => value - Math.Clamp((row - 1000) / 50.0, 0, 30))).ToArray();
        var gappy = _plant.WithGaps(truth);

        var (results, model) = Series.Stream(Series.Records(gappy));

        Assert.InRange(Series.Error(truth[3500..], gappy[3500..], results[3500..]), 0, 0.5);
        Assert.All(model.Kinds, kind => Assert.Equal(FeatureKind.Real, kind));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(-180)]
    public void AnglesWrap(double origin)
    {
        var truth = Centred(_plant.Run(1500)).Select(r => (double[])[((720 + (40 * r[0])) % 360) + origin, .. r[1..]])
            .ToArray();
        var gappy = _plant.WithGaps(truth);

        var (results, model) = Series.Stream(Series.Records(gappy));

        Assert.Equal(FeatureKind.Angle, model.Kinds[0]);
        Assert.All(results, result => Assert.InRange(result.Values[0], origin, origin + 360));
        Assert.All(results.Zip(truth), pair =>
            Assert.InRange(Math.IEEERemainder(pair.First.Values[0] - pair.Second[0], 360), -25, 25));
    }

    [Fact]
    public void ACounterIsFilledByItsStepsAndSurvivesAReset()
    {
        var total = 1e6;
        var truth = _plant.Run(2000).Select((r, row) => (double[])[total = (row == 1500 ? 0 : total) + r[0] - 14, .. r])
            .ToArray();
        var gappy = _plant.WithGaps(truth);
        gappy[1500][0] = truth[1500][0];

        var (results, model) = Series.Stream(Series.Records(gappy));

        Assert.Equal(FeatureKind.Counter, model.Kinds[0]);
        Assert.All(results.Zip(truth), pair => Assert.Equal(pair.Second[0], pair.First.Values[0], tolerance: 1.5));
        Assert.InRange(Series.Flagged(results), 0, 0.01);
    }

    [Fact]
    public void TheFirstModelKnowsHowACounterFollowsTheOtherFeatures()
    {
        var total = 0.0;
        var rows = _plant.Run(Series.WarmUp, memory: 0).Select(r => (double[])[total += r[0] - 14, .. r]);

        var model = Series.Stream(Series.Records(rows)).Model;

        Assert.True(model.Kinds[0] == FeatureKind.Counter && model.Scaling.IsModelled(0));
    }

    [Fact]
    public void TheFeatureThatATableIsSortedByIsNoCounter()
    {
        var sorted = _plant.Run(600, memory: 0).OrderBy(record => record[0]).Select(record => new StreamRecord(record));

        Assert.Equal(FeatureKind.Positive, ModelFitter.Fit(sorted, Small.Options()).Kinds[0]);
    }

    [Fact]
    public void ProductsAreModelledByTheirLogarithms()
    {
        var truth = Centred(_plant.Run(1500, memory: 0))
            .Select(record => Array.ConvertAll(record, value => Math.Exp(1.5 * value))).ToArray();
        var gappy = _plant.WithGaps(truth);

        var (results, model) = Series.Stream(Series.Records(gappy));

        double[][] Logs(IEnumerable<IEnumerable<double>> rows) =>
            [.. rows.Select(row => row.Select(value => Math.Log(value + 0.01)).ToArray())];
        Assert.InRange(Plant.Error(Logs(truth), gappy, Logs(results.Select(result => result.Values))), 0, 0.2);
        Assert.Single(model.Clusters);
        Assert.All(
            results.Zip(gappy), pair => Assert.All(pair.Second.Zip(pair.First.Values), cell =>
                Assert.True(double.IsNaN(cell.First) || cell.First == cell.Second)));
    }

    [Fact]
    public void SkewedSumsAreLeftStraight()
    {
        var truth = Enumerable.Range(0, 1000)
            .Select(_ => (A: Math.Exp(_plant.Gaussian()), B: Math.Exp(_plant.Gaussian())))
            .Select(amounts => Enumerable.Range(0, 8)
                .Select(j => (j * amounts.A) + ((7 - j) * amounts.B) + (0.01 * _plant.Gaussian())).ToArray()).ToArray();
        var gappy = _plant.WithGaps(truth);

        Assert.InRange(Series.Error(truth, gappy, Series.Stream(Series.Records(gappy)).Results), 0, 0.05);
    }

    [Fact]
    public void SentinelsStayAsTheyAreAndSpoilNothing()
    {
        var (truth, random) = (_plant.Run(1500, memory: 0), new Random(1));
        double[] codes = [32767, -7999, 255, 99, 0];
        var gappy = _plant.WithGaps(
            truth.Select(r => r.Select((value, j) => j < codes.Length && random.Next(12) == 0 ? codes[j] : value)
                .ToArray()), 0.1);

        var (results, model) = Series.Stream(Series.Records(gappy));

        Assert.Single(Assert.Single(model.Clusters).Pieces);
        Assert.InRange(Series.Error(truth, gappy, results), 0, 0.12);
        Assert.Equal(gappy.Count(record => record[0] == 32767), results.Count(result => result.Values[0] == 32767));
    }

    [Fact]
    public void AZeroThatTheOtherFeaturesShowIsAState()
    {
        var truth = _plant.Run(1000, memory: 0)
            .Select((r, row) => row * 7 % 10 < 3 ? [0, .. r[1..].Select(value => value - 6)] : r).ToArray();
        var gappy = _plant.WithGaps(truth);

        var results = Series.Stream(Series.Records(gappy), options => options.Order = StreamOrder.None).Results;

        Assert.InRange(Series.Error(truth, gappy, results), 0, 0.3);
    }

    [Fact]
    public void ARemoteCodeIsASentinelEvenIfItComesWithAState()
    {
        var rows = _plant.Run(600, memory: 0).Select((r, row) => row % 9 == 0 ? [-9999, r[1] + 6, .. r[2..]] : r);

        Assert.Equal([-9999], ModelFitter.Fit(Series.Records(rows), Small.Options()).Scaling.Forms[0].Sentinels);
    }

    [Fact]
    public void AFrozenLimitGivesWayToAUnitThatHasPassedIt()
    {
        double[][] rows = [.. _plant.Loners(600).Select(record => Array.ConvertAll(record, value => 4 + value))];
        var assigner = new ModelAssigner(ModelFitter.Fit(Series.Records(rows), Small.Options()));
        double[][] later = [.. Enumerable.Range(0, 60).Select(row => (double[])[4 - (0.1 * row), .. rows[row][1..]])];
        later[^1][0] = double.NaN;

        Assert.InRange(assigner.Process(Series.Records(later)).Last().Values[0], -3, -0.5);
    }

    [Fact]
    public void WildReadingsDoNotSpoilTheFillsOfTheirRecord()
    {
        var truth = new Plant(seed: 5, features: 20).Run(600, memory: 0, noise: 0.3);
        var assigner = new ModelAssigner(
            ModelFitter.Fit(truth.Select(record => new StreamRecord(record)), Small.Options()));

        var result = assigner.Assign(new([double.NaN, 900, -400, 5000, 300, .. truth[0][5..]]));

        Assert.Equal(RecordStatus.Outlier, result.Status);
        Assert.Equal(truth[0][0], result.Values[0], tolerance: 1);
    }

    [Fact]
    public void AKindIsStillFoundAfterAShortWarmUp()
    {
        var total = 0.0;
        var rows = _plant.Run(1200).Select(r => (double[])[total += r[0] - 14, .. r]).ToArray();
        var gappy = _plant.WithGaps(rows);

        var (results, model) = Series.Stream(Series.Records(gappy), options => options.WarmUpRecords = 10);

        Assert.Equal(FeatureKind.Counter, model.Kinds[0]);
        Assert.InRange(Series.Error(rows[1100..], gappy[1100..], results[1100..]), 0, 0.3);
    }

    [Fact]
    public void AGivenKindOverridesAndIsStored()
    {
        var options = Small.Options(
            options => (options.Kinds["x1"], options.Kinds["x2"]) = (FeatureKind.Real, FeatureKind.Angle));

        var model = Series.Stored(ModelFitter.Fit(Series.Records(_plant.Run(300, memory: 0)), options));

        Assert.Equal([FeatureKind.Real, FeatureKind.Angle, FeatureKind.Positive], model.Kinds.Take(3));
    }

    private static IEnumerable<double[]> Centred(double[][] rows)
    {
        double[] means = [.. rows[0].Select((_, j) => rows.Average(record => record[j]))];
        return rows.Select(record => record.Zip(means, (value, mean) => value - mean).ToArray());
    }
}
