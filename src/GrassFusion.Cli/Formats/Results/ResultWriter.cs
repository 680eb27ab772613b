using GrassFusion.Cli.Formats.Tables;

namespace GrassFusion.Cli.Formats.Results;

/// <summary>
/// Writes answered batches in one format. <see cref="Format"/> runs on any thread, and <see cref="Write"/> in order.
/// The stream stays the caller's.
/// </summary>
internal abstract class ResultWriter(Stream output, ResultLayout layout) : IDisposable
{
    public ResultLayout Layout { get; } = layout;

    /// <summary>Whether each row can be read as soon as it is written.</summary>
    public bool IsStreamed { get; protected init; } = true;

    protected Stream Output { get; } = output;

    /// <summary>Prepares the batch's output. Binary formats have nothing to prepare.</summary>
    public virtual void Format(TableBatch batch)
    {
    }

    public virtual void Write(TableBatch batch) => Output.Write(batch.Output.Written);

    /// <summary>Writes what must wait for the last batch.</summary>
    public virtual void Finish()
    {
    }

    public virtual void Dispose()
    {
    }
}
