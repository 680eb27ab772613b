using System.Net;
using Confluent.Kafka;
using GrassFusion.Kafka.Tests.Harness;
using static GrassFusion.Kafka.Tests.Harness.MockCluster;

namespace GrassFusion.Kafka.Tests.Operation;

/// <summary>Faults that the client retries in silence fail readiness with their cause, and cost no record.</summary>
public abstract class StallTests : IDisposable
{
    private protected const string Soon = "GrassFusion__Kafka__StallTimeout=00:00:01";

    private protected StallTests() => Kafka = new(mock: Mock);

    private protected MockCluster Mock { get; } = new();

    private protected Deployment Kafka { get; }

    public void Dispose() => Kafka.Dispose();

    private protected static async Task StallsAsync(Tool node, string activity, string action, string cause)
    {
        await node.LogsAsync($"No progress for \\d+ s, and still trying. {action}.*{cause}");
        var (liveness, readiness) = (await node.GetAsync("/healthz"), await node.GetAsync("/readyz"));

        Assert.Equal(HttpStatusCode.OK, liveness.StatusCode);
        Assert.True(readiness.StatusCode == HttpStatusCode.ServiceUnavailable, node.Log);
        Assert.Matches($"^Degraded: .*{action}.*{cause}", await liveness.Content.ReadAsStringAsync());
        Assert.Contains(cause, await readiness.Content.ReadAsStringAsync());
        await node.ReachesAsync("kafka_stalled", stalls => stalls > 0, $"activity=\"{activity}\"");
        await node.ReachesAsync("kafka_stalled", stalls => stalls > 0, cause);
    }

    private protected static async Task RecoversAsync(Tool node)
    {
        await node.ReachesAsync("kafka_stalled", stalls => stalls == 0);
        await Wait.UntilAsync(async () => (await node.GetAsync("/readyz")).IsSuccessStatusCode, () => node.Log);
    }

    private protected async Task<Tool> WarmAsync()
    {
        var node = Kafka.Serve("all", Soon);
        Kafka.SendRecords(Deployment.WarmUpRecords, 0);
        await Kafka.AllAnsweredAsync();
        return node;
    }
}

public class ReadStallTests : StallTests
{
    [Fact]
    public async Task ATopicIsDeniedAndAllowedAgainAlsoWhereNothingArrives()
    {
        var node = await WarmAsync();

        // The mock's refusal holds the partition's end, and a client that is there takes it for a good answer now and
        // then. One unread record keeps its partition refused, while the others must recover with nothing to read.
        Mock.KeepFailing(Request.Fetch, ErrorCode.TopicAuthorizationFailed);
        Kafka.SendRecords(1, 0);
        Kafka.Flush();
        await StallsAsync(node, "read", $"Cannot read the topic {Kafka.Input}", "Topic authorization failed");
        Mock.StopFailing(Request.Fetch);
        await RecoversAsync(node);

        Mock.SetTopicError(Kafka.DeadLetters, ErrorCode.TopicAuthorizationFailed);
        await StallsAsync(node, "find", $"Cannot use the topic {Kafka.DeadLetters}", "Topic authorization failed");
        Mock.SetTopicError(Kafka.DeadLetters, ErrorCode.NoError);
        await RecoversAsync(node);

        Kafka.SendRecords(20, 0);
        Assert.Equal(Deployment.WarmUpRecords + 21, (await Kafka.AllAnsweredAsync()).Count);
    }
}

public class WriteStallTests : StallTests
{
    [Fact]
    public async Task TooFewReplicasAreInSyncAndNoLearnerRuns()
    {
        Kafka.SendRecords(20, 0);
        Kafka.Flush();
        Mock.KeepFailing(Request.Produce, ErrorCode.NotEnoughReplicas);
        var node = Kafka.Serve("worker", Soon, "GrassFusion__WarmUpTime=00:00:01");

        await StallsAsync(node, "write", "Cannot write to the topic", "Not enough in-sync replicas");
        Mock.StopFailing(Request.Produce);
        await StallsAsync(node, "answer", "Cannot answer without a model", "no learner has sent one");

        // A candidate without a seat, like a worker without partitions, is not held up.
        string[] settings = [Soon, "GrassFusion__WarmUpRecords=20"];
        Tool[] learners = [Kafka.Serve("learner", settings), Kafka.Serve("learner", settings)];
        Assert.Equal(20, (await Kafka.AllAnsweredAsync()).Count);
        await Task.WhenAll(learners.Select(learner => learner.LogsAsync("Received model")));
        await Task.WhenAll(learners.Append(node).Select(RecoversAsync));
    }
}

public class GroupStallTests : StallTests
{
    [Fact]
    public async Task TheGroupIsDeniedAndThenItsCommits()
    {
        Mock.KeepFailing(Request.JoinGroup, ErrorCode.GroupAuthorizationFailed);
        Mock.KeepFailing(Request.OffsetCommit, ErrorCode.GroupAuthorizationFailed);
        var node = Kafka.Serve("all", Soon, "GrassFusion__Kafka__Consumer__group_protocol=classic");
        Kafka.SendRecords(Deployment.WarmUpRecords, 0);

        await StallsAsync(node, "join", $"Cannot join the group {Kafka.Group}", "Group authorization failed");
        Mock.StopFailing(Request.JoinGroup);
        await Kafka.AllAnsweredAsync();
        await StallsAsync(node, "commit", "Cannot commit the offsets", "Group authorization failed");
        Mock.StopFailing(Request.OffsetCommit);

        await RecoversAsync(node);
        await Kafka.UntilAsync(() => Kafka.Committed() == Kafka.Sent, () => "the commits");
    }
}
