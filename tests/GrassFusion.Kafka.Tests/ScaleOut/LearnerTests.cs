using GrassFusion.Kafka.Tests.Harness;

namespace GrassFusion.Kafka.Tests.ScaleOut;

/// <summary>A learner dies, or freezes and wakes.</summary>
public class LearnerTests
{
    [Theory]
    [InlineData("KILL")]
    [InlineData("STOP")]
    public async Task TheNextLearnerGoesOnWithTheOldIds(string signal)
    {
        // So small that a model takes several messages.
        const string SmallMessages = "GrassFusion__Kafka__Producer__message_max_bytes=1200";
        using var kafka = new Deployment();
        var (worker, first) = (kafka.Serve("worker"), kafka.Serve("learner", SmallMessages));
        kafka.SendRecords(600, 0, 1);
        var before = Clusters.Of(await kafka.AllAnsweredAsync());

        await first.SignalAsync(signal);
        var second = kafka.Serve("learner", SmallMessages);
        await kafka.WhileStreamingAsync(
            [0, 1], () => second.LogsAsync("is the learner, and starts from the published model"));
        await kafka.BearThirdClusterAsync(worker);
        if (signal == "STOP")
        {
            // It wakes believing that it is still the learner, with a model that lacks the new cluster.
            await first.SignalAsync("CONT");
            await kafka.WhileStreamingAsync([0, 1, 2], () => first.LogsAsync("no longer the learner"));
        }

        var after = await kafka.ClustersOfEachPartitionAsync(0, 1, 2);
        Assert.Equal(before.Values, after.Values.Take(2));
        Assert.All(kafka.Answers.Where(answer => answer.Result.Revision == 0).DistinctBy(answer => answer.Result.Id)
            .GroupBy(answer => answer.Partition), partition =>
        {
            var versions = partition.OrderBy(answer => answer.Offset).Select(answer => answer.Result.ModelVersion)
                .ToList();
            Assert.Equal(versions.Order(), versions);
        });
    }
}
