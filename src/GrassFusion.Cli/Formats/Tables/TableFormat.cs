namespace GrassFusion.Cli.Formats.Tables;

/// <summary>The kinds of file that are read and written.</summary>
internal enum TableFormat
{
    Csv,
    Tsv,
    Jsonl,
    Parquet,
    Npy,
}
