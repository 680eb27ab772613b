using GrassFusion.Cli.Formats.Tables;
using GrassFusion.Streaming;

namespace GrassFusion.Cli.Summary;

/// <summary>Watches a run over a table. All calls come in order, on one thread.</summary>
internal interface IRunObserver
{
    /// <summary>A model takes over, before any of its answers. The first is also a loaded or a fitted one.</summary>
    void ModelChanged(ModelUpdate update)
    {
    }

    /// <summary>
    /// The next answered records, with their ids, carried cells and hidden values. The batch is used again after the
    /// call.
    /// </summary>
    void Answered(TableBatch batch)
    {
    }

    /// <summary>
    /// An episode has ended, or the model has changed. It comes after the batch that holds its last record.
    /// </summary>
    void Found(StreamEvent found)
    {
    }

    /// <summary>Every record is answered, and the results are in place.</summary>
    void Finished(RunSummary summary)
    {
    }
}
