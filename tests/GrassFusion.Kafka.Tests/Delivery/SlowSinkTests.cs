using GrassFusion.Kafka.Tests.Harness;

namespace GrassFusion.Kafka.Tests.Delivery;

/// <summary>The output stops taking results.</summary>
public class SlowSinkTests
{
    [Fact]
    public async Task ASlowSinkPausesTheWorkerWithoutCostingItsPartitions()
    {
        const int OutputBroker = 2;
        var mock = new MockCluster(brokers: 2);
        using var kafka = new Deployment(mock: mock, outputBroker: OutputBroker);
        var node = kafka.Serve(
            "all",
            "GrassFusion__Threads=2",
            "GrassFusion__Kafka__Producer__queue_buffering_max_messages=500",
            "GrassFusion__Kafka__Consumer__max_poll_interval_ms=5000");
        kafka.SendRecords(400, 0, 1);
        await kafka.AllAnsweredAsync();
        await kafka.UntilAsync(() => kafka.Committed() == 400, () => "the commits");

        mock.TakeDown(OutputBroker);
        kafka.SendRecords(3000, 0, 1);
        await node.ReachesAsync("kafka_paused", paused => paused == 1);
        var pausedAt = DateTime.UtcNow;
        await kafka.UntilAsync(
            () => DateTime.UtcNow - pausedAt > TimeSpan.FromSeconds(6), () => "max.poll.interval.ms to pass");

        Assert.Equal(4, await node.MetricAsync("kafka_partitions"));

        // Beyond the producer's queue there is the batch that found it full, and one under way on each of the two
        // threads.
        Assert.InRange(await node.MetricAsync("records_total"), 400, 400 + 500 + (3 * 512));
        Assert.True(await node.MetricAsync("kafka_lag") > 0);
        Assert.Equal(400, kafka.Committed());
        mock.BringUp(OutputBroker);
        Assert.Equal(3400, (await kafka.AllAnsweredAsync()).Count);
    }
}
