using System.Diagnostics;
using GrassFusion.Benchmarks;
using GrassFusion.Streaming;

namespace GrassFusion.ServiceBenchmarks;

/// <summary>Pushes a long stream through the hosted service and watches its memory.</summary>
internal static class Soak
{
    private const int Readings = 10;
    private const double Megabyte = 1 << 20;

    public static async Task<bool> RunAsync(long records)
    {
        using var bench = new BenchmarkHost();
        await bench.Host.StartAsync();
        var service = bench.Service;
        var writing = Task.Run(async () =>
        {
            var source = new StandardStream(BenchmarkHost.JunkShare);
            for (var sent = 0L; sent < records; sent++)
            {
                await service.Records.WriteAsync(new StreamRecord(source.Next()));
            }

            service.Records.Complete();
        });

        Console.WriteLine("| Records | Live heap, MB | Working set, MB | Model | Clusters |\n|---|---|---|---|---|");
        var clock = Stopwatch.StartNew();
        List<double> heaps = [];
        var answered = 0L;
        await foreach (var result in service.Results.ReadAllAsync())
        {
            if (result.Revision > 0)
            {
                continue;
            }

            if (result.Number != ++answered)
            {
                throw new InvalidOperationException($"Record {result.Number} came in place {answered}.");
            }

            if (answered % Math.Max(1, records / Readings) == 0)
            {
                var workingSet = Environment.WorkingSet / Megabyte;
                GC.Collect();
                var collection = GC.GetGCMemoryInfo(GCKind.FullBlocking);
                heaps.Add((collection.HeapSizeBytes - collection.FragmentedBytes) / Megabyte);
                Console.WriteLine(
                    $"| {answered:N0} | {heaps[^1]:0.0} | {workingSet:0} "
                    + $"| {service.Model!.Version} | {service.Model.Clusters.Count} |");
            }
        }

        await writing;
        await bench.Host.StopAsync();

        // A reading may or may not catch a solve and a checkpoint in flight, so each half goes by its highest.
        var growth = heaps[(heaps.Count / 2)..].Max() / heaps[..((heaps.Count + 1) / 2)].Max();
        Console.WriteLine(
            $"\n{answered:N0} of {records:N0} records answered in order, "
            + $"{answered / clock.Elapsed.TotalSeconds:N0} a second.");
        Console.WriteLine($"The highest live heap of the second half is {growth:0.00} times that of the first.");
        return answered == records;
    }
}
