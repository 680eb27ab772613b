using GrassFusion.Stages;
using GrassFusion.Streaming.Tests.Support;

namespace GrassFusion.Streaming.Tests.Time;

public sealed class UnitTests
{
    private const int Units = 4;

    private static readonly Plant Plant = new(seed: 2, features: 5);

    /// <summary>Slow sensors, then a meter and a wind vane, which have state of their own.</summary>
    private static readonly double[][] Truth = Series.Interleave([.. Enumerable.Range(0, Units).Select(_ =>
    {
        var total = 0.0;
        return Plant.Loners(700)
            .Select(record => (double[])[.. record, total += 6 + record[0], (720 + (100 * record[1])) % 360]).ToArray();
    })]);

    private static readonly double[][] Gappy = Plant.WithGaps(Truth);
    private static readonly StreamRecord[] Records = Series.Records(Gappy, Units);
    private static readonly Lazy<(RecordResult[] Results, SubspaceModel Model)> Whole = new(
        () => Series.Stream(Records, Configure));

    [Fact]
    public void EachUnitIsFilledFromItsOwnPast()
    {
        double Error(RecordResult[] results) =>
            Plant.Error(Truth, Gappy, results.Select(result => result.Values.Take(5).ToArray()));

        Assert.InRange(Error(Whole.Value.Results), 0, 0.2);
        Assert.InRange(Error(Series.Stream(Records, options => options.MaxUnits = 1).Results), 0.4, 2);
    }

    [Fact]
    public void AnswersDependOnNeitherThreadsNorBatches()
    {
        using var stream = new StreamClusterer(
            Series.Options(options => (options.Threads, options.Kinds["x7"]) = (3, FeatureKind.Angle)));

        Assert.Equal(
            Whole.Value.Results.Select(Results.Describe),
            Records.SelectMany(stream.Add).Where(result => result.Revision == 0).Select(Results.Describe));
    }

    [Theory]
    [InlineData(Series.WarmUp + 1)]
    [InlineData(1777)]
    public void AResumeIsExactWithTheUnitsPasts(int stop)
    {
        using var state = new TempFolder();
        void Resume(GrassFusionOptions options) =>
            (options.StateFolder, options.Kinds["x7"]) = (state.Path, FeatureKind.Angle);

        RecordResult[] results =
            [.. Series.Stream(Records[..stop], Resume).Results, .. Series.Stream(Records[stop..], Resume).Results];

        Assert.Equal(Whole.Value.Results.Select(Results.Describe), results.Select(Results.Describe));
    }

    [Fact]
    public void AssignKeepsNoPastAndProcessDoes()
    {
        var assigner = new ModelAssigner(Series.Stored(Whole.Value.Model), new() { Uncertainty = true });
        var probe =
            new StreamRecord([double.NaN, .. Truth[Units][1..]]) { Unit = Records[0].Unit, Time = Records[Units].Time };
        var alone = assigner.Assign(probe);

        var others = Records[..200].AsParallel()
            .Select(record => (assigner.Assign(record), assigner.Assign(probe)).Item2).ToList();
        var followed = assigner.Process([new(Truth[0]) { Unit = Records[0].Unit, Time = Records[0].Time }, probe])
            .Last();

        Assert.All(others, result => Assert.Equal(alone.Values, result.Values));
        Assert.InRange(followed.Deviations[0], 0, alone.Deviations[0] / 2);
    }

    [Fact]
    public void TheUnitThatHasBeenSilentLongestIsForgotten()
    {
        var memory = new UnitMemory(capacity: 2);
        (memory.Recall(1).Basis, memory.Recall(2).Basis) = (11, 22);

        memory.Recall(1);
        memory.Recall(3);

        Assert.Equal((2, 11), (memory.Count, memory.Recall(1).Basis));
        Assert.NotEqual(22, memory.Recall(2).Basis);
    }

    private static void Configure(GrassFusionOptions options) => options.Kinds["x7"] = FeatureKind.Angle;
}
