using System.Diagnostics;
using GrassFusion.Fusion;
using GrassFusion.LinearAlgebra;

namespace GrassFusion.Benchmarks;

/// <summary>Our side of the speed table's kernel rows, timed as its baselines are: the fastest of repeated runs.</summary>
internal static class Measurements
{
    private const int FusionRecords = 100;
    private const int FusionSteps = 20;

    public static Dictionary<string, double> Take(string work, TimeSpan budget) => work switch
    {
        "assign" => Assignment(budget),
        "fusion" => Fusion(budget),
        _ => throw new ArgumentException($"There is no measurement called {work}: use assign or fusion.", nameof(work)),
    };

    private static Dictionary<string, double> Assignment(TimeSpan budget)
    {
        var benchmarks = new AssignmentBenchmarks();
        double oneCore = Fastest(benchmarks.OneCore, budget), twoCores = Fastest(benchmarks.TwoCores, budget);
        long before = GC.GetAllocatedBytesForCurrentThread();
        benchmarks.OneCore();
        double allocated = GC.GetAllocatedBytesForCurrentThread() - before;
        return new()
        {
            ["one_core_rate"] = AssignmentBenchmarks.Records / oneCore,
            ["two_core_rate"] = AssignmentBenchmarks.Records / twoCores,
            ["bytes_per_record"] = allocated / AssignmentBenchmarks.Records,
        };
    }

    /// <summary>A whole solve over its steps, so the start and the final affinity are charged to them.</summary>
    private static Dictionary<string, double> Fusion(TimeSpan budget)
    {
        var records = new Matrix(FusionRecords, StandardStream.Features, StandardStream.First(FusionRecords));
        var settings = new FusionSettings { Rank = StandardStream.Rank, MaxSteps = FusionSteps, Threads = 1 };
        int steps = 0;
        double seconds = Fastest(() => steps = ProxyFusion.Solve(records, settings, new Random(1), CancellationToken.None).Trace.Count - 1, budget);
        return new() { ["seconds_per_step"] = seconds / steps };
    }

    private static double Fastest(Action work, TimeSpan budget)
    {
        work();
        double best = double.PositiveInfinity;
        long begun = Stopwatch.GetTimestamp();
        do
        {
            long start = Stopwatch.GetTimestamp();
            work();
            best = Math.Min(best, Stopwatch.GetElapsedTime(start).TotalSeconds);
        }
        while (Stopwatch.GetElapsedTime(begun) < budget);
        return best;
    }
}
