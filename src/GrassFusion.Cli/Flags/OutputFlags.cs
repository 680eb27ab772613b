using System.CommandLine;
using GrassFusion.Cli.Formats.Tables;

namespace GrassFusion.Cli.Flags;

/// <summary>The flags that say where a table goes.</summary>
internal sealed class OutputFlags
{
    public Option<string> Path { get; } = new("--output", "-o")
    {
        HelpName = "FILE",
        Description = "Where the rows go. The name sets the format: .csv, .tsv, .jsonl, .parquet or .npy, "
            + "and .gz to pack it. [default: standard output]",
    };

    public Option<string> Format { get; } = Flag.Of(
        "--output-format", "FORMAT", "csv, tsv, jsonl, parquet or npy, whatever the name says.");

    public Option[] All => [Path, Format];

    public TableFormat? FormatOf(ParseResult parse) => parse.Choice<TableFormat>(Format);
}
