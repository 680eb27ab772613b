using System.Runtime.CompilerServices;
using GrassFusion.Formats.Columns;
using GrassFusion.Formats.Delimited;
using GrassFusion.Formats.Json;
using GrassFusion.Formats.Npy;
using GrassFusion.Formats.Parquet;
using GrassFusion.Formats.Tables;

namespace GrassFusion.Formats.Results;

/// <summary>Writes answered batches in one format. <see cref="Format"/> runs on any thread, and <see cref="Write"/> in order. The stream stays the caller's.</summary>
internal abstract class ResultWriter(Stream output, ResultLayout layout) : IDisposable
{
    public ResultLayout Layout { get; } = layout;

    /// <summary>Whether each row can be read as soon as it is written.</summary>
    public bool IsStreamed { get; protected init; } = true;

    protected Stream Output { get; } = output;

    public static ResultWriter Create(TableFormat format, Stream output, TableLayout table, ResultShape shape, bool uncertainty)
    {
        var layout = new ResultLayout(table, shape, uncertainty, nestsValues: format is TableFormat.Jsonl or TableFormat.Npy);
        return format is TableFormat.Csv or TableFormat.Tsv
            ? new DelimitedWriter(output, layout, (byte)(format == TableFormat.Tsv ? '\t' : ','))
            : CreateOther(format, output, layout);
    }

    /// <summary>The format that a file's name asks for, CSV if it asks for none, and whether it asks for gzip.</summary>
    public static (TableFormat Format, bool IsPacked) FormatOf(string path)
    {
        bool isPacked = path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase);
        return (Path.GetExtension(isPacked ? path[..^".gz".Length] : path).ToLowerInvariant() switch
        {
            ".tsv" or ".tab" => TableFormat.Tsv,
            ".jsonl" or ".ndjson" or ".json" => TableFormat.Jsonl,
            ".parquet" or ".pq" => TableFormat.Parquet,
            ".npy" => TableFormat.Npy,
            _ => TableFormat.Csv,
        }, isPacked);
    }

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

    // A method of its own, so that these formats' libraries load only when needed.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static ResultWriter CreateOther(TableFormat format, Stream output, ResultLayout layout) => format switch
    {
        TableFormat.Jsonl => new JsonLinesWriter(output, layout),
        TableFormat.Npy => new NpyWriter(output, layout),
        _ => new ParquetResultWriter(output, layout),
    };
}
