using System.Threading.Channels;
using GrassFusion.Streaming.State;
using GrassFusion.Streaming.Tests.Support;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Hosting;

namespace GrassFusion.Streaming.Tests.Hosting;

/// <summary>The only tests that touch the process's exit code, in one class so that they take turns.</summary>
public sealed class FailureTests : IDisposable
{
    private readonly TempFolder _state = Small.StateWithModel();

    [Fact]
    public async Task AFailureReachesEveryCallerTheHealthCheckAndTheExitCode()
    {
        using var host = new TestHost(options => options.StateFolder = _state.Path);
        host.Pump.Intercept = setup => setup with { Answered = _ => throw new ArithmeticException() };
        await host.Host.StartAsync();
        var record = Small.Records(1)[0];

        Assert.IsType<ArithmeticException>((await Assert.ThrowsAsync<ChannelClosedException>(
            () => host.AssignAsync(record))).InnerException);
        await Assert.ThrowsAsync<ArithmeticException>(host.ReadAllAsync);
        await Assert.ThrowsAsync<ArithmeticException>(() => host.Service.Completion);
        await Assert.ThrowsAsync<ChannelClosedException>(() => host.WriteAsync([record]));
        await host.Host.WaitForShutdownAsync().WaitAsync(Small.Patience);

        Assert.Equal(HealthStatus.Unhealthy, await host.HealthAsync());
        Assert.Equal(1, Environment.ExitCode);
        Assert.Equal(Small.Checkpoint.Records, Checkpoint.Load(_state["checkpoint"]).Records);
    }

    [Fact]
    public async Task AStopThatCannotDrainGivesUpAndSaysSo()
    {
        using var host = await TestHost.StartAsync(
            options => (options.StateFolder, options.OutputCapacity) = (_state.Path, 1));
        await host.WriteAsync(Small.Records(5));
        using var timeout = new CancellationTokenSource();

        var stopping = host.Host.StopAsync(timeout.Token);
        await timeout.CancelAsync();
        await stopping.WaitAsync(Small.Patience);

        await Assert.ThrowsAsync<TimeoutException>(() => host.Service.Completion);
        Assert.Equal(1, Environment.ExitCode);
    }

    [Fact]
    public async Task ALastCheckpointThatCannotBeWrittenIsAFailureAfterEveryResult()
    {
        using var host = await TestHost.StartAsync(options => options.StateFolder = _state.Path);
        Directory.CreateDirectory(_state["checkpoint.partial"]);
        await host.WriteAsync(Small.Records(5));

        await host.Host.StopAsync();

        Assert.Equal(5, host.Service.Results.Count);
        Assert.True(host.Service.Completion.IsFaulted);
        Assert.Equal(1, Environment.ExitCode);
    }

    [Fact]
    public async Task AFolderInUseFailsTheStartAndAnEarlyCaller()
    {
        using var owner = StateFolder.Open(_state.Path);
        using var host = new TestHost(options => options.StateFolder = _state.Path);
        var early = host.AssignAsync(Small.Records(1)[0]);

        await Assert.ThrowsAnyAsync<IOException>(() => host.Host.StartAsync());
        await Assert.ThrowsAsync<ChannelClosedException>(() => early);
    }

    [Fact]
    public async Task AHostDisposedWithoutStoppingFreesTheFolder()
    {
        (await TestHost.StartAsync(options => options.StateFolder = _state.Path)).Dispose();

        using var next = StateFolder.Open(_state.Path);
        Assert.Equal(0, Environment.ExitCode);
    }

    public void Dispose()
    {
        Environment.ExitCode = 0;
        _state.Dispose();
    }
}
