using GrassFusion.Cli.Formats.Tables;

namespace GrassFusion.Cli.Pipeline;

/// <summary>Batches that are free to be used again. The stages' queues bound how many are out at once.</summary>
internal sealed class BatchPool(TableLayout layout, bool uncertainty, int threads)
{
    // Reading, the engine and writing are each in order, so more parallel stages than this would only wait for them.
    private const int MostUsefulThreads = 8;

    // Parsing, the engine and writing.
    private const int Stages = 3;

    private readonly Stack<TableBatch> _free = new();

    /// <summary>
    /// How many batches may wait in one stage: enough to keep the threads busy, and few enough to keep memory small.
    /// </summary>
    public int Depth { get; } = Math.Min(threads + 1, MostUsefulThreads);

    public TableBatch Rent()
    {
        lock (_free)
        {
            return _free.TryPop(out TableBatch? batch) ? batch : new TableBatch(layout, uncertainty);
        }
    }

    /// <summary>The many batches that a warm-up held are not all kept.</summary>
    public void Return(TableBatch batch)
    {
        lock (_free)
        {
            if (_free.Count < Stages * Depth)
            {
                _free.Push(batch);
            }
        }
    }
}
