using System.Runtime.ExceptionServices;

namespace GrassFusion.Assignment;

/// <summary>
/// Runs short slices of work on the calling thread and on helpers from the pool. A batch lasts under a millisecond, so
/// the
/// sleeping and waking in <see cref="Parallel"/> would cost a good part of it. The caller never waits for a helper to
/// start.
/// </summary>
internal sealed class SharedSlices : IDisposable
{
    /// <summary>The caller spins for about the time of a slice before it sleeps.</summary>
    private const int SpinsBeforeSleep = 300;

    private readonly int _workers;
    private readonly int[] _taken;
    private readonly Action<int, int> _work;
    private readonly ManualResetEventSlim _finished = new(initialState: false, SpinsBeforeSleep);
    private int _unfinished;
    private ExceptionDispatchInfo? _failure;

    private SharedSlices(int workers, int slices, Action<int, int> work) =>
        (_workers, _taken, _unfinished, _work) = (workers, new int[slices], slices, work);

    /// <summary>
    /// Calls <paramref name="work"/> with a worker and a slice, once for each slice. No call outlasts this one, even
    /// after a failure.
    /// </summary>
    public static void Run(int workers, int slices, Action<int, int> work)
    {
        using var shared = new SharedSlices(workers, slices, work);
        for (int helper = 1; helper < workers; helper++)
        {
            ThreadPool.UnsafeQueueUserWorkItem(shared.Work, helper, preferLocal: false);
        }

        shared.Work(0);
        shared._finished.Wait();
        shared._failure?.Throw();
    }

    public void Dispose() => _finished.Dispose();

    /// <summary>
    /// Each worker starts on a run of slices of its own, which its core reads ahead in, and then takes the others' from
    /// their far ends.
    /// </summary>
    private void Work(int worker)
    {
        int slices = _taken.Length, first = worker * slices / _workers, end = (worker + 1) * slices / _workers,
            done = 0;
        for (int step = 0; step < slices; step++)
        {
            int slice = first + step < end ? first + step : (end - 1 - step + slices) % slices;
            if (Interlocked.Exchange(ref _taken[slice], 1) == 0)
            {
                done++;
                try
                {
                    _work(worker, slice);
                }
                catch (Exception error)
                {
                    _failure ??= ExceptionDispatchInfo.Capture(error);
                }
            }
        }

        if (done > 0 && Interlocked.Add(ref _unfinished, -done) == 0)
        {
            _finished.Set();
        }
    }
}
