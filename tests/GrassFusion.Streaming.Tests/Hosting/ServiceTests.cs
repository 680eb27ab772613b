using System.Collections.Concurrent;
using System.Diagnostics.Metrics;
using GrassFusion.Streaming.Hosting;
using GrassFusion.Streaming.State;
using GrassFusion.Streaming.Tests.Support;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Hosting;

namespace GrassFusion.Streaming.Tests.Hosting;

public sealed class ServiceTests : IDisposable
{
    private readonly TempFolder _state = Small.StateWithModel();

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task ASlowStreamIsAnsweredWhenTheWarmUpTimeIsOver(bool featuresAreGiven)
    {
        using var host = await TestHost.StartAsync(
            options => options.Features = featuresAreGiven ? Small.Features : null);
        var start = host.Time.GetUtcNow();

        var result = host.AssignAsync(Small.Records(1)[0]);
        await host.AdvanceUntilAsync(() => result.IsCompleted);

        Assert.Equal("r0", (await result).Id);
        Assert.True(host.Time.GetUtcNow() - start >= new GrassFusionOptions().WarmUpTime);
    }

    [Fact]
    public async Task ConcurrentCallersEachGetTheirOwnResultAndTheChannelGetsTheRest()
    {
        using var host = await StartWithModelAsync(options => options.InputCapacity = 4);
        var records = Small.Records(600);
        var fromChannel = host.ReadAllAsync();

        var writing = Task.Run(() => host.WriteAsync(records[..300]));
        var awaited = await Task.WhenAll(records[300..].Select(record => Task.Run(() => host.AssignAsync(record))));
        await writing;
        host.Service.Records.Complete();

        Assert.Equal(
            records.Select(record => record.Id),
            (await fromChannel).Where(result => result.Revision == 0).Concat(awaited).Select(result => result.Id));
    }

    [Fact]
    public async Task AnUnreadOutputStopsTheInputAndLosesNothing()
    {
        const int Capacity = 5;
        using var host = await StartWithModelAsync(
            options => options.InputCapacity = options.OutputCapacity = Capacity);
        var records = Small.Records(1000);

        var writing = host.WriteAsync(records);
        await host.AdvanceUntilAsync(
            () => host.Service.Results.Count == Capacity && host.Pump.Channels.Input.Reader.Count == Capacity);
        Assert.False(writing.IsCompleted);

        var results = host.ReadAllAsync();
        await writing;
        await host.Host.StopAsync();
        Assert.Equal(records.Length, (await results).Count(result => result.Revision == 0));
    }

    [Fact]
    public async Task StoppingDrainsAndCheckpointsAndARestartGoesOn()
    {
        using var folder = new TempFolder();
        List<RecordResult> before;
        using (var host = await TestHost.StartAsync(options => options.StateFolder = folder.Path))
        {
            await host.WriteAsync(Small.Records(150));
            await host.Host.StopAsync();
            before = await host.ReadAllAsync();
            await Assert.ThrowsAnyAsync<OperationCanceledException>(() => host.AssignAsync(Small.Records(1)[0]));
            Assert.True(host.Service.Completion.IsCompletedSuccessfully);
        }

        using var restarted = await TestHost.StartAsync(options => options.StateFolder = folder.Path);
        Assert.NotNull(restarted.Service.Model);
        var after = await restarted.AssignAsync(Small.Records(1)[0]);

        Assert.Equal(150, before.Count);
        Assert.Equal((151, before[0].Cluster), (after.Number, after.Cluster));
        await restarted.Host.StopAsync();
    }

    [Fact]
    public async Task AReaderRegisteredAfterTheServiceSeesEverythingThatWasAccepted()
    {
        using var host = new TestHost(
            options => options.OutputCapacity = 2, add: services => services.AddHostedService<CountingReader>());
        await host.Host.StartAsync();
        await host.WriteAsync(Small.Records(40));

        await host.Host.StopAsync().WaitAsync(Small.Patience);

        Assert.Equal(40, host.Host.Services.GetServices<IHostedService>().OfType<CountingReader>().Single().Count);
    }

    [Fact]
    public async Task CheckpointsFollowTheClock()
    {
        using var host = await StartWithModelAsync();
        await host.AssignAsync(Small.Records(1)[0]);
        Assert.Equal(Small.Checkpoint.Records, Checkpoint.Load(_state["checkpoint"]).Records);

        await host.AdvanceUntilAsync(
            () => Checkpoint.Load(_state["checkpoint"]).Records == Small.Checkpoint.Records + 1);
    }

    [Fact]
    public async Task ABirthIsSavedThenHeardThenShownAndAThrowingHandlerHarmsNobody()
    {
        using var host = await StartWithModelAsync();
        ConcurrentQueue<(int Cluster, bool Saved)> heard = [];
        host.Service.ClusterChanged += (_, _) => throw new InvalidOperationException();
        host.Service.ClusterChanged += (_, change) =>
            heard.Enqueue(
                (change.Cluster, Checkpoint.Load(_state["checkpoint"])
                    .Restore(new()).Learner.Model.Clusters.Any(cluster => cluster.Id == change.Cluster)));
        var old = Small.Model.Clusters.Select(cluster => cluster.Id).ToList();

        await host.WriteAsync(Small.Records(1200, Small.Subspaces + 1));
        var revision = await host.Service.Results.ReadAllAsync().FirstAsync(
            result => result.Revision == 1 && !old.Contains(result.Cluster.Value)).AsTask().WaitAsync(Small.Patience);

        Assert.Contains((revision.Cluster.Value, true), heard);
        Assert.Contains(host.Service.Model.Clusters, cluster => cluster.Id == revision.Cluster);
    }

    [Fact]
    public async Task AFailedSolveDegradesHealthAndAnswersGoOn()
    {
        using var host = new TestHost(options => options.StateFolder = _state.Path);
        host.Pump.Intercept = setup => setup with { Solve = (_, _) => throw new ArithmeticException() };
        Assert.Equal(HealthStatus.Unhealthy, await host.HealthAsync());
        await host.Host.StartAsync();
        Assert.Equal(HealthStatus.Healthy, await host.HealthAsync());

        await host.AssignAsync(Small.Records(1)[0]);
        await host.AdvanceUntilAsync(() => host.Pump.SolveError is not null);

        Assert.Equal(HealthStatus.Degraded, await host.HealthAsync());
        Assert.Equal(Small.Model.Version, (await host.AssignAsync(Small.Records(1)[0])).ModelVersion);
    }

    [Fact]
    public async Task AFailedCheckpointDegradesHealthAndIsTriedAgain()
    {
        using var host = await StartWithModelAsync(options => options.RefineInterval = TimeSpan.FromDays(300));
        Directory.CreateDirectory(_state["checkpoint.partial"]);
        await host.AssignAsync(Small.Records(1)[0]);

        await host.AdvanceUntilAsync(() => host.Pump.CheckpointError is not null);
        Assert.Equal(HealthStatus.Degraded, await host.HealthAsync());

        Directory.Delete(_state["checkpoint.partial"]);
        await host.AdvanceUntilAsync(() => host.Pump.CheckpointError is null);
        Assert.Equal(Small.Checkpoint.Records + 1, Checkpoint.Load(_state["checkpoint"]).Records);
    }

    [Fact]
    public async Task MetricsCountRecordsAndDescribeTheModel()
    {
        using var host = await StartWithModelAsync();
        var meter = host.Host.Services.GetRequiredService<StreamMetrics>().Meter;
        ConcurrentDictionary<string, double> totals = [];
        void Add(Instrument instrument, double value, ReadOnlySpan<KeyValuePair<string, object?>> tags) =>
            totals.AddOrUpdate(
                tags.IsEmpty ? instrument.Name : $"{instrument.Name} {tags[0].Value}",
                value,
                (_, total) => total + value);
        using var listener = new MeterListener();
        listener.InstrumentPublished = (instrument, _) =>
        {
            if (instrument.Meter == meter)
            {
                listener.EnableMeasurementEvents(instrument);
            }
        };
        listener.SetMeasurementEventCallback<int>((instrument, value, tags, _) => Add(instrument, value, tags));
        listener.SetMeasurementEventCallback<long>((instrument, value, tags, _) => Add(instrument, value, tags));
        listener.SetMeasurementEventCallback<double>((instrument, value, tags, _) => Add(instrument, value, tags));
        listener.Start();

        await host.WriteAsync([.. Small.Records(3), new(Small.Source().Junk())]);
        await host.AssignAsync(new([1]));
        host.Time.Advance(TimeSpan.FromSeconds(2));
        listener.RecordObservableInstruments();

        Assert.Equal(
            (3, 1, 1), (totals["grassfusion.records assigned"], totals["grassfusion.records outlier"],
                totals["grassfusion.records rejected"]));
        Assert.Equal(
            (Small.Subspaces, 2, 4),
            (totals["grassfusion.model.clusters"], totals["grassfusion.model.age"],
                totals["grassfusion.queue.depth output"]));
    }

    public void Dispose() => _state.Dispose();

    private Task<TestHost> StartWithModelAsync(Action<GrassFusionOptions>? configure = null) =>
        TestHost.StartAsync((options => options.StateFolder = _state.Path) + configure);

    private sealed class CountingReader(GrassFusionService service) : BackgroundService
    {
        public int Count { get; private set; }

        protected override async Task ExecuteAsync(CancellationToken stoppingToken) =>
            Count = await service.Results.ReadAllAsync().CountAsync();
    }
}
