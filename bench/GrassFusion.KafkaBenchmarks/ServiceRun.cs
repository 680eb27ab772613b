using GrassFusion.Formats.Serving;
using GrassFusion.Kafka;
using GrassFusion.Kafka.Hosting;
using GrassFusion.Kafka.Node;
using GrassFusion.Stages;
using GrassFusion.Streaming.Engine;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace GrassFusion.KafkaBenchmarks;

/// <summary>The hosted service, timed from its first answer to the acknowledgement of its last result.</summary>
internal sealed class ServiceRun : IAnswerObserver
{
    /// <summary>Speed on records that the model cannot place would mean nothing.</summary>
    private const double LeastAssignedShare = 0.95;

    /// <summary>A few thousandths of a run, by which its end can be seen late.</summary>
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(5);

    private Func<int, Cost>? _clocks;
    private int _answered;
    private int _assigned;

    public static Task LearnFirstModelAsync(Workload workload) =>
        RunAsync(workload, KafkaRole.All, Workload.WarmUpTopic, Workload.WarmUpRecords);

    public static Task<Cost> MeasureAsync(Workload workload, KafkaRole role) =>
        RunAsync(workload, role, null, workload.Records);

    public void Observe(SubspaceModel model, RecordBatch batch, Func<int, string> idOf)
    {
        LazyInitializer.EnsureInitialized(ref _clocks, Cost.Start);
        var assigned = 0;
        foreach (var placement in batch.Placements)
        {
            assigned += placement.Status == RecordStatus.Assigned ? 1 : 0;
        }

        Interlocked.Add(ref _assigned, assigned);
        Interlocked.Add(ref _answered, batch.Count);
    }

    private static async Task<Cost> RunAsync(Workload workload, KafkaRole role, string? input, int records)
    {
        var run = new ServiceRun();
        var builder = Host.CreateEmptyApplicationBuilder(null);
        builder.Services.AddSingleton<IAnswerObserver>(run).AddGrassFusionKafka(options =>
        {
            workload.Configure(options);
            (options.Role, options.InputTopic) = (role, input ?? options.InputTopic);
        });
        using var host = builder.Build();
        await host.StartAsync();
        var (node, status) =
            (host.Services.GetRequiredService<KafkaNode>(), host.Services.GetRequiredService<NodeContext>().Status);
        do
        {
            await await Task.WhenAny(node.Completion, Task.Delay(PollInterval));
            if (node.Completion.IsCompleted)
            {
                throw new OperationCanceledException("The service was stopped before it had answered every record.");
            }
        }
        while (Volatile.Read(ref run._answered) < records || status.UnacknowledgedMessages > 0);

        var cost = run._clocks!(records);
        await host.StopAsync();
        return run._assigned >= LeastAssignedShare * records
            ? cost
            : throw new InvalidOperationException($"Only {run._assigned} of {records} records were assigned.");
    }
}
