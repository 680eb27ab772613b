using System.Text;
using GrassFusion.Kafka.Tests.Harness;

namespace GrassFusion.Kafka.Tests.ScaleOut;

/// <summary>Several workers act as one, while they come, go and die.</summary>
public class WorkerTests
{
    [Fact]
    public async Task TwoWorkersAgreeOnIdsAndBothPickUpANewCluster()
    {
        using var kafka = new Deployment();
        Tool[] nodes = [kafka.Serve(), kafka.Serve()];
        await Task.WhenAll(nodes.Select(node => node.ReachesAsync("kafka_partitions", partitions => partitions == 2)));
        kafka.SendRecords(800, 0, 1);
        var before = Clusters.Of(await kafka.AllAnsweredAsync());

        await kafka.BearThirdClusterAsync(nodes);
        var after = await kafka.ClustersOfEachPartitionAsync(0, 1, 2);

        Assert.Equal(before.Values, after.Values.Take(2));
        Assert.Equal(1, (await Task.WhenAll(nodes.Select(node => node.MetricAsync("kafka_learner")))).Sum());
        Assert.All(await Task.WhenAll(nodes.Select(node => node.MetricAsync("records_total"))), answered =>
            Assert.True(answered > 400));

        await kafka.UntilAsync(
            () => kafka.Answers.Any(answer => answer.Result.Revision == 1 && Clusters.SubspaceOf(answer) == 2),
            () => "a revision");
        var answers = kafka.Answers;
        Assert.All(answers.Where(answer => answer.Result.Revision == 1 && Clusters.SubspaceOf(answer) == 2), revision =>
        {
            var first = answers.First(answer => answer.Result.Id == revision.Result.Id);
            Assert.Equal(
                (RecordStatus.Outlier, revision.Partition, revision.Offset),
                (first.Result.Status, first.Partition, first.Offset));
            Assert.Equal(
                (revision.Result.Id, $"trace of {revision.Result.Id}"),
                (Encoding.UTF8.GetString(revision.Message.Key), revision.Header("trace")));
        });
        Assert.Equal(
            after[2],
            Clusters.Of(answers.Where(answer => answer.Result.Revision == 1 && Clusters.SubspaceOf(answer) == 2))[2]);
    }

    [Fact]
    public async Task KillingAWorkerLosesNothingAndANewOneNeedsNoWarmUp()
    {
        using var kafka = new Deployment();
        var (survivor, victim) = (kafka.Serve(), kafka.Serve("worker"));
        await kafka.WhileStreamingAsync([0, 1], async () =>
        {
            await victim.ReachesAsync("records_total", answered => answered > Deployment.WarmUpRecords);
            victim.Kill();
            await survivor.ReachesAsync("kafka_partitions", partitions => partitions == 4);
        });
        var before = Clusters.Of(await kafka.AllAnsweredAsync());
        await survivor.StopAsync();

        // No learner is left, so only the model topic can tell this worker the clusters.
        kafka.Serve("worker");
        Assert.Equal(before, await kafka.ClustersOfEachPartitionAsync(0, 1));
    }
}
