using System.Net;
using GrassFusion.Kafka.Tests.Harness;

namespace GrassFusion.Kafka.Tests.Delivery;

/// <summary>The brokers go away and come back.</summary>
public class OutageTests
{
    [Fact]
    public async Task AnOutageIsSaidPlainlyAndLosesNothing()
    {
        var mock = new MockCluster();
        using var kafka = new Deployment(mock: mock);
        mock.TakeDown();
        var node = kafka.Serve();
        await node.LogsAsync($"Cannot reach Kafka at {kafka.Brokers}, and will keep trying");
        Assert.Equal(HttpStatusCode.OK, (await node.GetAsync("/healthz")).StatusCode);
        Assert.Equal(HttpStatusCode.ServiceUnavailable, (await node.GetAsync("/readyz")).StatusCode);

        mock.BringUp();
        await kafka.WhileStreamingAsync([0, 1], async () =>
        {
            await node.ReachesAsync("records_total", answered => answered > Deployment.WarmUpRecords);
            mock.TakeDown();
            await node.ReachesAsync("kafka_connected", connected => connected == 0);
            mock.BringUp();
            await node.ReachesAsync("kafka_connected", connected => connected == 1);
        });

        Assert.Equal(2, Clusters.Of(await kafka.AllAnsweredAsync()).Count);
        Assert.Equal(HttpStatusCode.OK, (await node.GetAsync("/readyz")).StatusCode);

        mock.TakeDown();
        await node.StopAsync();
        Assert.EndsWith("Stopped.", node.Log);
    }
}
