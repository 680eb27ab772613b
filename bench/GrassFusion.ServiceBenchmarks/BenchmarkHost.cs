using GrassFusion.Streaming;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace GrassFusion.ServiceBenchmarks;

/// <summary>The service as it is deployed: hosted, and writing checkpoints.</summary>
internal sealed class BenchmarkHost : IDisposable
{
    /// <summary>Enough junk in the stream to keep the outlier queue full.</summary>
    public const double JunkShare = 0.005;

    private readonly DirectoryInfo _state = Directory.CreateTempSubdirectory("grassfusion-");

    public BenchmarkHost(Action<GrassFusionOptions>? configure = null)
    {
        var builder = Microsoft.Extensions.Hosting.Host.CreateEmptyApplicationBuilder(null);
        builder.Services.AddGrassFusion(configure).Configure<GrassFusionOptions>(options =>
        {
            options.StateFolder = _state.FullName;

            // Often enough that a short run includes several.
            options.CheckpointInterval = TimeSpan.FromSeconds(5);
        });
        Host = builder.Build();
    }

    public IHost Host { get; }

    public GrassFusionService Service => Host.Services.GetRequiredService<GrassFusionService>();

    public void Dispose()
    {
        Host.Dispose();
        _state.Delete(recursive: true);
    }
}
