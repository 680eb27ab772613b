using GrassFusion.Kafka.Tests.Harness;

namespace GrassFusion.Kafka.Tests.ScaleOut;

/// <summary>Partitions and state pass from one process to the next.</summary>
public class HandOverTests
{
    private const string OnlyByCount = "GrassFusion__WarmUpTime=00:10:00";

    [Fact]
    public async Task ARebalanceDuringTheWarmUpLosesNothingAndTeachesNothingTwice()
    {
        const int Records = 200;
        using var kafka = new Deployment();
        var first = kafka.Serve("worker");
        kafka.SendRecords(Records, 0, 1);
        await first.ReachesAsync("queue_depth", held => held == Records, "warm_up");

        var second = kafka.Serve("worker");
        await second.ReachesAsync("queue_depth", held => held == Records / 2, "warm_up");
        await first.ReachesAsync("queue_depth", held => held == Records / 2, "warm_up");
        Assert.Equal(0, kafka.Committed());
        var learner = kafka.Serve("learner", "GrassFusion__WarmUpTime=00:00:01");

        var answers = await kafka.AllAnsweredAsync();
        Assert.Equal(Records, answers.Count);
        Assert.Equal(2, Clusters.Of(answers).Count);
        await learner.LogsAsync($"Model 1 has 2 clusters after record {Records},");
    }

    [Fact]
    public async Task SigtermDrainsCheckpointsAndCommitsAndARestartLearnsNothingTwice()
    {
        using var kafka = new Deployment();
        string[] settings =
            ["--state", kafka.Folder, OnlyByCount, "GrassFusion__Kafka__SampleRate=1000000",
                "GrassFusion__Kafka__Consumer__auto_commit_interval_ms=600000"];
        var first = kafka.Serve("all", settings);
        await kafka.WhileStreamingAsync([0, 1], async () =>
        {
            await first.ReachesAsync("records_total", answered => answered > 2 * Deployment.WarmUpRecords);
            await first.StopAsync();
        });
        var committed = kafka.Committed();
        Assert.True(committed > 2 * Deployment.WarmUpRecords);

        var second = kafka.Serve(
            "all", [.. settings, "GrassFusion__CheckpointInterval=00:00:00.2", "Logging__LogLevel__GrassFusion=Debug"]);
        kafka.SendRecords(100, 0, 1);
        var answers = await kafka.AllAnsweredAsync();
        await second.LogsAsync("starts from its checkpoint");
        await second.LogsAsync($"checkpoint after record {kafka.Sent}\\.");
        await second.StopAsync();

        Assert.Equal(kafka.Sent, answers.Count);
        Assert.Equal(2, Clusters.Of(answers).Count);
        Assert.Equal(kafka.Sent, Checkpoint.Load(Path.Combine(kafka.Folder, "checkpoint")).Records);
    }
}
