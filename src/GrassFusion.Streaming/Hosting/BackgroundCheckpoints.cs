namespace GrassFusion.Streaming.Hosting;

/// <summary>Writes checkpoints one at a time on another thread, so that answers do not wait for the disk.</summary>
internal sealed class BackgroundCheckpoints(StateFolder folder, StreamMonitor monitor)
{
    private volatile Exception? _error;

    /// <summary>The write under way. It never fails.</summary>
    public Task Writing { get; private set; } = Task.CompletedTask;

    /// <summary>Why the latest write failed, or null if it did not.</summary>
    public Exception? Error => _error;

    public void SaveIfDue(StreamEngine engine)
    {
        if (Writing.IsCompleted && engine.IsCheckpointDue)
        {
            Start(engine);
        }
    }

    public async Task SaveNowAsync(StreamEngine engine)
    {
        await Writing.ConfigureAwait(false);
        if (engine.HasNews)
        {
            Start(engine);
            await Writing.ConfigureAwait(false);
        }
    }

    private void Start(StreamEngine engine)
    {
        var checkpoint = engine.Capture();
        Writing = Task.Factory.StartNew(
            () => Write(checkpoint, engine),
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default);
    }

    /// <summary>
    /// A full disk is no reason to stop answering, so a failure is reported and the next interval tries again.
    /// </summary>
    private void Write(Checkpoint checkpoint, StreamEngine engine)
    {
        try
        {
            folder.Save(checkpoint);
            _error = null;
            monitor.CheckpointWritten(checkpoint);
        }
        catch (Exception error)
        {
            engine.CheckpointFailed();
            _error = error;
            monitor.CheckpointFailed(error);
        }
    }
}
