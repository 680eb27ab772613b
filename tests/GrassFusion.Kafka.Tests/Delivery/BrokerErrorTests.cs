using Confluent.Kafka;
using GrassFusion.Kafka.Tests.Harness;
using static GrassFusion.Kafka.Tests.Harness.MockCluster;

namespace GrassFusion.Kafka.Tests.Delivery;

/// <summary>The brokers refuse writes and commits for a while.</summary>
public class BrokerErrorTests
{
    [Fact]
    public async Task ProduceAndCommitErrorsLoseNothing()
    {
        var mock = new MockCluster();
        using var kafka = new Deployment(mock: mock);
        kafka.SendRecords(600, 0, 1);
        kafka.Flush();
        mock.Fail(
            Request.Produce,
            ErrorCode.NotLeaderForPartition, ErrorCode.NotEnoughReplicas, ErrorCode.Local_Transport,
            ErrorCode.RequestTimedOut, ErrorCode.TopicAuthorizationFailed, ErrorCode.MsgSizeTooLarge);
        mock.Fail(
            Request.OffsetCommit,
            ErrorCode.NotCoordinatorForGroup,
            ErrorCode.Local_Transport,
            ErrorCode.OffsetMetadataTooLarge);

        // With no learner beside it, every error meets the worker's own feedback and results.
        var worker = kafka.Serve("worker");
        await worker.LogsAsync("Writing to the topic .* failed");
        kafka.Serve("learner");
        await kafka.AllAnsweredAsync();

        await kafka.UntilAsync(() => kafka.Committed() == 600, () => "the commits");
        Assert.DoesNotContain(kafka.Answers, answer => answer.IsDeadLetter);
    }
}
