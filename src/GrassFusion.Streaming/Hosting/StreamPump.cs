using Microsoft.Extensions.Logging;

namespace GrassFusion.Streaming.Hosting;

/// <summary>
/// The service's one loop: it moves records from the input through the engine to the output, until the input ends.
/// </summary>
internal sealed class StreamPump(GrassFusionOptions options, TimeProvider time, StreamMetrics metrics, ILogger logger)
{
    private readonly TaskCompletionSource _completion = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly StreamMonitor _monitor = new(options, metrics, logger);
    private volatile SubspaceModel? _model;
    private volatile Exception? _solveError;
    private volatile RecordProcessor? _processor;
    private BackgroundCheckpoints? _checkpoints;

    public ServiceChannels Channels { get; } = new(options);

    public Action<ClusterChange>? ClusterChanged { get; set; }

    public Action<StreamEvent>? EventFound { get; set; }

    /// <summary>Called before anyone else hears of a failure, since they may end the process.</summary>
    public Action? Failing { get; set; }

    /// <summary>Lets tests and benchmarks watch or replace the engine's solves.</summary>
    public Func<EngineSetup, EngineSetup> Intercept { get; set; } = setup => setup;

    public SubspaceModel? Model => _model;

    public Task Completion => _completion.Task;

    public bool IsRunning => _processor is not null && !Completion.IsCompleted;

    /// <summary>Why the latest solve failed, or null if it did not.</summary>
    public Exception? SolveError => _solveError;

    public Exception? CheckpointError => _checkpoints?.Error;

    public IReadOnlyList<StreamEvent> OpenEpisodes() => _processor?.OpenEpisodes() ?? [];

    /// <summary>
    /// Opens the state and starts the loop. Cancelling <paramref name="abandon"/> gives up on what is not yet answered.
    /// </summary>
    public void Start(CancellationToken abandon)
    {
        StateFolder? folder = null;
        try
        {
            folder = options.StateFolder is { } path ? StateFolder.Open(path) : null;
            var processor = new RecordProcessor(options, Intercept(Setup(abandon)), folder?.Load());
            _checkpoints = folder is null ? null : new(folder, _monitor);
            if (processor.Engine is { Model: { } model } engine)
            {
                metrics.ModelInUse(_model = model);
                Log.Resumed(logger, engine.Records, model.Version, model.Clusters.Count);
            }

            metrics.ObserveQueue("input", () => Channels.Input.Reader.Count);
            metrics.ObserveQueue("output", () => Channels.Output.Reader.Count);
            metrics.ObserveQueue("warm_up", () => processor.HeldRecords);
            metrics.ObserveQueue("outliers", () => processor.Engine?.QueuedOutliers ?? 0);
            _processor = processor;
            _ = Task.Run(() => RunAsync(processor, folder, abandon), CancellationToken.None);
        }
        catch (Exception error)
        {
            folder?.Dispose();
            Channels.Fail(error);
            _completion.TrySetException(error);
            throw;
        }
    }

    /// <summary>Releases whoever waits on a service that will never start.</summary>
    public void FailIfNeverStarted()
    {
        if (_processor is null && !Completion.IsCompleted)
        {
            var error = new InvalidOperationException(
                "The host was stopped or disposed before the GrassFusion service started.");
            Channels.Fail(error);
            _completion.TrySetException(error);
        }
    }

    /// <summary>Runs an application's handler, whose faults must not take the stream down.</summary>
    public void Notify(Action handler)
    {
        try
        {
            handler();
        }
        catch (Exception error)
        {
            _monitor.HandlerFailed(error);
        }
    }

    private EngineSetup Setup(CancellationToken abandon) => new()
    {
        Mode = RefinementMode.Background,
        Time = time,
        Cancellation = abandon,
        Wake = Channels.Wake,
        Answered = _ => { },
        ModelChanged = update =>
        {
            _solveError = null;
            _monitor.ModelChanged(update);
        },
        FeatureChanged = _monitor.FeatureChanged,
        SolveFailed = error =>
        {
            _solveError = error;
            _monitor.SolveFailed(error);
        },
    };

    private async Task RunAsync(RecordProcessor processor, StateFolder? folder, CancellationToken abandon)
    {
        Exception? failure = null;
        try
        {
            await PumpAsync(processor, abandon).ConfigureAwait(false);
            await DrainAsync(processor, abandon).ConfigureAwait(false);
            failure = Channels.InputError ?? CheckpointError;
        }
        catch (OperationCanceledException) when (abandon.IsCancellationRequested)
        {
            failure = new TimeoutException(
                "The host did not wait for the GrassFusion service to drain. "
                + "Read Results until it completes, or raise the host's ShutdownTimeout.");
        }
        catch (Exception error)
        {
            failure = error;
        }

        // The folder is free before anyone hears of the end, so that a successor can take it at once.
        processor.Dispose();
        await (_checkpoints?.Writing ?? Task.CompletedTask).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        folder?.Dispose();
        Finish(failure, processor.Engine?.Records ?? 0);
    }

    private async Task PumpAsync(RecordProcessor processor, CancellationToken abandon)
    {
        using var ticks = time.CreateTimer(
            _ => Channels.Wake(), null, StreamEngine.PollInterval, StreamEngine.PollInterval);
        while (await Channels.WaitForRecordsAsync().ConfigureAwait(false))
        {
            abandon.ThrowIfCancellationRequested();
            processor.Process(Channels.Read());
            processor.Poll();
            await PublishAsync(processor, abandon).ConfigureAwait(false);

            // The input fills up meanwhile, which bounds what the warm-up holds.
            while (processor.Engine is { IsWarmingUp: true, IsSolving: true })
            {
                await processor.Accepting.WaitAsync(abandon).ConfigureAwait(false);
                processor.Poll();
                await PublishAsync(processor, abandon).ConfigureAwait(false);
            }
        }
    }

    private async Task DrainAsync(RecordProcessor processor, CancellationToken abandon)
    {
        processor.EndWarmUp();
        await processor.Accepting.WaitAsync(abandon).ConfigureAwait(false);
        processor.Flush();
        await PublishAsync(processor, abandon).ConfigureAwait(false);
        if (_checkpoints is not null && processor.Engine is { } engine)
        {
            await _checkpoints.SaveNowAsync(engine).ConfigureAwait(false);
        }
    }

    private async ValueTask PublishAsync(RecordProcessor processor, CancellationToken abandon)
    {
        var engine = processor.Engine;
        if (_checkpoints is not null && engine is { HasUnsavedIds: true })
        {
            await _checkpoints.SaveNowAsync(engine).ConfigureAwait(false);
        }

        _model = engine?.Model;
        while (processor.Changes.TryDequeue(out var change))
        {
            ClusterChanged?.Invoke(change);
        }

        while (processor.Events.TryDequeue(out var found))
        {
            metrics.Found(found);
            EventFound?.Invoke(found);
        }

        metrics.Answered(processor.Results);
        await Channels.DeliverAsync(processor.Results, abandon).ConfigureAwait(false);
        if (engine is not null)
        {
            _checkpoints?.SaveIfDue(engine);
        }
    }

    private void Finish(Exception? failure, long records)
    {
        if (failure is null)
        {
            Channels.Output.Writer.TryComplete();
            Log.Drained(logger, records);
            _completion.SetResult();
            return;
        }

        Failing?.Invoke();
        var unanswered = Channels.Fail(failure);
        Log.Failed(logger, unanswered, failure);
        _completion.SetException(failure);
    }
}
