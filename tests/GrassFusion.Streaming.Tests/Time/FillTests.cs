using GrassFusion.Streaming.Tests.Support;
using GrassFusion.Testing;

namespace GrassFusion.Streaming.Tests.Time;

/// <summary>Recordings that each have one trait of real ones. A model of the first half fills the second.</summary>
public sealed class FillTests
{
    [Fact]
    public void TheTimeOfDayFillsAnOutageOfAllFeatures() => Assert.InRange(Daily(seed: 1), 0, 0.5);

    [Fact]
    public void WeekendsAreLearnt() => Assert.InRange(Weekly(seed: 1), 0, 0.5);

    [Fact]
    public void AFeatureThatMovesMoreWhenHighIsForecastByItsRoot() => Assert.InRange(Root(seed: 1), 0, 2.38);

    [Fact]
    public void EachFeaturesOwnLagsAreNotShrunkWithTheOthers() => Assert.InRange(Waves(seed: 1), 0, 0.2);

    [Fact]
    public void ChanceRelationsInAShortWideRecordingAreNotTrusted() => Assert.InRange(WideLoners(seed: 1), 0, 0.7);

    [Fact]
    public void ALastingResidualCorrectsTheSubspacesFill() => Assert.InRange(Offsets(seed: 1), 0, 0.087);

    [Fact]
    public void ASubspaceThatDisagreesWithThePastLosesWeight() => Assert.InRange(Strange(seed: 1), 0, 0.336);

    [Fact]
    public void TheForecastStepsThroughShortHoles() => Assert.InRange(Holes(seed: 1), 0, 0.3);

    [Fact]
    public void AWildValueIsNotCarriedIntoTheNextGap() => Assert.InRange(Spikes(seed: 1), 0, 1);

    [Fact]
    public void ASmoothAngleIsFollowedAcrossItsSeam() => Assert.InRange(Scores.Mean(Compass, 1, 3), 0, 24);

    [Fact]
    public void ErrorBarsAreNarrowerInACalmThanInAStorm() => Assert.InRange(Storms(seed: 1), 0, 0.35);

    [Fact]
    public void ErrorBarsHoldUnderHeavyTails() => Assert.InRange(Coverage(seed: 1), 0, 0.014);

    private static double Daily(int seed)
    {
        var plant = new Plant(seed, features: 3);
        return Error(plant, [.. plant.Loners(1500, 0.5).Select((record, row) =>
            Array.ConvertAll(record, value => (0.2 * value) + (row % 24 is >= 8 and < 18 ? 2 : 0)))], 30, 60, together: true);
    }

    private static double Weekly(int seed)
    {
        var plant = new Plant(seed, features: 3);
        return Error(plant, [.. plant.Loners(2400, 0.5).Select((record, row) => Array.ConvertAll(record, value =>
            (0.2 * value) + (row / 24 % 7 < 5 ? 2 + Math.Sin(Math.Tau * row / 24) : 0)))], 30, 60, together: true);
    }

    private static double Root(int seed)
    {
        var plant = new Plant(seed, features: 4);
        var level = plant.Wander(2000, 0.9);
        return Error(plant, [.. plant.Loners(2000, 0.97).Select((record, row) =>
            Array.ConvertAll(record, value => Math.Pow(3 + level[row] + (0.7 * value), 2)))], gap: 3);
    }

    private static double Waves(int seed)
    {
        var plant = new Plant(seed, features: 12);
        return Error(plant, [.. plant.Loners(500, 0.9).Select((record, row) => record
            .Select((value, j) => Math.Sin(row * (0.2 + (0.037 * j))) + (0.15 * value)).ToArray())], gap: 2);
    }

    private static double WideLoners(int seed)
    {
        var plant = new Plant(seed, features: 24);
        return Error(plant, plant.Loners(600, 0.99), gap: 20);
    }

    private static double Offsets(int seed)
    {
        var plant = new Plant(seed, features: 40);
        return Error(plant, [.. plant.Run(1600, memory: 0.4, noise: 0.02).Zip(
            plant.Loners(1600, 0.995), (record, own) => record.Zip(own, (a, b) => a + (0.1 * b)).ToArray())], gap: 8);
    }

    private static double Strange(int seed)
    {
        var plant = new Plant(seed);
        return Error(plant, [.. plant.Run(2000, memory: 0.97).Select((record, row) => record
            .Select((value, j) => value + (row / 40 % 24 == 3 * j ? 3 : 0)).ToArray())], gap: 2);
    }

    private static double Holes(int seed)
    {
        var (plant, random, row) = (new Plant(seed, features: 3), new Random(seed), 0);
        int[] steps = [.. Enumerable.Range(0, 1600).Select(_ => row += random.Next(3) == 0 ? 3 : 1)];
        double[][] truth = [.. steps.Select(step => Enumerable.Range(0, 3)
            .Select(j => Math.Sin(step * (0.3 + (0.13 * j))) + (0.02 * plant.Gaussian())).ToArray())];
        var gappy = plant.WithGaps(truth);
        return Series.Error(truth[800..], gappy[800..], Later(gappy, row => steps[row]));
    }

    private static double Spikes(int seed)
    {
        var plant = new Plant(seed, features: 3);
        var truth = plant.Loners(300, 0.9);
        var gappy = plant.WithGaps(truth, share: 0.1);
        for (var row = 160; row < 300; row += 10)
        {
            (gappy[row][0], gappy[row + 1][0]) = (1000, double.NaN);
        }

        return Series.Error(truth[150..], gappy[150..], Later(gappy, row => row));
    }

    private static double Compass(int seed)
    {
        var plant = new Plant(seed, features: 2);
        var heading = 0.0;
        double[][] truth = [.. plant.Loners(2000).Select(record =>
            (double[])[heading = (360 + heading + (15 * plant.Gaussian()) - (heading < 180 ? 1 : -1)) % 360, .. record])];
        var gappy = plant.WithGaps(truth, share: 0.3);
        return Math.Sqrt(Later(gappy, row => row).Index().Where(one => double.IsNaN(gappy[1000 + one.Index][0]))
            .Average(one => Math.Pow(Math.IEEERemainder(one.Item.Values[0] - truth[1000 + one.Index][0], 360), 2)));
    }

    private static double Storms(int seed)
    {
        var (plant, levels) = (new Plant(seed, features: 4), new double[4]);
        static bool IsStormy(int row) => row / 100 % 2 == 0;
        double[][] truth = [.. Enumerable.Range(0, 2000).Select(row => levels = [.. levels.Select((_, j) =>
            (0.9 * levels[(j + 1) % 4]) + ((IsStormy(row) ? 1 : 0.1) * plant.Gaussian()))])];
        var bars = Later(plant.WithGaps(truth, share: 0.1), row => row).Index()
            .SelectMany(one => one.Item.Deviations.Where(bar => bar > 0).Select(bar => (IsStormy(one.Index), bar)))
            .ToLookup(one => one.Item1, one => one.bar);
        return bars[false].Average() / bars[true].Average();
    }

    private static double Coverage(int seed)
    {
        var plant = new Plant(seed, features: 6);
        double[][] truth = [.. plant.Loners(2400, memory: 0.9).Select(record => Array.ConvertAll(record, Math.Tanh))
            .Select(record => Array.ConvertAll(record, value => value + (Math.Abs(plant.Gaussian()) > 2.4 ? 5 : 0)))];
        var gappy = plant.WithGaps(truth);
        return Math.Abs(0.95 - Later(gappy, row => row).SelectMany((result, row) => Enumerable.Range(0, 6)
            .Where(j => result.Deviations[j] > 0)
            .Select(j => Math.Abs(result.Values[j] - truth[1200 + row][j]) < 1.96 * result.Deviations[j] ? 1.0 : 0))
            .Average());
    }

    /// <summary>The error in the second half, where a fifth of the cells are missing in runs of this length.</summary>
    private static double Error(Plant plant, double[][] truth, int gap, int minutes = 1, bool together = false)
    {
        var masks = plant.WithGaps(truth.Where((_, row) => row % gap == 0));
        double[][] gappy = [.. truth.Select((record, row) =>
            record.Select((value, j) => value + (0 * masks[row / gap][together ? 0 : j])).ToArray())];
        return Series.Error(truth[(truth.Length / 2)..], gappy[(truth.Length / 2)..], Later(gappy, row => row * minutes));
    }

    private static RecordResult[] Later(double[][] rows, Func<int, int> minuteOf)
    {
        StreamRecord[] records =
            [.. rows.Select((values, row) => new StreamRecord(values) { Time = Plant.Start.AddMinutes(minuteOf(row)) })];
        var model = ModelFitter.Fit(records[..(rows.Length / 2)], Small.Options());
        return [.. new ModelAssigner(model, new() { Uncertainty = true }).Process(records).Skip(rows.Length / 2)];
    }
}
