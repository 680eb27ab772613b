using System.CommandLine;
using GrassFusion.Cli.Files;
using GrassFusion.Cli.Flags;
using GrassFusion.Cli.Formats.Tables;
using GrassFusion.Cli.Pipeline;
using GrassFusion.Cli.Terminal;
using GrassFusion.Streaming;

namespace GrassFusion.Cli.Commands;

/// <summary><c>assign</c>: a table against a frozen model.</summary>
internal static class AssignCommand
{
    public static Command Create()
    {
        var command = new ExampleCommand(
            "assign",
            "Answer every row with a saved model, and learn nothing.",
            "grassfusion assign new.csv --model table.model --output filled.csv",
            "gunzip -c new.jsonl.gz | grassfusion assign - --model state --output-format jsonl");
        var flags = new RunFlags(command, learns: false, streams: false);
        command.SetAction(parse => Run(flags.Read(parse)));
        return command;
    }

    private static int Run(RunSettings settings)
    {
        SubspaceModel model = SavedModels.Load(settings.Model
            ?? throw new UsageException("assign needs --model FILE; fit and replay write one with --save-model"));
        GrassFusionOptions options = settings.Engine;
        using var run = new TableRun(settings, model.Features, model.Columns);
        if (options.Order == StreamOrder.Time && !model.IsOrdered)
        {
            run.Note("--order time has no effect, because the model was learnt without order");
        }

        var pipeline = new RecordPipeline(model, options, new(options.MaxUnits), isFrozen: true);
        run.ModelChanged(new ModelUpdate(pipeline.Model!, [], AfterRecord: 0, TimeSpan.Zero));
        foreach (TableBatch batch in run.Batches())
        {
            pipeline.Answer(batch.Records);
            run.Answered(batch.Records);
        }

        return run.Finish();
    }
}
