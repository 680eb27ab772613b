using GrassFusion.Alarms;
using GrassFusion.Streaming.Tests.Support;
using GrassFusion.Temporal;

namespace GrassFusion.Streaming.Tests.Alarms;

/// <summary>A short healthy recording is all that a frozen model knows of the records that follow.</summary>
public sealed class FalseAlarmTests
{
    /// <summary>The first seed's feature stays near its range, and the second's runs far off.</summary>
    [Theory]
    [InlineData(5, 0.1)]
    [InlineData(4, 0.77)]
    public void LimitsWidenWhereTheRecordingIsTooShortForItsSlowestFeature(int seed, double mostFlagged)
    {
        var plant = new Plant(seed);

        var flagged = Flagged(plant.Run(900, noise: 0.2).Zip(
            plant.Wander(900, 0.999), (record, slow) => (double[])[.. record, slow + (0.05 * plant.Gaussian())]));

        Assert.InRange(flagged, 0, mostFlagged);
    }

    [Fact]
    public void AFewRecordsDoNotMakeTightLimits() =>
        Assert.InRange(Scores.Mean(Healthy, 2, 4), 0, 0.01);

    [Fact]
    public void AShiftOfAFiftiethOfADeviationIsNoFault()
    {
        var flagged = Flagged(new Plant(seed: 1).Run(800, noise: 0.005)
            .Select((record, row) => (double[])[record[0] + (row < 400 ? 0 : 0.02), .. record[1..]]));

        Assert.InRange(flagged, 0, 0.05);
    }

    [Fact]
    public void MoreNoiseInEveryFeatureIsSeldomMissed()
    {
        var plant = new Plant(seed: 1, features: 16);

        var missed = 1 - Flagged(plant.Run(900, noise: 0.3).Select((record, row) =>
            Array.ConvertAll(record, value => value + (row < 400 ? 0 : 0.33 * plant.Gaussian()))));

        Assert.InRange(missed, 0, 0.3);
    }

    [Fact]
    public void SwitchesOfRegimeDoNotPassForWanderingAndHideAShift()
    {
        var missed = 1 - Flagged(
            new Plant(seed: 1).Run(1200, noise: 0.2, regimeOf: row => row / 200 % 2)
                .Select((record, row) => (double[])[record[0] + (row < 800 ? 0 : 0.5), .. record[1..]]),
            learnt: 800);

        Assert.InRange(missed, 0, 0.7);
    }

    [Fact]
    public void AFeatureThatNoOtherExplainsIsASuspectButNeverABrokenSensor()
    {
        var plant = new Plant(seed: 1);
        double[][] rows = [.. plant.Run(700, memory: 0).Select(record => (double[])[.. record, plant.Gaussian()])];
        rows[^1][^1] = 30;

        var suspects = new FaultIsolator(ModelFitter.Fit(Series.Records(rows[..^1]), Small.Options())).Of(rows[^1]);

        Assert.Equal((1, 8, 0), (suspects.Count, suspects[0], suspects.Broken));
    }

    [Theory]
    [InlineData(true, false)]
    [InlineData(false, true)]
    public void ARiseInScoreThatTheForecastExpectedIsNoJump(bool wasForeseen, bool isOutlier)
    {
        var threshold = AdaptiveThreshold.None;

        threshold.Judge(score: 6, SubspaceModel.LeastOutlierThreshold, wasForeseen);

        Assert.Equal(isOutlier, threshold.IsOut);
    }

    [Theory]
    [InlineData(3, RecordStatus.Outlier)]
    [InlineData(30, RecordStatus.Assigned)]
    public void ABlankFeatureThatMovesIsNoAlarmInATableWithManyBlanks(int blanks, RecordStatus status)
    {
        double[][] rows =
            [.. new Plant(seed: 1).Run(300, memory: 0).Select(r => (double[])[.. r, .. new double[blanks]])];
        var assigner = new ModelAssigner(ModelFitter.Fit(Series.Records(rows), Small.Options()));

        Assert.Equal(status, assigner.Assign(new([.. rows[0][..^1], 1])).Status);
    }

    private static double Healthy(int seed) => Flagged(new Plant(seed).Run(2000, noise: 0.2), learnt: 150);

    private static double Flagged(IEnumerable<double[]> rows, int learnt = 400)
    {
        var records = Series.Records(rows);
        return Series.Flagged(
            new ModelAssigner(ModelFitter.Fit(records[..learnt], Small.Options())).Process(records[learnt..]));
    }
}
