using Confluent.Kafka;
using GrassFusion.Kafka.Clients;
using GrassFusion.Kafka.Tests.Harness;

namespace GrassFusion.Kafka.Tests.Operation;

/// <summary>Which topics the service uses, and what it does without them.</summary>
public class TopicTests
{
    [Fact]
    public async Task MissingTopicsAreCreatedWhereAllowedAndOtherwiseNamed()
    {
        var mock = new MockCluster();
        using var kafka = new Deployment(mock: mock);
        mock.SetTopicError("gone", ErrorCode.UnknownTopicOrPart);
        mock.SetTopicError("forbidden", ErrorCode.TopicAuthorizationFailed);

        var creating = kafka.Serve(
            "all", "GrassFusion__Kafka__ModelTopic=new-models", "GrassFusion__Kafka__FeedbackTopic=new-feedback");
        var missing = kafka.Serve(
            "all", "GrassFusion__Kafka__ModelTopic=gone", "GrassFusion__Kafka__CreateTopics=false");
        var forbidden = kafka.Serve("all", "GrassFusion__Kafka__DeadLetterTopic=forbidden");

        await missing.ExitsWithAsync(1);
        Assert.Contains("Create them: gone (1 partition, cleanup.policy=compact).", missing.Log);
        await forbidden.ExitsWithAsync(1);
        Assert.Contains("does not allow this client to use the topic forbidden", forbidden.Log);
        Assert.DoesNotContain("   at ", missing.Log + forbidden.Log);
        kafka.SendRecords(400, 0, 1);
        Assert.Equal(2, Clusters.Of(await kafka.AllAnsweredAsync()).Count);
        Assert.False(creating.HasExited);

        var mismatched = kafka.Serve(
            "worker", "GrassFusion__Kafka__ModelTopic=new-models", "--features", "x1,pressure");
        await mismatched.ExitsWithAsync(1);
        Assert.Contains("the model has no feature 'pressure'", mismatched.Log);
    }

    [Theory]
    [InlineData(1_000_000, null)]
    [InlineData(5_000_000, "5032768")]
    public void TheFeedbackTopicTakesTheLargestRecord(int maxRecordBytes, string? limit)
    {
        var topic = TopicSetup.ForFeedback(
            "feedback", new ClientSettings(new KafkaOptions(), maxRecordBytes).MaxMessageBytes);

        Assert.Equal(limit, topic.Configs.GetValueOrDefault("max.message.bytes"));
    }

    [Fact]
    public void DefaultNamesFollowTheInputAndOutput()
    {
        var topics = new Topics(new KafkaOptions { InputTopic = "a, b", OutputTopic = "out" });

        Assert.Equal(
            ["a", "b", "out", "out.dead-letters", "grassfusion-a.models", "grassfusion-a.feedback"], topics.All);
    }
}
