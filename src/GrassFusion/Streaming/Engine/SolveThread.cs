using System.Collections.Concurrent;

namespace GrassFusion.Streaming.Engine;

/// <summary>
/// The one thread on which an engine's background solves run in turn. Seconds of arithmetic on a pool thread would hold
/// up
/// the continuations that deliver answers, and a new thread for each solve takes its starter's core for some
/// milliseconds.
/// </summary>
internal sealed class SolveThread : TaskScheduler, IDisposable
{
    /// <summary>An engine queues a solve only when the last has ended or was cancelled, which bounds this.</summary>
    private readonly BlockingCollection<Task> _solves = [];

    public SolveThread() => new Thread(RunAll) { IsBackground = true, Name = "GrassFusion solve" }.UnsafeStart();

    /// <summary>The thread ends after its last solve, which is not waited for.</summary>
    public void Dispose() => _solves.CompleteAdding();

    protected override void QueueTask(Task task) => _solves.Add(task);

    protected override bool TryExecuteTaskInline(Task task, bool taskWasPreviouslyQueued) => false;

    protected override IEnumerable<Task> GetScheduledTasks() => _solves.ToArray();

    private void RunAll()
    {
        foreach (var solve in _solves.GetConsumingEnumerable())
        {
            TryExecuteTask(solve);
        }
    }
}
