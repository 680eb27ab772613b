using System.Diagnostics;
using GrassFusion.Fusion;
using GrassFusion.LinearAlgebra;
using MathNet.Numerics.Statistics;

namespace GrassFusion.Benchmarks;

/// <summary>
/// Our side of the speed table's kernel rows. Against a baseline it is timed as that is: the fastest of repeated runs.
/// </summary>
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
        AssignmentBenchmarks benchmarks = new(), twin = new();
        double oneCore = Fastest(benchmarks.OneCore, budget);
        double[] usual = MediansInTurn(
            [benchmarks.OneCore, benchmarks.TwoCores, () => Parallel.Invoke(benchmarks.OneCore, twin.OneCore)], budget);
        long before = GC.GetAllocatedBytesForCurrentThread();
        benchmarks.OneCore();
        double allocated = GC.GetAllocatedBytesForCurrentThread() - before;
        return new()
        {
            ["one_core_rate"] = AssignmentBenchmarks.Records / oneCore,
            ["median_one_core_rate"] = AssignmentBenchmarks.Records / usual[0],
            ["median_two_core_rate"] = AssignmentBenchmarks.Records / usual[1],
            ["median_two_stream_rate"] = 2 * AssignmentBenchmarks.Records / usual[2],
            ["bytes_per_record"] = allocated / AssignmentBenchmarks.Records,
        };
    }

    /// <summary>A whole solve over its steps, so the start and the final affinity are charged to them.</summary>
    private static Dictionary<string, double> Fusion(TimeSpan budget)
    {
        var records = new Matrix(FusionRecords, StandardStream.Features, StandardStream.First(FusionRecords));
        var settings = new FusionSettings { Rank = StandardStream.Rank, MaxSteps = FusionSteps, Threads = 1 };
        int steps = 0;
        double seconds = Fastest(
            () => steps = ProxyFusion.Solve(records, settings, new Random(1), CancellationToken.None).Trace.Count - 1,
            budget);
        return new() { ["seconds_per_step"] = seconds / steps };
    }

    private static double Fastest(Action work, TimeSpan budget) => Repeat(() => Seconds(work), budget).Min();

    /// <summary>
    /// A shared machine's cores change speed one by one, so the fastest runs would set one core at its best against two
    /// that
    /// seldom are. Runs that take turns meet the same conditions.
    /// </summary>
    private static double[] MediansInTurn(Action[] works, TimeSpan budget)
    {
        List<double[]> turns = Repeat(() => Array.ConvertAll(works, Seconds), budget);
        return [.. works.Select((_, work) => turns.Select(turn => turn[work]).Median())];
    }

    /// <summary>Drops the first result, which is cold.</summary>
    private static List<T> Repeat<T>(Func<T> run, TimeSpan budget)
    {
        run();
        List<T> results = [];
        long begun = Stopwatch.GetTimestamp();
        do
        {
            results.Add(run());
        }
        while (Stopwatch.GetElapsedTime(begun) < budget);
        return results;
    }

    private static double Seconds(Action work)
    {
        long start = Stopwatch.GetTimestamp();
        work();
        return Stopwatch.GetElapsedTime(start).TotalSeconds;
    }
}
