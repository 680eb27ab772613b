using System.CommandLine;
using System.Diagnostics;
using GrassFusion.Cli.Flags;
using GrassFusion.Cli.Formats.Tables;
using GrassFusion.Cli.Pipeline;
using GrassFusion.Streaming;

namespace GrassFusion.Cli.Commands;

/// <summary><c>fit</c>: one pass to learn, and one to answer.</summary>
internal static class FitCommand
{
    public static Command Create()
    {
        var command = new ExampleCommand(
            "fit",
            "Learn from the whole table, then answer every row with the final model.",
            "grassfusion fit table.csv --output filled.csv --save-model table.model",
            "grassfusion fit tracks.npy --transpose --clusters 3 --max-rank 4 --output motions.csv",
            "grassfusion fit ratings.csv --long --uncertainty --output predicted.csv");
        var flags = new RunFlags(command, learns: true, streams: false);
        command.SetAction(parse => Run(flags.Read(parse)));
        return command;
    }

    private static int Run(RunSettings settings)
    {
        KernelCompiler.Start(settings.Threads);
        using var run = new TableRun(settings, readsTwice: true);
        GrassFusionOptions options = settings.Engine;
        var direction = new TimeDirection();
        TableFitter fitter = Learn(run, options, Forward(run), direction.Add);
        using ReversedTable? reversed = direction.IsNewestFirst && options.Order != StreamOrder.None
            ? Reverse(run, options)
            : null;
        fitter = reversed is null ? fitter : Learn(run, options, reversed.Batches(), _ => { });

        long started = Stopwatch.GetTimestamp();
        SubspaceModel? model = fitter.Fit(
            setsBaseline: settings.SaveModel is not null, stage => run.Activity = Describe(stage), run.Cancellation);
        run.Activity = null;
        if (model is not null)
        {
            run.ModelChanged(new ModelUpdate(model, [], AfterRecord: 0, Stopwatch.GetElapsedTime(started)));
        }

        var pipeline = new RecordPipeline(model, options, new(options.MaxUnits), isFrozen: false);
        if (reversed is null)
        {
            Answer(pipeline, run.Batches().Select(batch => batch.Records), run.Answered, run.Cancellation);
            return run.Finish();
        }

        Answer(pipeline, reversed.Batches(), reversed.Store, run.Cancellation);
        foreach (TableBatch batch in run.Batches())
        {
            reversed.Load(batch.Records);
            run.Answered(batch.Records);
        }

        return run.Finish();
    }

    private static string Describe(FitStage stage) => stage switch
    {
        FitStage.Kinds => "learning",
        FitStage.Subspaces => "finding subspaces",
        FitStage.Order => "learning the order",
        _ => "finding clusters",
    };

    /// <summary>The table's records, for a pass that answers none.</summary>
    private static IEnumerable<RecordBatch> Forward(TableRun run)
    {
        foreach (TableBatch batch in run.Batches())
        {
            yield return batch.Records;
            run.Discard(batch);
        }
    }

    private static TableFitter Learn(
        TableRun run, GrassFusionOptions options, IEnumerable<RecordBatch> batches, Action<Stamp> stamped)
    {
        var fitter = new TableFitter(run.Layout.Features, options, run.Layout.Stamps.Names);
        foreach (RecordBatch batch in batches)
        {
            fitter.Observe(batch);
            for (int row = 0; row < batch.Count; row++)
            {
                if (!batch.IsRejected(row))
                {
                    stamped(batch.Stamps[row]);
                }
            }
        }

        return fitter;
    }

    private static ReversedTable Reverse(TableRun run, GrassFusionOptions options)
    {
        run.Note("the rows run from newest to oldest, so they are learnt from the end; the results keep their order");
        return new ReversedTable(Forward(run), run.Layout.Features.Count, options.Uncertainty);
    }

    private static void Answer(
        RecordPipeline pipeline, IEnumerable<RecordBatch> batches, Action<RecordBatch> take, CancellationToken token)
    {
        foreach (RecordBatch batch in pipeline.AnswerAll(batches))
        {
            token.ThrowIfCancellationRequested();
            take(batch);
        }
    }
}
