using GrassFusion.Streaming.Tests.Support;

namespace GrassFusion.Streaming.Tests.Alarms;

/// <summary>
/// A model of healthy records judges later ones, of which those from <see cref="Onset"/> on have a fault.
/// </summary>
public sealed class BaselineTests
{
    private const int Learnt = 2500, Onset = 600, Loner = 8, Setpoint = 9, Fine = 10;

    private static readonly Plant Plant = new(seed: 8);

    private static readonly double[][] Rows = [.. Plant.Run(Learnt + 1000, noise: 0.2).Zip(
        Plant.Wander(Learnt + 1000, 0.99),
        (record, loner) => (double[])[.. record, loner, 50, 3 + (0.004 * (record[0] + record[1]))])];

    private static readonly SubspaceModel Model = Series.Stored(
        ModelFitter.Fit(Series.Records(Rows[..Learnt]), Small.Options()));

    public static TheoryData<string, int, Func<double, int, double>> Faults => new()
    {
        { "a small lasting shift", 4, (value, _) => value + 0.35 },
        { "a gross one", 2, (value, _) => value + 5 },
        { "a stuck value", Loner, (_, _) => Rows[Learnt + Onset][Loner] },
        { "more noise", Loner, (value, row) => value + (row % 2 == 0 ? 0.25 : -0.25) },
        { "a constant that moves", Setpoint, (_, _) => 55 },
    };

    [Theory]
    [MemberData(nameof(Faults), DisableDiscoveryEnumeration = true)]
    public void AFaultIsCaughtAndBlamedOnItsFeature(string fault, int feature, Func<double, int, double> spoil)
    {
        var results = Judge(feature, (value, row) => row < Onset ? value : spoil(value, row));

        Assert.InRange(Series.Flagged(results[..Onset]), 0, 0.01);
        var blamed = results[(Onset + 80)..]
            .Average(result => result.Suspects is [var first, ..] && first == $"x{feature + 1}" ? 1.0 : 0);
        Assert.True(blamed > 0.9, $"{blamed:P0} of {fault} was blamed on its feature.");
    }

    [Fact]
    public void AnAlarmEndsSoonAfterItsCause()
    {
        var results = Judge(3, (value, row) => row is >= 200 and < 400 or 700 ? value + 5 : value);

        Assert.InRange(Series.Flagged(results[425..700]), 0, 0.01);
        Assert.Equal(RecordStatus.Outlier, results[700].Status);
        Assert.Equal(0, Series.Flagged(results[703..730]));
    }

    [Fact]
    public void AnExportWithFewerDigitsIsNoFault() =>
        Assert.InRange(Series.Flagged(Judge(Fine, (value, _) => Math.Round(value, 2))), 0, 0.01);

    [Fact]
    public void TheAlarmRateBoundsTheShareThatIsFlagged()
    {
        double Flagged(double rate) => Series.Flagged(Judge(0, (value, _) => value, rate));

        Assert.InRange(Flagged(0.25), Flagged(0.001) + 0.001, 0.25);
        Assert.InRange(Flagged(0.001), 0, 0.001);
    }

    private static RecordResult[] Judge(int feature, Func<double, int, double> change, double? rate = null) =>
        [.. new ModelAssigner(Model, new() { AlarmRate = rate }).Process(
            Series.Records(Rows[Learnt..].Select(
                (record, row) => record.Select((value, j) => j == feature ? change(value, row) : value).ToArray())))];
}
