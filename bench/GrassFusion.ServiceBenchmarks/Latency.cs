using System.Diagnostics;
using System.Threading.Channels;
using GrassFusion.Benchmarks;
using GrassFusion.Streaming;
using GrassFusion.Streaming.Hosting;
using Microsoft.Extensions.DependencyInjection;

namespace GrassFusion.ServiceBenchmarks;

/// <summary>
/// The time from a record's due moment to its result, at a steady rate, while refinements run back to back. Measuring
/// from the due moment charges a stall to every record that it delays. An empty pipeline shows what the pacing, the
/// channels and the machine cost.
/// </summary>
internal static class Latency
{
    private const int RecordsPerSecond = 10_000;

    /// <summary>Left out of the figures, while the runtime compiles the hot path.</summary>
    private const int SettlingRecords = 3 * RecordsPerSecond;

    /// <summary>Below this share of the time, the figures would not be those of a service that is refining.</summary>
    private const double LeastSolvingShare = 0.8;

    public static async Task<bool> RunAsync(int seconds)
    {
        var count = SettlingRecords + (seconds * RecordsPerSecond);
        Console.WriteLine("| Pipeline | Median, ms | 99th percentile | 99.9th | Worst |\n|---|---|---|---|---|");
        Report("Empty", await MeasureEmptyAsync(count));

        using var bench = new BenchmarkHost(options => options.RefineEvery = 1);
        var solving = new Stopwatch();
        var solves = 0;
        bench.Host.Services.GetRequiredService<StreamPump>().Intercept = setup => setup with
        {
            Solve = (refinement, token) =>
            {
                solving.Start();
                var outcome = refinement.Run(token);
                solving.Stop();
                solves++;
                return outcome;
            },
        };
        await bench.Host.StartAsync();
        var source = new StandardStream(BenchmarkHost.JunkShare);
        await Task.WhenAll(Enumerable.Range(0, new GrassFusionOptions().WarmUpRecords)
            .Select(_ => bench.Service.AssignAsync(new StreamRecord(source.Next()))));

        var (solvingBefore, pausedBefore, clock) = (solving.Elapsed, GC.GetTotalPauseDuration(), Stopwatch.StartNew());
        var latencies = await MeasureAsync(
            source, count, bench.Service.Records, bench.Service.Results, result => result.Revision == 0);
        var share = (solving.Elapsed - solvingBefore) / clock.Elapsed;
        var paused = (GC.GetTotalPauseDuration() - pausedBefore) / clock.Elapsed;
        await bench.Host.StopAsync();

        Report("Service, refining", latencies);
        Console.WriteLine(
            $"\n{solves - 1} refinements ended, and one was running {share:P0} of the time. "
            + $"Garbage collection paused everything {paused:P1} of it.");
        return share >= LeastSolvingShare;
    }

    private static async Task<double[]> MeasureEmptyAsync(int count)
    {
        var options = new GrassFusionOptions();
        var input = Channel.CreateBounded<StreamRecord>(options.InputCapacity);
        var output = Channel.CreateBounded<StreamRecord>(options.OutputCapacity);
        var relay = Task.Run(async () =>
        {
            await foreach (var record in input.Reader.ReadAllAsync())
            {
                await output.Writer.WriteAsync(record);
            }

            output.Writer.Complete();
        });
        var latencies = await MeasureAsync(new(), count, input.Writer, output.Reader, _ => true);
        await relay;
        return latencies;
    }

    /// <summary>Sorted latencies in milliseconds.</summary>
    private static async Task<double[]> MeasureAsync<T>(
        StandardStream source,
        int count,
        ChannelWriter<StreamRecord> input,
        ChannelReader<T> output,
        Func<T, bool> isFirst)
    {
        var clock = Stopwatch.StartNew();
        double Lateness(int record) => clock.Elapsed.TotalMilliseconds - (1000.0 * record / RecordsPerSecond);
        void Send()
        {
            for (var sent = 0; sent < count; sent++)
            {
                var record = new StreamRecord(source.Next());
                while (Lateness(sent) < 0 || !input.TryWrite(record))
                {
                    Thread.Sleep(1);
                }
            }

            input.Complete();
        }

        var sending = Task.Factory.StartNew(Send, TaskCreationOptions.LongRunning);
        var latencies = new double[count];
        var answered = 0;
        await foreach (var result in output.ReadAllAsync())
        {
            if (isFirst(result))
            {
                latencies[answered] = Lateness(answered);
                answered++;
            }
        }

        await sending;
        return answered == count
            ? [.. latencies.Skip(SettlingRecords).Order()]
            : throw new InvalidOperationException($"{answered} of {count} records were answered.");
    }

    private static double Quantile(double[] sorted, double quantile) => sorted[(int)(quantile * (sorted.Length - 1))];

    private static void Report(string name, double[] sorted) =>
        Console.WriteLine(
            $"| {name} | {Quantile(sorted, 0.5):0.00} | {Quantile(sorted, 0.99):0.00} "
            + $"| {Quantile(sorted, 0.999):0.00} | {sorted[^1]:0.00} |");
}
