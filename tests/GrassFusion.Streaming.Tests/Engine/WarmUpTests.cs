using GrassFusion.Assignment;
using GrassFusion.Streaming.Engine;
using GrassFusion.Streaming.Tests.Support;
using Microsoft.Extensions.Time.Testing;

namespace GrassFusion.Streaming.Tests.Engine;

public sealed class WarmUpTests
{
    private readonly SyntheticStream _source = Small.Source();

    [Fact]
    public void RecordsWaitForTheCountAndAreThenAnsweredByTheFirstModel()
    {
        using var run = new EngineRun(Small.Options());
        var records = _source.Take(Small.WarmUp, Small.Subspaces);

        run.Feed(records[..^1]);
        Assert.Empty(run.Answers);
        Assert.Null(run.Engine.Model);
        Assert.Throws<InvalidOperationException>(() => run.Engine.Capture());

        run.Feed(records[^1..]);
        Assert.Equal(Small.WarmUp, run.Answers.Count);
        Assert.All(run.Answers, answer => Assert.Equal(1, answer.ModelVersion));
    }

    [Fact]
    public void RejectedRecordsAloneNeedNoModel()
    {
        using var run = new EngineRun(Small.Options());

        run.Feed([null, null, null]);
        run.Engine.Flush();

        Assert.Equal(
            [Placement.Rejected, Placement.Rejected, Placement.Rejected],
            run.Answers.Select(answer => answer.Placement));
        Assert.Empty(run.Updates);
        using var next = new EngineRun(Small.Options(), from: run.Engine.Capture());
        next.Feed([null]);
        Assert.Equal(4, Assert.Single(next.Answers).Number);
    }

    [Fact]
    public void ARunOfRejectedRecordsCannotBeHeldWithoutBound()
    {
        using var run = new EngineRun(Small.Options());
        run.Feed([_source.Next(0)]);

        for (var batch = 0; batch < 100; batch++)
        {
            run.Feed(new double[50][]);
            Assert.InRange(run.Engine.HeldRecords, 0, 4 * Small.WarmUp);
        }

        Assert.Equal(5001, run.Answers.Count);
    }

    [Fact]
    public void AnEmptyBatchComesBackInItsTurn()
    {
        List<int> sizes = [];
        using var run = new EngineRun(
            Small.Options(), setup => setup with { Answered = batch => sizes.Add(batch.Count) });

        run.Engine.Process(run.BatchOf([]));
        run.Feed(_source.Take(3, 1));
        run.Engine.Process(run.BatchOf([]));
        run.Engine.Flush();
        run.Engine.Process(run.BatchOf([]));

        Assert.Equal([0, 3, 0, 0], sizes);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(1000)]
    public void AStreamRecoversFromAFirstModelWithoutClusters(int batchSize)
    {
        using var run = new EngineRun(Small.Options());

        run.Feed(
            [.. Enumerable.Range(0, Small.WarmUp)
                .Select(_ => _source.Empty()), .. _source.Take(2 * Small.WarmUp, Small.Subspaces)], batchSize);

        Assert.Empty(run.Updates[0].Model.Clusters);
        Assert.Equal(Small.Subspaces, run.Engine.Model.Clusters.Count);
        Assert.All(
            run.First[..Small.WarmUp], answer => Assert.Equal(RecordStatus.Insufficient, answer.Placement.Status));
        Assert.Equal(2 * Small.WarmUp, run.First.Count(answer => answer.Placement.HasCluster));
    }

    [Fact]
    public async Task TheClockEndsTheWarmUpCountingFromTheFirstRecord()
    {
        var time = new FakeTimeProvider();
        var options = Small.Options();
        using var run = new EngineRun(options, setup => setup with { Mode = RefinementMode.Background, Time = time });
        time.Advance(TimeSpan.FromHours(1));
        run.Feed(_source.Take(30, 1));

        time.Advance(options.WarmUpTime - TimeSpan.FromTicks(1));
        run.Engine.Poll();
        Assert.False(run.Engine.IsSolving);

        time.Advance(TimeSpan.FromTicks(1));
        run.Engine.Poll();
        await run.Engine.Accepting.WaitAsync(Small.Patience);
        run.Engine.Poll();
        Assert.Equal(30, run.Answers.Count);
    }

    [Fact]
    public void AnAdoptedModelAnswersWhatWaitsWithItsOwnIds()
    {
        using var run = new EngineRun(Small.Options(), setup => setup with { Mode = RefinementMode.Background });
        run.Feed(_source.Take(20, Small.Subspaces));

        run.Engine.Adopt(Small.Model);

        Assert.Equal(20, run.Answers.Count);
        Assert.Equal(
            Small.Model.Clusters.Select(cluster => cluster.Id).Order(),
            run.Answers.Select(answer => answer.Placement.Cluster).Distinct().Order());
    }

    [Fact]
    public void ARecordingWhoseFirstSolveFailsIsAFailure()
    {
        using var run = new EngineRun(
            Small.Options(), setup => setup with { Solve = (_, _) => throw new ArithmeticException() });

        Assert.Throws<ArithmeticException>(() => run.Feed(_source.Take(Small.WarmUp, 1)));
        Assert.Empty(run.Answers);
    }

    [Fact]
    public void AServiceWhoseFirstSolveFailsInventsNoLabelAndTriesAgain()
    {
        var solves = 0;
        using var run = new EngineRun(Small.Options(), setup => setup with
        {
            Mode = RefinementMode.Background,
            Solve = (refinement, token) => solves++ == 0 ? throw new ArithmeticException() : refinement.Run(token),
        });

        run.Feed(_source.Take(2 * Small.WarmUp, Small.Subspaces));
        run.Engine.Flush();

        Assert.Single(run.Failures);
        Assert.All(run.First[..Small.WarmUp], answer =>
            Assert.Equal((Placement.Insufficient, 0L), (answer.Placement, answer.ModelVersion)));
        Assert.Equal(Small.WarmUp, run.First.Count(answer => answer.Placement.HasCluster));
    }
}
