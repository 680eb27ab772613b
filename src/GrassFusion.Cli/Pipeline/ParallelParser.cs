using System.Collections.Concurrent;
using GrassFusion.Cli.Formats.Opening;
using GrassFusion.Cli.Formats.Tables;

namespace GrassFusion.Cli.Pipeline;

/// <summary>
/// The pipeline's first stage: one thread reads ahead, the thread pool parses, and the batches come out in order.
/// </summary>
internal sealed class ParallelParser(TableReader reader, BatchPool pool, bool isParallel)
{
    private volatile float _progress = float.NaN;

    /// <summary>The share of the input that was read; NaN for a pipe.</summary>
    public double Progress => _progress;

    /// <summary>
    /// Ends early, without an error, when <paramref name="stop"/> is cancelled, even if the input is silent.
    /// </summary>
    public IEnumerable<TableBatch> Batches(CancellationToken stop)
    {
        // A small table needs no second thread.
        bool isFirst = true;
        while (isFirst || !isParallel)
        {
            if (stop.IsCancellationRequested || Read() is not { } batch)
            {
                yield break;
            }

            yield return Parse(batch);
            isFirst = false;
        }

        if (reader.IsAtEnd)
        {
            yield break;
        }

        foreach (TableBatch batch in ReadAhead(stop))
        {
            yield return batch;
        }
    }

    private static Task<TableBatch>? Take(BlockingCollection<Task<TableBatch>> parsed, CancellationToken stop)
    {
        try
        {
            return parsed.TryTake(out Task<TableBatch>? next, Timeout.Infinite, stop) ? next : null;
        }
        catch (OperationCanceledException)
        {
            return null;
        }
    }

    private IEnumerable<TableBatch> ReadAhead(CancellationToken stop)
    {
        // Neither is disposed: the reading thread may outlive this call, blocked on a silent pipe.
        var parsed = new BlockingCollection<Task<TableBatch>>(pool.Depth);
        var abandoned = new CancellationTokenSource();
        Task reading = Task.Factory.StartNew(
            () => ReadAll(parsed, abandoned.Token),
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default);
        try
        {
            while (Take(parsed, stop) is { } next)
            {
                yield return next.GetAwaiter().GetResult();
            }

            if (!stop.IsCancellationRequested)
            {
                reading.GetAwaiter().GetResult();
            }
        }
        finally
        {
            abandoned.Cancel();
        }
    }

    private void ReadAll(BlockingCollection<Task<TableBatch>> parsed, CancellationToken abandoned)
    {
        try
        {
            while (Read() is { } batch)
            {
                parsed.Add(Task.Run(() => Parse(batch)), abandoned);
            }
        }
        finally
        {
            parsed.CompleteAdding();
        }
    }

    private TableBatch Parse(TableBatch batch)
    {
        reader.Parse(batch);
        return batch;
    }

    private TableBatch? Read()
    {
        TableBatch batch = pool.Rent();
        bool hasRows = reader.Read(batch);
        _progress = (float)(reader.Progress ?? double.NaN);
        return hasRows ? batch : null;
    }
}
