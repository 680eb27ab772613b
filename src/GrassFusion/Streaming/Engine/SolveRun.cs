using GrassFusion.Streaming.Learning;

namespace GrassFusion.Streaming.Engine;

/// <summary>One solve, on the caller's thread or on another.</summary>
internal sealed class SolveRun : IDisposable
{
    private readonly CancellationTokenSource _cancellation;
    private readonly Task<(RefinementOutcome, TimeSpan)> _task;

    /// <summary>Without a <paramref name="thread"/>, the solve has ended when this returns.</summary>
    public SolveRun(Refinement refinement, EngineSetup setup, SolveThread? thread)
    {
        _cancellation = CancellationTokenSource.CreateLinkedTokenSource(setup.Cancellation);
        var token = _cancellation.Token;
        (RefinementOutcome, TimeSpan) Solve()
        {
            var start = setup.Time.GetTimestamp();
            return (setup.Solve(refinement, token), setup.Time.GetElapsedTime(start));
        }

        // The solve's parallel loops belong on the pool, and not in the queue of the thread that waits for them.
        _task = new(Solve, TaskCreationOptions.HideScheduler);
        Ended = _task.ContinueWith(
            task => task.Exception,
            CancellationToken.None,
            TaskContinuationOptions.ExecuteSynchronously,
            TaskScheduler.Default);
        if (thread is null)
        {
            _task.RunSynchronously(TaskScheduler.Default);
            return;
        }

        Ended.ContinueWith(
            _ => setup.Wake?.Invoke(),
            CancellationToken.None,
            TaskContinuationOptions.ExecuteSynchronously,
            TaskScheduler.Default);
        _task.Start(thread);
    }

    /// <summary>Completes when the solve ends, and never fails.</summary>
    public Task Ended { get; }

    /// <summary>Waits for the solve, and throws what it threw.</summary>
    public (RefinementOutcome Outcome, TimeSpan Duration) Wait() => _task.GetAwaiter().GetResult();

    /// <summary>
    /// Cancels without waiting: a solve works on a snapshot, so it can harm nothing while it winds down.
    /// </summary>
    public void Dispose()
    {
        _cancellation.Cancel();
        _cancellation.Dispose();
    }
}
