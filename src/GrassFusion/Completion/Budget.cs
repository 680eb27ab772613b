using System.Runtime.CompilerServices;
using GrassFusion.LinearAlgebra;

namespace GrassFusion.Completion;

/// <summary>
/// The threads of a solve, its cancellation, and a count of its work. Searches are cut short by that count
/// and never by a clock, so that their results depend on neither the machine's load nor the threads.
/// </summary>
internal sealed class Budget
{
    private readonly StrongBox<long> _spent;

    public Budget(int threads, CancellationToken token)
        : this(new Workers(threads, token), new StrongBox<long>())
    {
    }

    private Budget(Workers workers, StrongBox<long> spent) => (Workers, _spent) = (workers, spent);

    public Workers Workers { get; }

    public int Threads => Workers.Threads;

    public CancellationToken Token => Workers.Token;

    /// <summary>
    /// The work so far. Inside a parallel job it depends on timing, so only sequential code may read it.
    /// </summary>
    public long Spent => Interlocked.Read(ref _spent.Value);

    public void Spend(long work) => Interlocked.Add(ref _spent.Value, work);

    public void Run(int count, Action<int> job)
    {
        // Jobs are few and uneven, so each thread takes the next one as it comes free.
        int next = -1;
        Workers.Run(Math.Min(count, Threads), _ =>
        {
            for (int i; (i = Interlocked.Increment(ref next)) < count;)
            {
                job(i);
            }
        });
    }

    /// <summary>
    /// Runs jobs side by side, each on one thread and with a generator of its own. A lone job gets all the threads.
    /// </summary>
    public T[] Map<T>(int count, Random random, Func<int, Random, Budget, T> job)
    {
        var results = new T[count];
        Random[] randoms = [.. Enumerable.Range(0, count).Select(_ => random.Fork())];
        Budget inner = count > 1 ? new Budget(Workers with { Threads = 1 }, _spent) : this;
        Run(count, i => results[i] = job(i, randoms[i], inner));
        return results;
    }
}
