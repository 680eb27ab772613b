using GrassFusion.Inspection;
using GrassFusion.Streaming.Tests.Support;

namespace GrassFusion.Streaming.Tests.Engine;

/// <summary>What an application's own feed meets when it calls the public types.</summary>
public sealed class FeedSurfaceTests
{
    private static readonly string[] Features = ["a", "b", "c"];

    private static readonly EngineSetup Setup = new() { Mode = RefinementMode.Deterministic, Answered = _ => { } };

    [Fact]
    public void ABatchShowsOnlyItsOwnRecords()
    {
        var batch = new RecordBatch(features: 2, uncertainty: true, capacity: 8);
        batch.Add([1, 2], new(Stamp.KeyOf("pump"), 5));

        Assert.Equal([1, 2], batch.Values.ToArray());
        Assert.Equal([new Stamp(Stamp.KeyOf("pump"u8), 5)], batch.Stamps.ToArray());
        Assert.Throws<ArgumentOutOfRangeException>(() => batch.Reject(1));
        Assert.Throws<ArgumentOutOfRangeException>(() => batch.FilledRecord(-1).Clear());
        Assert.Throws<ArgumentOutOfRangeException>(() => batch.Add([1]));
    }

    [Fact]
    public void AnEngineRefusesWhatItCouldNotServe()
    {
        using var engine = new StreamEngine(Features, new(), Setup);

        Assert.Throws<ArgumentException>(() => new StreamEngine(["a", "a"], new(), Setup));
        Assert.Throws<ArgumentException>(() => new StreamEngine(Features, new() { WarmUpRecords = 0 }, Setup));
        Assert.Throws<ArgumentException>(() => engine.AddFeatures(["b"]));
        Assert.Throws<ArgumentOutOfRangeException>(() => engine.Process(new(features: 2, uncertainty: false)));
        Assert.Equal(Features, engine.Features);
    }

    [Fact]
    public void ACheckpointGivesItsPositionOnlyToTheKindOfFeedThatWroteIt()
    {
        using var temp = new TempFolder();
        using var folder = StateFolder.Open(temp.Path);
        using var engine = new StreamEngine(Features, new(), Setup);
        engine.Process(Line());
        engine.Flush();

        folder.Save(engine.Capture([7]));

        Assert.Equal([7], folder.Load().PositionOf(FeedKind.Custom));
        Assert.Null(folder.Load().PositionOf(FeedKind.Kafka));
        Assert.Equal(Line().Count, SavedState.Load(StateFolder.FindCheckpoint(temp.Path)).Records);
    }

    [Fact]
    public void AFitterLearnsOnce()
    {
        var fitter = new TableFitter(Features, new());
        fitter.Observe(Line());

        Assert.Equal(Features, fitter.Fit(setsBaseline: false).Features);
        Assert.Throws<InvalidOperationException>(() => fitter.Fit(setsBaseline: false));
    }

    [Fact]
    public void AnInspectorJudgesOnlyWhatIsOfItsModel()
    {
        var inspector = new ModelInspector(Fit());

        Assert.True(inspector.Fits([4, 8, 12]));
        Assert.False(inspector.Fits([4, 8, 25]));
        Assert.Throws<ArgumentOutOfRangeException>(() => inspector.Fits([4, 8]));
        Assert.Throws<ArgumentException>(() => inspector.MarksOf(Fit().Clusters[0]));
    }

    private static SubspaceModel Fit()
    {
        var fitter = new TableFitter(Features, new() { Clusters = 1 });
        fitter.Observe(Line());
        return fitter.Fit(setsBaseline: false);
    }

    private static RecordBatch Line()
    {
        var (batch, random) = (new RecordBatch(Features.Length, uncertainty: false), new Random(1));
        for (var record = 0; record < 100; record++)
        {
            var a = 10 * random.NextDouble();
            batch.Add([.. Enumerable.Range(1, 3).Select(factor => (factor * a) + (0.1 * (random.NextDouble() - 0.5)))]);
        }

        return batch;
    }
}
