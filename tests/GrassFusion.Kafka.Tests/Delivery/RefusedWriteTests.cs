using Confluent.Kafka;
using GrassFusion.Kafka.Tests.Harness;
using static GrassFusion.Kafka.Tests.Harness.MockCluster;

namespace GrassFusion.Kafka.Tests.Delivery;

/// <summary>The brokers refuse writes for good.</summary>
public class RefusedWriteTests
{
    [Fact]
    public async Task ResultsThatCannotBeWrittenAreNotCommittedAndFailTheProcess()
    {
        var mock = new MockCluster();
        using var kafka = new Deployment(mock: mock);
        var first = kafka.Serve();
        kafka.SendRecords(400, 0, 1);
        await kafka.AllAnsweredAsync();
        await first.StopAsync();

        kafka.SendRecords(100, 0, 1);
        kafka.Flush();
        mock.Fail(Request.Produce, [.. Enumerable.Repeat(ErrorCode.TopicAuthorizationFailed, 10_000)]);
        var refused = kafka.Serve("worker");
        await refused.ExitsWithAsync(1);
        Assert.Contains("Cannot write to the topic", refused.Log);
        Assert.Equal(400, kafka.Committed());

        mock.StopFailing(Request.Produce);
        mock.Fail(
            Request.Produce,
            ErrorCode.TopicAuthorizationFailed,
            ErrorCode.MsgSizeTooLarge,
            ErrorCode.NotEnoughReplicas,
            ErrorCode.Local_Transport);
        kafka.Serve("worker");
        Assert.DoesNotContain(await kafka.AllAnsweredAsync(), answer => answer.IsDeadLetter);
    }
}
