using System.CommandLine;
using GrassFusion.Cli.Flags;
using GrassFusion.Cli.Formats.Tables;
using GrassFusion.Cli.Pipeline;
using GrassFusion.Cli.Terminal;
using GrassFusion.Streaming;

namespace GrassFusion.Cli.Commands;

/// <summary><c>replay</c>: a recording through the stream engine.</summary>
internal static class ReplayCommand
{
    public static Command Create()
    {
        var command = new ExampleCommand(
            "replay",
            "Stream a recording through the engine. Each row gets the answer that the service would have given.",
            "grassfusion replay readings.csv --output results.csv",
            "grassfusion replay readings.csv --label-column label --hide 0.2 --output results.parquet",
            "grassfusion replay monday.csv.gz --state state --output monday.results.csv",
            "tail -n +1 -f readings.csv | grassfusion replay - --output-format jsonl");
        var flags = new RunFlags(command, learns: true, streams: true);
        command.SetAction(parse => Run(flags.Read(parse)));
        return command;
    }

    private static int Run(RunSettings settings)
    {
        GrassFusionOptions options = settings.Engine;
        using StateFolder? state = options.StateFolder is null ? null : StateFolder.Open(options.StateFolder);
        Checkpoint? checkpoint = state?.Load();

        // The run turns uncertainty on for a report, which must not add columns to the revisions.
        bool uncertainty = options.Uncertainty;
        using var run = new TableRun(settings, checkpoint?.Features, checkpoint?.Columns ?? default);
        using RevisionTable? revisions =
            settings.Revisions is null ? null : new(settings.Revisions, run.Layout.Features, uncertainty);
        EngineSetup setup = Connect(run, revisions);
        using StreamEngine engine = checkpoint is null
            ? new(run.Layout.Features, options, setup)
            : new(checkpoint, options, setup);
        if (engine.Model is { } restored)
        {
            run.ModelChanged(new ModelUpdate(restored, [], engine.Records, TimeSpan.Zero));
        }
        else
        {
            KernelCompiler.Start(settings.Threads);
        }

        foreach (TableBatch batch in run.Batches(engine.Records))
        {
            batch.Records.Origin = RevisionTable.OriginOf;
            engine.Process(batch.Records);

            // A run over a file saves only after its results, so that one that was killed can simply be run again.
            if (state is not null && run.IsLive && engine.IsCheckpointDue)
            {
                run.Drain();
                state.Save(engine.Capture());
            }
        }

        engine.Flush();
        return run.Finish(freeze: engine.Freeze, save: () =>
        {
            revisions?.Commit();
            state?.Save(engine.Capture());
        });
    }

    private static EngineSetup Connect(TableRun run, RevisionTable? revisions) => new()
    {
        Mode = RefinementMode.Deterministic,
        Feed = FeedKind.Replay,
        Columns = run.Layout.Stamps.Names,
        Cancellation = run.Cancellation,
        Answered = run.Answered,
        Revised = (record, origin) =>
        {
            run.CountRevision();
            revisions?.Add(record, origin, run.Models);
        },
        SolveStarted = () => run.Activity = run.Models.Count == 0 ? "learning the first model" : "refining",
        ModelChanged = update =>
        {
            run.Activity =
                $"{update.Model.Clusters.Count} {(update.Model.Clusters.Count == 1 ? "cluster" : "clusters")}";
            run.ModelChanged(update);
        },
        SolveFailed = error => Messages.Note($"a refinement failed, and the model before it goes on: {error.Message}"),
    };
}
