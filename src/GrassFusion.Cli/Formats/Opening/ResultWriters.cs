using System.Runtime.CompilerServices;
using GrassFusion.Cli.Formats.Delimited;
using GrassFusion.Cli.Formats.Json;
using GrassFusion.Cli.Formats.Npy;
using GrassFusion.Cli.Formats.Parquet;
using GrassFusion.Cli.Formats.Results;
using GrassFusion.Cli.Formats.Tables;

namespace GrassFusion.Cli.Formats.Opening;

/// <summary>Chooses the writer of a format.</summary>
internal static class ResultWriters
{
    public static ResultWriter Create(
        TableFormat format, Stream output, TableLayout table, ResultShape shape, bool uncertainty)
    {
        var layout = new ResultLayout(
            table, shape, uncertainty, nestsValues: format is TableFormat.Jsonl or TableFormat.Npy);
        return format is TableFormat.Csv or TableFormat.Tsv
            ? new DelimitedWriter(output, layout, (byte)(format == TableFormat.Tsv ? '\t' : ','))
            : CreateOther(format, output, layout);
    }

    /// <summary>
    /// The format that a file's name asks for, CSV if it asks for none, and whether it asks for gzip.
    /// </summary>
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

    // A method of its own, so that these formats' libraries load only when needed.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static ResultWriter CreateOther(TableFormat format, Stream output, ResultLayout layout) => format switch
    {
        TableFormat.Jsonl => new JsonLinesWriter(output, layout),
        TableFormat.Npy => new NpyWriter(output, layout),
        _ => new ParquetResultWriter(output, layout),
    };
}
