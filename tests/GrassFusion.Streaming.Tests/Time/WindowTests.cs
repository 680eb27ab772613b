using GrassFusion.Assignment;
using GrassFusion.Regimes;
using GrassFusion.Streaming.Tests.Support;

namespace GrassFusion.Streaming.Tests.Time;

/// <summary>Recordings whose regimes only windows of time can tell.</summary>
public sealed class WindowTests
{
    [Fact]
    public void AWalkThatOnlyDriftsIsOneRegime() =>
        Assert.InRange(Scores.Mean(Drift, 1, 2), 0, 1);

    [Fact]
    public void PacesOfOneCycleAreToldApartSoonAfterEachSwitch()
    {
        var (records, labels) = Walk(seed: 1, noise: 0.15, [0.1, 0.2, 0.35]);

        Assert.InRange(LabelError(records, labels), 0, 0.032);
    }

    [Fact]
    public void OneRarePoseDoesNotHideThePaces()
    {
        var (walk, labels) = Walk(seed: 1, noise: 0.15, [0.05, 0.1], stay: 400);
        var plant = new Plant(seed: 2);
        var pose = Enumerable.Range(0, 100).Select(_ =>
            Enumerable.Range(0, 6).Select(j => (j % 2 == 0 ? -3 : 3) + (0.15 * plant.Gaussian())).ToArray());

        var error = LabelError(
            Series.Records([.. walk.Select(record => record.Values.ToArray()), .. pose]),
            [.. labels, .. Enumerable.Repeat(2, 100)]);

        Assert.InRange(error, 0, 0.1);
    }

    [Fact]
    public void SettingBoundariesDoesNotMakeRegimesOfOneNoisyPace()
    {
        var (records, _) = Walk(seed: 1, noise: 0.3, [0.1], stay: 600);

        Assert.Single(ModelFitter.Fit(records, Options()).Clusters);
    }

    [Fact]
    public void ClearRegimesThatAlternateWithinAWindowAreKept()
    {
        var records = Series.Records(new Plant(seed: 1).Run(1200, regimeOf: row => row / 10 % 2));

        Assert.Equal(2, ModelFitter.Fit(records, Options()).Clusters.Count);
    }

    [Fact]
    public void ARecordWithOneValueStaysInItsUnitsRegimeUnlessMuchTimeHasPassed()
    {
        var rows = new Plant(seed: 1).Run(1200, regimeOf: row => row / 100 % 2);
        var model = ModelFitter.Fit(Series.Records(rows), Options());
        RecordResult[] Then(double minutes) => [.. new ModelAssigner(model).Process(
        [
            .. Series.Records(rows[..50]),
            new([rows[50][0], .. Enumerable.Repeat(double.NaN, 7)]) { Time = Plant.Start.AddMinutes(49 + minutes) },
        ])];

        var (soon, late) = (Then(minutes: 1), Then(minutes: 10_000));

        Assert.Equal((RecordStatus.Assigned, soon[^2].Cluster), (soon[^1].Status, soon[^1].Cluster));
        Assert.True(soon[^1].Confidence > 0.95 && late[^1].Confidence < 0.6);
    }

    [Fact]
    public void NoisyRegimesThatAreDrawnAfreshForEachRecordAreKept()
    {
        var (plant, random) = (new Plant(seed: 1), new Random(1));
        var rows = plant.WithGaps(plant.Run(900, noise: 0.3, regimeOf: _ => random.Next(2)), share: 0.55);

        var model = ModelFitter.Fit(Series.Records(rows), Options());

        Assert.Equal((true, 2), (model.IsOrdered, model.Clusters.Count));
    }

    [Fact]
    public void RegimesThatHaveLeftTheHistoryAreKept()
    {
        var (records, _) = Walk(seed: 1, noise: 0.15, [0.1, 0.35]);
        var model = ModelFitter.Fit(records, Options());
        var history = new AnswerTable(model.Features.Count, uncertainty: false);
        Array.ForEach(Walk(seed: 1, noise: 0.15, [0.1, 0.1]).Records, record => history.Add(record.Values));

        var grouping = new RegimeSearch(model, before: model, new(), new(1, default))
            .Run(new(history), new int[model.Pieces.Count], isWhole: false);

        Assert.Equal((2, 2), (model.Clusters.Count, grouping.Count));
    }

    private static double Drift(int seed)
    {
        var plant = new Plant(seed, features: 3);
        return ModelFitter.Fit(Series.Records(plant.Loners(600, 0.999)), Options()).Clusters.Count;
    }

    private static double LabelError(StreamRecord[] records, int[] labels) => Scores.LabelError(
        labels,
        new ModelAssigner(ModelFitter.Fit(records, Options())).Process(records).Select(result => result.Cluster ?? -1));

    private static GrassFusionOptions Options() => Small.Options(options => options.MaxRank = 4);

    /// <summary>One cycle at several paces, each of which comes twice.</summary>
    private static (StreamRecord[] Records, int[] Labels) Walk(int seed, double noise, double[] paces, int stay = 300)
    {
        var (plant, phase) = (new Plant(seed), 0.0);
        int[] labels = [.. Enumerable.Range(0, 2 * stay * paces.Length).Select(row => row / stay % paces.Length)];
        return (Series.Records(labels.Select(label =>
        {
            phase += paces[label] + (0.02 * plant.Gaussian());
            return Enumerable.Range(0, 6).Select(j => Math.Sin(phase + j) + (noise * plant.Gaussian())).ToArray();
        })), labels);
    }
}
