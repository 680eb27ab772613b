using GrassFusion.Streaming.Engine;
using GrassFusion.Streaming.Learning;
using GrassFusion.Streaming.State;
using GrassFusion.Streaming.Tests.Support;
using Microsoft.Extensions.Time.Testing;

namespace GrassFusion.Streaming.Tests.Engine;

public sealed class RefinementTests : IDisposable
{
    private readonly SyntheticStream _source = Small.Source();
    private readonly SemaphoreSlim _solveEnded = new(0);
    private readonly FakeTimeProvider _time = new();

    [Fact]
    public async Task TheOldModelAnswersWhileASolveRuns()
    {
        using var gate = new ManualResetEventSlim();
        using var run = InBackground(Small.Options(options => options.RefineEvery = 300), (refinement, token) =>
        {
            gate.Wait(token);
            return refinement.Run(token);
        });

        run.Feed(_source.Take(2000, Small.Subspaces));
        Assert.True(run.Engine.IsSolving);
        Assert.Equal(2000, run.First.Count(answer => answer.ModelVersion == Small.Model.Version));

        gate.Set();
        await SolveEndedAsync();
        run.Feed([_source.Next(0)]);
        Assert.Equal(Small.Model.Version + 1, run.First[^1].ModelVersion);
    }

    [Fact]
    public async Task TheClockStartsARefinementOnlyIfRecordsHaveCome()
    {
        var options = Small.Options(options => options.RefineEvery = int.MaxValue);
        using var run = InBackground(options);
        run.Feed([_source.Next(0)]);
        Assert.False(run.Engine.IsSolving);

        _time.Advance(options.RefineInterval);
        run.Engine.Poll();
        await SolveEndedAsync();
        run.Engine.Poll();
        Assert.Single(run.Updates);

        _time.Advance(2 * options.RefineInterval);
        run.Engine.Poll();
        Assert.False(run.Engine.IsSolving);
    }

    [Fact]
    public async Task ForwardedOutliersPileUpIntoANewClusterAndAreRevised()
    {
        const int Forwarded = 400;
        using var run = InBackground(Small.Options());
        var before = run.Engine.Records;
        run.Feed(_source.Take(40, Small.Subspaces));

        run.Engine.ProcessOutliers(
            run.BatchOf(Enumerable.Range(0, Forwarded).Select(_ => _source.Next(Small.Subspaces))));
        Assert.True(run.Engine.IsSolving);
        await SolveEndedAsync();
        run.Engine.Poll();

        Assert.Equal(Small.Subspaces + 1, run.Engine.Model.Clusters.Count);
        Assert.InRange(run.Revisions.Count, Forwarded * 9 / 10, Forwarded + 40);
        Assert.Equal(before + 40, run.Engine.Records);
    }

    [Fact]
    public void AForwardedOutlierThatTheModelAlreadyPlacesIsRevisedAtOnce()
    {
        using var run = InBackground(Small.Options());

        run.Engine.ProcessOutliers(run.BatchOf([_source.Junk(), _source.Next(0), null]));

        Assert.Equal([1], run.Origins);
    }

    [Fact]
    public void AnotherFeedIsNeverHandedTheOriginsOfACheckpoint()
    {
        var options = Small.Options();
        using var replay = new EngineRun(options, from: Small.Checkpoint);
        replay.Feed(Enumerable.Range(0, 20).Select(_ => _source.Next(Small.Subspaces)));
        var checkpoint = replay.Engine.Capture();
        var rest = _source.Take(1000, Small.Subspaces + 1);
        using var same = new EngineRun(options, from: checkpoint);
        using var other = new EngineRun(options, setup => setup with { Feed = FeedKind.Kafka }, checkpoint);

        same.Feed(rest);
        other.Feed(rest);

        Assert.Contains(same.Origins, number => number <= checkpoint.Records);
        Assert.Equal(same.Origins.Where(number => number > checkpoint.Records), other.Origins);
    }

    [Fact]
    public void AFailedSolveLeavesTheOldModelAndIsNotRetriedAtOnceEvenAfterARestart()
    {
        var options = Small.Options(options => options.RefineEvery = 1);
        static EngineSetup Failing(EngineSetup setup) =>
            setup with { Solve = (_, _) => throw new ArithmeticException() };
        using var run = new EngineRun(options, Failing, Small.Checkpoint);
        run.Feed(_source.Take(1000, Small.Subspaces));
        using var restarted = new EngineRun(options, Failing, run.Engine.Capture());

        restarted.Feed(_source.Take(1000, Small.Subspaces));
        Assert.IsType<ArithmeticException>(Assert.Single(run.Failures));
        Assert.Equal(1000, run.First.Count(answer => answer.ModelVersion == Small.Model.Version));
        Assert.Empty(restarted.Failures);

        restarted.Feed(_source.Take(3000, Small.Subspaces));
        Assert.Single(restarted.Failures);
    }

    [Fact]
    public async Task DisposingCancelsARunningSolve()
    {
        var run = InBackground(Small.Options(options => options.RefineEvery = 1), (_, token) =>
        {
            using var never = new ManualResetEventSlim();
            never.Wait(token);
            return null;
        });
        run.Feed(_source.Take(300, Small.Subspaces));
        Assert.True(run.Engine.IsSolving);

        run.Dispose();

        await SolveEndedAsync();
        Assert.Empty(run.Failures);
    }

    [Fact]
    public void CancellationIsNotMistakenForAFailedSolve()
    {
        var options = Small.Options(options => options.RefineEvery = 1);
        using var run = new EngineRun(
            options, setup => setup with { Cancellation = new(canceled: true) }, Small.Checkpoint);

        Assert.ThrowsAny<OperationCanceledException>(() => run.Feed(_source.Take(300, Small.Subspaces)));
        Assert.Empty(run.Failures);
    }

    public void Dispose() => _solveEnded.Dispose();

    private EngineRun InBackground(
        GrassFusionOptions options, Func<Refinement, CancellationToken, RefinementOutcome>? solve = null) => new(
        options,
        setup => setup with
        {
            Mode = RefinementMode.Background,
            Time = _time,
            Wake = () => _solveEnded.Release(),
            Solve = solve ?? setup.Solve,
        },
        Small.Checkpoint);

    private async Task SolveEndedAsync() => Assert.True(await _solveEnded.WaitAsync(Small.Patience));
}
