using System.CommandLine;
using System.Diagnostics;
using GrassFusion.Assignment;
using GrassFusion.Batch;
using GrassFusion.Cli.Flags;
using GrassFusion.Cli.Pipeline;
using GrassFusion.Formats.Tables;
using GrassFusion.Stages;
using GrassFusion.Streaming;
using GrassFusion.Streaming.Engine;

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
        KernelCompiler.Start(settings.Engine.ThreadCount);
        using var run = new TableRun(settings, readsTwice: true);
        GrassFusionOptions options = settings.Engine;
        var direction = new TimeDirection();
        TableLearner learner = Learn(run, options, Forward(run), direction.Add);
        using ReversedTable? reversed = direction.IsNewestFirst && options.Order != StreamOrder.None
            ? Reverse(run, options)
            : null;
        learner = reversed is null ? learner : Learn(run, options, reversed.Batches(), _ => { });

        long started = Stopwatch.GetTimestamp();
        SubspaceModel? model = learner.Fit(
            stage => run.Activity = Describe(stage), settings.SaveModel is not null, run.Cancellation);
        run.Activity = null;
        if (model is not null)
        {
            run.ModelChanged(new ModelUpdate(model, [], AfterRecord: 0, Stopwatch.GetElapsedTime(started)));
        }

        var pipeline = new RecordPipeline(
            options.ThreadCount, new(options.MaxUnits), options.Alarms())
        { Model = model };
        if (reversed is null)
        {
            Answer(
                run.Batches().Select(batch => batch.Records), new Lookahead(pipeline, run.Answered), run.Cancellation);
            return run.Finish();
        }

        Answer(reversed.Batches(), new Lookahead(pipeline, reversed.Store), run.Cancellation);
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

    private static TableLearner Learn(
        TableRun run, GrassFusionOptions options, IEnumerable<RecordBatch> batches, Action<Stamp> stamped)
    {
        var learner = new TableLearner(run.Layout.Features, options.ToSolverOptions());
        foreach (RecordBatch batch in batches)
        {
            for (int row = 0; row < batch.Count; row++)
            {
                if (!batch.IsRejected(row))
                {
                    learner.Observe(batch.Stamps[row], batch.Record(row));
                    stamped(batch.Stamps[row]);
                }
            }
        }

        return learner;
    }

    private static ReversedTable Reverse(TableRun run, GrassFusionOptions options)
    {
        run.Note("the rows run from newest to oldest, so they are learnt from the end; the results keep their order");
        return new ReversedTable(Forward(run), run.Layout.Features.Count, options.Uncertainty);
    }

    private static void Answer(IEnumerable<RecordBatch> batches, Lookahead lookahead, CancellationToken token)
    {
        foreach (RecordBatch batch in batches)
        {
            token.ThrowIfCancellationRequested();
            lookahead.Add(batch);
        }

        lookahead.Flush();
    }
}
