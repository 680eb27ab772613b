using Confluent.Kafka;
using GrassFusion.Kafka.Clients;
using GrassFusion.Kafka.Tests.Harness;

namespace GrassFusion.Kafka.Tests.Operation;

/// <summary>Topics on a cluster that has rules of its own.</summary>
public class ManagedClusterTests
{
    private readonly ManagedCluster _cluster = ManagedCluster.Create();
    private readonly LogLines _log = new();
    private readonly KafkaOptions _options = new() { InputTopic = "in", OutputTopic = "out", Group = "g" };
    private readonly KafkaClients _clients;
    private readonly BrokerWatch _brokers;

    public ManagedClusterTests()
    {
        _clients = new(new ClientSettings(_options, 1_000_000), _log, TimeProvider.System);
        _brokers = new(_cluster.Client, _clients, _log, TimeProvider.System);
    }

    [Fact]
    public void ATopicWhoseTuningIsRefusedIsCreatedWithoutIt()
    {
        _cluster.Policy = topic => topic.Configs?.ContainsKey("segment.bytes") == true
            ? new Error(ErrorCode.PolicyViolation, "'segment.bytes' is lower than the minimum allowed value")
            : ErrorCode.NoError;

        var partitions = new TopicSetup(_clients, _brokers, _log, TimeProvider.System).Ensure(
            [TopicSetup.Plain("out"), TopicSetup.ForModels("models"), TopicSetup.ForFeedback("feedback", 5_000_000)],
            create: true,
            default);

        Assert.Equal(3, partitions.Count);
        Assert.Equal(new() { ["cleanup.policy"] = "compact" }, _cluster.Topics["models"]);
        Assert.Equal("5000000", _cluster.Topics["feedback"]["max.message.bytes"]);
        Assert.DoesNotContain("Warning", _log.ToString());
    }

    [Fact]
    public void AnAnswerWithNoTopicOrWithSeveralIsUnderstood()
    {
        Assert.Equal(ErrorCode.UnknownTopicOrPart, _brokers.Describe("out", default).Error.Code);

        (_cluster.Topics["in"], _cluster.Topics["out"]) = ([], []);
        Assert.Equal("out", _brokers.Describe("out", default).Topic);
    }

    [Theory]
    [InlineData("g.models", "cleanup.policy=compact,delete", "the model can expire")]
    [InlineData("g.models", "cleanup.policy=delete retention.ms=-1", null)]
    [InlineData("g.models", "cleanup.policy=compact max.message.bytes=600000 min.insync.replicas=2", null)]
    [InlineData("g.models", "max.message.bytes=100000", "larger messages may be sent")]
    [InlineData("out", "cleanup.policy=delete max.message.bytes=1000012 min.insync.replicas=1", null)]
    [InlineData("out", "cleanup.policy=compact", "only the last message of each key")]
    [InlineData("out", "min.insync.replicas=3", "writes stop whenever a broker does")]
    [InlineData("g.feedback", "min.insync.replicas=4", "may never be taken")]
    public async Task AHarmfulSettingDrawsAWarning(string topic, string settings, string? harm)
    {
        _cluster.Topics["secret"] = null;
        _cluster.Topics[topic] = settings.Split(' ').Select(one => one.Split('='))
            .ToDictionary(one => one[0], one => one[1]);

        await new TopicCheck(new Topics(_options), _clients.Settings, _cluster.Client, _log)
            .RunAsync([_brokers.Describe("secret", default), _brokers.Describe(topic, default)], default);

        Assert.Contains("secret were not checked: Broker: Topic authorization failed", _log.All[0]);
        Assert.Equal(harm is null ? 1 : 2, _log.All.Count);
        Assert.Contains(harm ?? "", _log.All[^1]);
    }
}
