using Microsoft.Extensions.Diagnostics.HealthChecks;

namespace GrassFusion.Streaming.Hosting;

/// <summary>
/// The warm-up counts as healthy: a service that was sent no records because of it would never leave it.
/// </summary>
internal sealed class StreamHealthCheck(StreamPump pump) : IHealthCheck
{
    public Task<HealthCheckResult> CheckHealthAsync(
        HealthCheckContext context, CancellationToken cancellationToken = default) => Task.FromResult(pump switch
        {
            { Completion.Exception: { } error } =>
                HealthCheckResult.Unhealthy("The service has failed.", error.InnerException),
            { IsRunning: false } => HealthCheckResult.Unhealthy("The service is not running."),
            { CheckpointError: { } error } =>
                HealthCheckResult.Degraded("The latest checkpoint could not be written.", error),
            { SolveError: { } error } => HealthCheckResult.Degraded("The latest solve failed.", error),
            { Model: { Clusters.Count: > 0 } model } =>
                HealthCheckResult.Healthy(FormattableString.Invariant($"Answering with model {model.Version}.")),
            _ => HealthCheckResult.Healthy("Warming up."),
        });
}
