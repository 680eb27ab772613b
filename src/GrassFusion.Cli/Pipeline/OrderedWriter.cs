using GrassFusion.Cli.Formats.Results;
using GrassFusion.Cli.Formats.Tables;

namespace GrassFusion.Cli.Pipeline;

/// <summary>
/// The pipeline's last stage: the thread pool formats batches, and each is written as soon as those before it are.
/// </summary>
/// <param name="writer">The format.</param>
/// <param name="pool">Takes each batch back once it is written.</param>
/// <param name="isParallel">Whether other threads may be used.</param>
/// <param name="failed">Called when a write fails, so that a caller who waits for input can come and learn why.</param>
internal sealed class OrderedWriter(ResultWriter writer, BatchPool pool, bool isParallel, Action failed)
{
    private readonly Queue<Task> _pending = new();
    private Task? _last;

    /// <summary>Waits while too many batches are on their way, and throws what an earlier write threw.</summary>
    public void Add(TableBatch batch)
    {
        // A small table needs no second thread.
        if (!isParallel || _last is null)
        {
            _last = Task.CompletedTask;
            writer.Format(batch);
            Write(batch);
            return;
        }

        while (_pending.TryPeek(out Task? oldest) && (oldest.IsCompleted || _pending.Count >= pool.Depth))
        {
            _pending.Dequeue().GetAwaiter().GetResult();
        }

        _pending.Enqueue(_last = FormatAndWrite(batch, _last));
    }

    /// <summary>Waits until every batch is written.</summary>
    public void Drain() => _last?.GetAwaiter().GetResult();

    private async Task FormatAndWrite(TableBatch batch, Task previous)
    {
        try
        {
            await Task.Run(() => writer.Format(batch)).ConfigureAwait(ConfigureAwaitOptions.ForceYielding);
            await previous.ConfigureAwait(false);
            Write(batch);
        }
        catch
        {
            failed();
            throw;
        }
    }

    private void Write(TableBatch batch)
    {
        writer.Write(batch);
        pool.Return(batch);
    }
}
