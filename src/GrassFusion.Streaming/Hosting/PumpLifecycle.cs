using Microsoft.Extensions.Hosting;

namespace GrassFusion.Streaming.Hosting;

/// <summary>
/// Ties the pump to the host. It starts before other hosted services and drains before any of them is
/// stopped, so that an application's readers and writers work in whatever order they were registered.
/// </summary>
internal sealed class PumpLifecycle(StreamPump pump, IHostApplicationLifetime lifetime) : IHostedLifecycleService,
IDisposable
{
    private const int FailureExitCode = 1;

    private readonly CancellationTokenSource _abandon = new();

    public Task StartingAsync(CancellationToken cancellationToken)
    {
        pump.Failing = () =>
        {
            Environment.ExitCode = FailureExitCode;

            // Stopping runs the application's callbacks, which may wait for the pump.
            _ = Task.Run(lifetime.StopApplication, CancellationToken.None);
        };
        pump.Start(_abandon.Token);
        return Task.CompletedTask;
    }

    public async Task StoppingAsync(CancellationToken cancellationToken)
    {
        pump.FailIfNeverStarted();
        pump.Channels.StopAccepting();
        using var giveUp = cancellationToken.Register(_abandon.Cancel);
        await pump.Completion.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    public Task StartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StartedAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StoppedAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    /// <summary>A host that is disposed without being stopped must still free the state folder.</summary>
    public void Dispose()
    {
        pump.FailIfNeverStarted();
        pump.Channels.StopAccepting();
        if (!pump.Completion.IsCompleted)
        {
            pump.Failing = null;
            _abandon.Cancel();
            pump.Completion.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing).GetAwaiter().GetResult();
        }

        _abandon.Dispose();
    }
}
