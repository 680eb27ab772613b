using System.Collections.Concurrent;
using System.Diagnostics.Metrics;
using GrassFusion.Streaming.Hosting;
using GrassFusion.Streaming.Tests.Support;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Options;

namespace GrassFusion.Streaming.Tests.Hosting;

public sealed class NamedStreamTests : IDisposable
{
    private readonly TempFolder _pumps = Small.StateWithModel(), _fans = new();

    [Fact]
    public async Task EachStreamHasItsOwnOptionsModelStateAndHealth()
    {
        using var host = Build(new()
        {
            ["GrassFusion:Uncertainty"] = "true",
            ["GrassFusion:Streams:fans:Features:0"] = "speed",
            ["GrassFusion:Streams:fans:WarmUpRecords"] = "1",
        });
        await host.Host.StartAsync();

        var pump = await Service(host, "pumps").AssignAsync(Small.Records(1)[0]).WaitAsync(Small.Patience);
        var fan = await Service(host, "fans").AssignAsync(new([5])).WaitAsync(Small.Patience);
        Service(host, "fans").Records.Complete();
        await Service(host, "fans").Completion.WaitAsync(Small.Patience);
        var health = await host.Host.Services.GetRequiredService<HealthCheckService>().CheckHealthAsync();

        Assert.Equal((RecordStatus.Assigned, Small.Checkpoint.Records + 1), (pump.Status, pump.Number));
        Assert.Equal((1, 5, null), (fan.Number, fan["speed"], fan.Deviations));
        Assert.Null(host.Service.Model);
        Assert.Equal(["speed"], Checkpoint.Load(_fans["checkpoint"]).Features);
        Assert.Equal(
            ["grassfusion Healthy", "grassfusion.fans Unhealthy", "grassfusion.pumps Healthy"],
            health.Entries.Select(entry => $"{entry.Key} {entry.Value.Status}").Order());
    }

    [Fact]
    public async Task EveryMeasurementOfANamedStreamHasItsTag()
    {
        using var host = Build();
        await host.Host.StartAsync();
        var meter = host.Host.Services.GetRequiredService<StreamMetrics>().Meter;
        ConcurrentBag<string> heard = [];
        void Hear<T>(Instrument instrument, T value, ReadOnlySpan<KeyValuePair<string, object?>> tags, object? state) =>
            heard.Add($"{instrument.Name} {string.Join(' ', tags.ToArray().Select(tag => $"{tag.Key}={tag.Value}"))}");
        using var listener = new MeterListener();
        listener.InstrumentPublished = (instrument, _) =>
        {
            if (instrument.Meter == meter)
            {
                listener.EnableMeasurementEvents(instrument);
            }
        };
        listener.SetMeasurementEventCallback<int>(Hear);
        listener.SetMeasurementEventCallback<long>(Hear);
        listener.SetMeasurementEventCallback<double>(Hear);
        listener.Start();

        await Service(host, "pumps").AssignAsync(Small.Records(1)[0]).WaitAsync(Small.Patience);
        listener.RecordObservableInstruments();

        Assert.Superset(
            new HashSet<string>
            {
                "grassfusion.records status=assigned stream=pumps",
                "grassfusion.model.version stream=pumps",
                "grassfusion.queue.depth queue=input stream=fans",
                "grassfusion.queue.depth queue=input",
            },
            heard.ToHashSet());
        Assert.All(heard.Where(line => !line.Contains("queue")), line => Assert.EndsWith("stream=pumps", line));
    }

    [Fact]
    public async Task AProblemIsNamedWithItsStreamsKey()
    {
        using var host = Build(new() { ["GrassFusion:Streams:fans:StateDir"] = "state" });

        var error = await Assert.ThrowsAsync<OptionsValidationException>(() => host.Host.StartAsync());

        Assert.Equal("GrassFusion:Streams:fans:StateDir is not a setting.", error.Message);
    }

    [Fact]
    public async Task TwoStreamsCannotShareAStateFolder()
    {
        using var host = new TestHost(
            options => options.StateFolder = _fans.Path,
            add: services => services.AddKeyedGrassFusion("fans", options => options.StateFolder = _fans.Path));

        var error = await Assert.ThrowsAnyAsync<IOException>(() => host.Host.StartAsync());

        Assert.Contains("give each its own folder", error.Message);
    }

    [Theory]
    [InlineData("PUMPS", "already")]
    [InlineData("", "1 to 64")]
    [InlineData("a:b", "'a:b'")]
    [InlineData("a__b", "single underscores")]
    public void ATakenOrUnusableNameIsRefused(string name, string message)
    {
        var services = new ServiceCollection().AddKeyedGrassFusion("pumps");

        Assert.Contains(message, Assert.Throws<ArgumentException>(() => services.AddKeyedGrassFusion(name)).Message);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task ASecondUnnamedCallStillConfiguresTheOneServiceAndWarnsIfItHasOptions(bool hasOptions)
    {
        var warnings = new Warnings();
        using var host = new TestHost(options => options.Seed = 1, add: services => services
            .AddSingleton<ILoggerProvider>(warnings).AddGrassFusion(hasOptions ? options => options.Seed = 2 : null));

        await host.Host.StartAsync();

        var options = host.Host.Services.GetRequiredService<IOptions<GrassFusionOptions>>().Value;
        Assert.Equal((hasOptions ? 2 : 1, Small.WarmUp), (options.Seed, options.WarmUpRecords));
        Assert.Single(host.Host.Services.GetServices<GrassFusionService>());
        Assert.Equal(hasOptions ? 1 : 0, warnings.Count(warning => warning.Contains("AddKeyedGrassFusion")));
    }

    public void Dispose()
    {
        _pumps.Dispose();
        _fans.Dispose();
    }

    private static GrassFusionService Service(TestHost host, string name) =>
        host.Host.Services.GetRequiredKeyedService<GrassFusionService>(name);

    private TestHost Build(Dictionary<string, string?>? settings = null) => new(settings: settings, add: services =>
        services.AddKeyedGrassFusion("pumps", options => options.StateFolder = _pumps.Path)
            .AddKeyedGrassFusion("fans", options => options.StateFolder = _fans.Path));

    private sealed class Warnings : ConcurrentQueue<string>, ILoggerProvider, ILogger
    {
        public ILogger CreateLogger(string categoryName) => this;

        public IDisposable? BeginScope<TState>(TState state) => null;

        public bool IsEnabled(LogLevel logLevel) => logLevel == LogLevel.Warning;

        public void Log<TState>(
            LogLevel logLevel, EventId id, TState state, Exception? error, Func<TState, Exception?, string> format) =>
            Enqueue(format(state, error));

        public void Dispose()
        {
        }
    }
}
