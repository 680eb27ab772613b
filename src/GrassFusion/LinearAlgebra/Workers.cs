namespace GrassFusion.LinearAlgebra;

/// <summary>
/// Runs numbered jobs that share nothing they write, so that the result does not depend on the number of threads.
/// </summary>
internal readonly record struct Workers(int Threads, CancellationToken Token)
{
    public void Run(int jobs, Action<int> job)
    {
        Token.ThrowIfCancellationRequested();
        if (Threads > 1 && jobs > 1)
        {
            Parallel.For(
                0, jobs, new ParallelOptions { MaxDegreeOfParallelism = Threads, CancellationToken = Token }, job);
            return;
        }

        for (int i = 0; i < jobs; i++)
        {
            Token.ThrowIfCancellationRequested();
            job(i);
        }
    }
}
