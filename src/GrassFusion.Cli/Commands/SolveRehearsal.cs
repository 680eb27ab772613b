using GrassFusion.Cli.Synthetic;
using GrassFusion.Stages;
using GrassFusion.Streaming;
using GrassFusion.Streaming.Engine;
using GrassFusion.Streaming.State;

namespace GrassFusion.Cli.Commands;

/// <summary>
/// A first solve stops to compile each part of the solver as it reaches it. A tiny solve on another core gets there
/// sooner and
/// compiles them instead. It shares no data with the real one, and no run depends on it.
/// </summary>
internal static class SolveRehearsal
{
    /// <summary>Just enough for a solve to go through its usual stages.</summary>
    private static readonly SyntheticOptions Tiny =
        new() { Records = 96, Features = 12, Ranks = [2, 2], Observed = 0.75 };

    public static void Start() => new Thread(() => Run()) { IsBackground = true }.Start();

    public static SubspaceModel? Run()
    {
        var stream = new SyntheticStream(Tiny);
        var batch = new RecordBatch(Tiny.Features, uncertainty: false);
        var truth = new double[Tiny.Features];
        while (batch.Count < Tiny.Records)
        {
            stream.Next(batch.Add(), truth);
        }

        var setup =
            new EngineSetup { Mode = RefinementMode.Deterministic, Feed = FeedKind.Replay, Answered = _ => { } };
        using var engine = new StreamEngine(stream.Features, new GrassFusionOptions { Threads = 1 }, setup);
        engine.Process(batch);
        engine.Flush();
        return engine.Model;
    }
}
