using GrassFusion.Kafka.Node;
using Microsoft.Extensions.Diagnostics.HealthChecks;

namespace GrassFusion.Kafka.Hosting;

/// <summary>
/// Says whether this process can do its work. The warm-up counts as healthy, since only records can end it.
/// </summary>
internal sealed class KafkaHealthCheck(KafkaNode node, NodeContext nodeContext) : IHealthCheck
{
    public const string Name = "grassfusion-kafka";

    public Task<HealthCheckResult> CheckHealthAsync(
        HealthCheckContext context,
        CancellationToken cancellationToken = default) => Task.FromResult((node, nodeContext.Status) switch
        {
            ({ Completion.IsFaulted: true }, _) => HealthCheckResult.Unhealthy("The service has failed."),
            ({ IsStopping: true }, _) => HealthCheckResult.Unhealthy("The service is stopping."),
            (_, { IsConnected: false }) => HealthCheckResult.Unhealthy("Kafka cannot be reached."),
            ({ Stall: { } stall }, _) => HealthCheckResult.Unhealthy(stall),
            ({ HasReadModels: false }, _) => HealthCheckResult.Unhealthy("Looking for the newest model."),
            (_, { LearnerProblem: { } problem }) => HealthCheckResult.Degraded(problem),
            ({ Model: { Clusters.Count: > 0 } model }, _) =>
                HealthCheckResult.Healthy(FormattableString.Invariant($"Answering with model {model.Version}.")),
            _ => HealthCheckResult.Healthy("Warming up."),
        });
}
