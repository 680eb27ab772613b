using GrassFusion.Streaming.Tests.Support;
using GrassFusion.Temporal;

namespace GrassFusion.Streaming.Tests.Time;

/// <summary>Recordings that each have one trait of real ones. A model of the first half fills the second.</summary>
public sealed class FillTests
{
    [Fact]
    public void TheTimeOfDayFillsAnOutageOfAllFeatures()
    {
        var plant = new Plant(seed: 1, features: 3);

        var error = Error(plant, [.. plant.Loners(1500, 0.5).Select((record, row) =>
            Array.ConvertAll(record, value => (0.2 * value) + (row % 24 is >= 8 and < 18 ? 2 : 0)))],
            gap: 30, minutes: 60, together: true);

        Assert.InRange(error, 0, 0.5);
    }

    [Fact]
    public void WeekendsAreLearnt()
    {
        var plant = new Plant(seed: 1, features: 3);

        var error = Error(plant, [.. plant.Loners(2400, 0.5).Select((record, row) => Array.ConvertAll(record, value =>
            (0.2 * value) + (row / 24 % 7 < 5 ? 2 + Math.Sin(Math.Tau * row / 24) : 0)))],
            gap: 30, minutes: 60, together: true);

        Assert.InRange(error, 0, 0.5);
    }

    [Fact]
    public void AFeatureThatMovesMoreWhenHighIsForecastByItsRoot()
    {
        var plant = new Plant(seed: 1, features: 4);
        var level = plant.Wander(2000, 0.9);

        var error = Error(plant, [.. plant.Loners(2000, 0.97).Select((record, row) =>
            Array.ConvertAll(record, value => Math.Pow(3 + level[row] + (0.7 * value), 2)))], gap: 3);

        Assert.InRange(error, 0, 2.38);
    }

    [Fact]
    public void EachFeaturesOwnLagsAreNotShrunkWithTheOthers()
    {
        var plant = new Plant(seed: 1, features: 12);

        var error = Error(plant, [.. plant.Loners(500, 0.9).Select((record, row) => record
            .Select((value, j) => Math.Sin(row * (0.2 + (0.037 * j))) + (0.15 * value)).ToArray())], gap: 2);

        Assert.InRange(error, 0, 0.2);
    }

    [Fact]
    public void ChanceRelationsInAShortWideRecordingAreNotTrusted()
    {
        var plant = new Plant(seed: 1, features: 24);

        var error = Error(plant, plant.Loners(600, 0.99), gap: 20);

        Assert.InRange(error, 0, 0.7);
    }

    [Fact]
    public void ALastingResidualCorrectsTheSubspacesFill()
    {
        var plant = new Plant(seed: 1);
        double[][] truth = [.. plant.Run(600, memory: 0.4, noise: 0.02).Zip(
            plant.Loners(600, 0.9), (record, own) => record.Zip(own, (a, b) => a + (0.2 * b)).ToArray())];
        var gappy = plant.WithGaps(truth, share: 0.1);
        var model = ModelFitter.Fit(Series.Records(gappy), Small.Options(options => options.MaxRank = 2));

        // A forecast would learn the residuals too.
        double ErrorWith(Correlogram residuals) => Series.Error(truth, gappy, new ModelAssigner(
            model.With(model.Time with { Groups = [], Residuals = residuals })).Process(Series.Records(gappy)));

        Assert.InRange(ErrorWith(model.Time.Residuals) / ErrorWith(Correlogram.White(8)), 0, 0.9);
    }

    [Fact]
    public void TheForecastStepsThroughShortHoles()
    {
        var (plant, random, row) = (new Plant(seed: 1, features: 3), new Random(1), 0);
        int[] steps = [.. Enumerable.Range(0, 1600).Select(_ => row += random.Next(3) == 0 ? 3 : 1)];
        double[][] truth = [.. steps.Select(step => Enumerable.Range(0, 3)
            .Select(j => Math.Sin(step * (0.3 + (0.13 * j))) + (0.02 * plant.Gaussian())).ToArray())];
        var gappy = plant.WithGaps(truth);

        var error = Series.Error(truth[800..], gappy[800..], Later(gappy, row => steps[row]));

        Assert.InRange(error, 0, 0.3);
    }

    [Fact]
    public void AWildValueIsNotCarriedIntoTheNextGap()
    {
        var plant = new Plant(seed: 1, features: 3);
        var truth = plant.Loners(300, 0.9);
        var gappy = plant.WithGaps(truth, share: 0.1);
        for (var row = 160; row < 300; row += 10)
        {
            (gappy[row][0], gappy[row + 1][0]) = (1000, double.NaN);
        }

        var error = Series.Error(truth[150..], gappy[150..], Later(gappy, row => row));

        Assert.InRange(error, 0, 1);
    }

    [Fact]
    public void ASmoothAngleIsFollowedAcrossItsSeam() =>
        Assert.InRange(Scores.Mean(Compass, 1, 3), 0, 24);

    [Fact]
    public void ErrorBarsAreNarrowerInACalmThanInAStorm()
    {
        var (plant, levels) = (new Plant(seed: 1, features: 4), new double[4]);
        static bool IsStormy(int row) => row / 100 % 2 == 0;
        double[][] truth = [.. Enumerable.Range(0, 2000).Select(row => levels = [.. levels.Select((_, j) =>
            (0.4 * levels[j]) + (0.55 * levels[(j + 1) % 4]) + ((IsStormy(row) ? 1 : 0.1) * plant.Gaussian()))])];
        var bars = Later(plant.WithGaps(truth, share: 0.1), row => row)
            .SelectMany((result, row) => result.Deviations.Where(bar => bar > 0).Select(bar => (row, bar)))
            .ToLookup(one => IsStormy(one.row), one => one.bar);

        var calmOverStorm = bars[false].Average() / bars[true].Average();

        Assert.InRange(calmOverStorm, 0, 0.7);
    }

    [Fact]
    public void ErrorBarsHoldUnderHeavyTails()
    {
        var plant = new Plant(seed: 1, features: 6);
        double[][] truth = [.. plant.Loners(2400, memory: 0.9).Select(record => Array.ConvertAll(record, Math.Tanh))
            .Select(record => Array.ConvertAll(record, value => value + (Math.Abs(plant.Gaussian()) > 2.4 ? 5 : 0)))];

        var covered = Covered(truth[1200..], Later(plant.WithGaps(truth), row => row));

        Assert.Equal(0.95, covered, tolerance: 0.014);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(6)]
    public void ErrorBarsHoldAfterAShortRecordingOfFewFeatures(int seed)
    {
        const int Learnt = 400;
        var plant = new Plant(seed, features: 3);
        var truth = plant.Loners(Learnt + 6000, memory: 0.95);

        var covered = Covered(truth[Learnt..], Later(WithRuns(plant, truth, gap: 3), row => row, Learnt));

        Assert.Equal(0.95, covered, tolerance: 0.03);
    }

    /// <summary>The share of fills within 1.96 deviations of the truth.</summary>
    private static double Covered(double[][] truth, RecordResult[] results) =>
        results.SelectMany((result, row) => Enumerable.Range(0, truth[row].Length).Where(j => result.Deviations[j] > 0)
            .Select(j => Math.Abs(result.Values[j] - truth[row][j]) < 1.96 * result.Deviations[j] ? 1.0 : 0))
            .Average();

    private static double Compass(int seed)
    {
        var plant = new Plant(seed, features: 2);
        var heading = 0.0;
        double[][] truth = [.. plant.Loners(2000).Select(record => (double[])
            [heading = (360 + heading + (15 * plant.Gaussian()) - (heading < 180 ? 1 : -1)) % 360, .. record])];
        var gappy = plant.WithGaps(truth, share: 0.3);
        return Math.Sqrt(Later(gappy, row => row).Index().Where(one => double.IsNaN(gappy[1000 + one.Index][0]))
            .Average(one => Math.Pow(Math.IEEERemainder(one.Item.Values[0] - truth[1000 + one.Index][0], 360), 2)));
    }

    /// <summary>A fifth of the cells go missing, in runs of this length.</summary>
    private static double[][] WithRuns(Plant plant, double[][] truth, int gap, bool together = false)
    {
        var masks = plant.WithGaps(truth.Where((_, row) => row % gap == 0));
        return [.. truth.Select((record, row) =>
            record.Select((value, j) => value + (0 * masks[row / gap][together ? 0 : j])).ToArray())];
    }

    private static double Error(Plant plant, double[][] truth, int gap, int minutes = 1, bool together = false)
    {
        var (gappy, half) = (WithRuns(plant, truth, gap, together), truth.Length / 2);
        return Series.Error(truth[half..], gappy[half..], Later(gappy, row => row * minutes));
    }

    private static RecordResult[] Later(double[][] rows, Func<int, int> minuteOf, int? learnt = null)
    {
        var split = learnt ?? (rows.Length / 2);
        StreamRecord[] records = [.. rows.Select((values, row) =>
            new StreamRecord(values) { Time = Plant.Start.AddMinutes(minuteOf(row)) })];
        var model = ModelFitter.Fit(records[..split], Small.Options());
        return [.. new ModelAssigner(model, new() { Uncertainty = true }).Process(records).Skip(split)];
    }
}
