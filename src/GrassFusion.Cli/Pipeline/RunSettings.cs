using GrassFusion.Cli.Files;
using GrassFusion.Cli.Formats.Tables;
using GrassFusion.Streaming;

namespace GrassFusion.Cli.Pipeline;

/// <summary>What one run over a table is told. A path that is null was not given.</summary>
internal sealed class RunSettings
{
    public required InputFiles Input { get; init; }

    public required TableOptions Table { get; init; }

    public required GrassFusionOptions Engine { get; init; }

    public int Threads => Engine.Threads ?? Environment.ProcessorCount;

    public string? Output { get; init; }

    public TableFormat? OutputFormat { get; init; }

    /// <summary>The share of known cells to hide.</summary>
    public double Hide { get; init; }

    public string? Summary { get; init; }

    public string? Report { get; init; }

    public string? Events { get; init; }

    public string? Rejects { get; init; }

    public string? SaveModel { get; init; }

    public string? Revisions { get; init; }

    public string? Model { get; init; }

    /// <exception cref="Terminal.UsageException">
    /// The run would overwrite what it reads or writes, or could not save its model.
    /// </exception>
    public void CheckPaths()
    {
        Paths.CheckDistinct(
            [
                .. Input.Paths.ConvertAll(path => ("the input", (string?)path)),
                ("the model", SavedModels.FileOf(Model)), ("the checkpoint", SavedModels.FileOf(Engine.StateFolder)),
            ],
            [("--output", Output ?? Paths.Standard), ("--summary", Summary), ("--report", Report), ("--events", Events),
                ("--rejects", Rejects), ("--save-model", SaveModel), ("--revisions", Revisions)]);
        if (SaveModel is not null)
        {
            SavedModels.CheckWritable(SaveModel);
        }
    }
}
