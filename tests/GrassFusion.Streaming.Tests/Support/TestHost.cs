using GrassFusion.Streaming.Hosting;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Time.Testing;

namespace GrassFusion.Streaming.Tests.Support;

/// <summary>A host with the service in it, on a clock that moves only when told to.</summary>
internal sealed class TestHost : IDisposable
{
    public TestHost(
        Action<GrassFusionOptions>? configure = null,
        Dictionary<string, string?>? settings = null,
        Action<IServiceCollection>? add = null)
    {
        var builder = Microsoft.Extensions.Hosting.Host.CreateEmptyApplicationBuilder(null);
        builder.Configuration.AddInMemoryCollection(settings ?? []);
        builder.Services.AddSingleton<TimeProvider>(Time).AddGrassFusion(Small.Configure + configure);
        add?.Invoke(builder.Services);
        Host = builder.Build();
    }

    public FakeTimeProvider Time { get; } = new();

    public IHost Host { get; }

    public GrassFusionService Service => Host.Services.GetRequiredService<GrassFusionService>();

    public StreamPump Pump => Host.Services.GetRequiredService<StreamPump>();

    public static async Task<TestHost> StartAsync(Action<GrassFusionOptions>? configure = null)
    {
        var host = new TestHost(configure);
        await host.Host.StartAsync();
        return host;
    }

    public async Task WriteAsync(IEnumerable<StreamRecord> records)
    {
        foreach (var record in records)
        {
            await Service.Records.WriteAsync(record);
        }
    }

    public Task<List<RecordResult>> ReadAllAsync() =>
        Service.Results.ReadAllAsync().ToListAsync().AsTask().WaitAsync(Small.Patience);

    public Task<RecordResult> AssignAsync(StreamRecord record) => Service.AssignAsync(record).WaitAsync(Small.Patience);

    /// <summary>
    /// The pump reads the clock on its own thread, so one jump could come too early. The clock moves until the thing
    /// has happened.
    /// </summary>
    public async Task AdvanceUntilAsync(Func<bool> happened)
    {
        using var patience = new CancellationTokenSource(Small.Patience);
        while (!happened())
        {
            Time.Advance(TimeSpan.FromSeconds(1));
            await Task.Delay(1, patience.Token);
        }
    }

    public async Task<HealthStatus> HealthAsync() =>
        (await Host.Services.GetRequiredService<HealthCheckService>().CheckHealthAsync()).Entries["grassfusion"].Status;

    public void Dispose() => Host.Dispose();
}
