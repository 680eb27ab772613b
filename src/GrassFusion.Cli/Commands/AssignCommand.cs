using System.CommandLine;
using GrassFusion.Cli.Files;
using GrassFusion.Cli.Flags;
using GrassFusion.Cli.Pipeline;
using GrassFusion.Cli.Terminal;
using GrassFusion.Formats.Tables;
using GrassFusion.Stages;
using GrassFusion.Streaming;
using GrassFusion.Streaming.Engine;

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
        using var run = new TableRun(settings, model.Features, model.Time?.Columns ?? default);
        if (options.Order == StreamOrder.Time && !model.IsOrdered)
        {
            run.Note("--order time has no effect, because the model was learnt without order");
        }

        model = model.Under(options.Order);
        run.ModelChanged(new ModelUpdate(model, [], AfterRecord: 0, TimeSpan.Zero));
        var pipeline = new RecordPipeline(
            options.ThreadCount, new(options.MaxUnits), options.Alarms(isFrozen: true))
        { Model = model };
        foreach (TableBatch batch in run.Batches())
        {
            pipeline.Answer(batch.Records);
            run.Answered(batch.Records);
        }

        return run.Finish();
    }
}
