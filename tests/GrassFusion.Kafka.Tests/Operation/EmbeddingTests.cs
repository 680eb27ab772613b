using GrassFusion.Kafka.Tests.Harness;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Hosting;

namespace GrassFusion.Kafka.Tests.Operation;

/// <summary>The service in an application's own host.</summary>
public class EmbeddingTests
{
    [Fact]
    public async Task AnApplicationEmbedsTheServiceAndASlowStreamGetsItsFirstAnswer()
    {
        using var kafka = new Deployment();
        var builder = Host.CreateEmptyApplicationBuilder(null);
        builder.Services.AddGrassFusionKafka(
            options =>
                (options.BootstrapServers, options.InputTopic, options.OutputTopic, options.Group) =
                    (kafka.Brokers, kafka.Input, kafka.Output, kafka.Group),
            stream => (stream.WarmUpTime, stream.WarmUpRecords) = (TimeSpan.FromMilliseconds(500), 300));
        using var host = builder.Build();
        await host.StartAsync();

        kafka.SendRecords(1, 0);
        var first = Assert.Single(await kafka.AllAnsweredAsync());
        kafka.SendRecords(1, 0);
        await kafka.AllAnsweredAsync();

        Assert.Equal(1, first.Result.ModelVersion);
        Assert.Equal(
            HealthStatus.Healthy,
            (await host.Services.GetRequiredService<HealthCheckService>().CheckHealthAsync()).Status);
        await host.StopAsync();
        Assert.Equal(2, kafka.Committed());
    }
}
