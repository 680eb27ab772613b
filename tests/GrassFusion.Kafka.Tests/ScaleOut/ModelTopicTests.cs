using System.Collections.Concurrent;
using System.Text;
using Confluent.Kafka;
using GrassFusion.Kafka.Tests.Harness;

namespace GrassFusion.Kafka.Tests.ScaleOut;

/// <summary>The model topic's offsets change.</summary>
public class ModelTopicTests
{
    [Fact]
    public async Task ATopicThatIsMadeAnewGetsItsModelBackAndAMirrorOfItIsRead()
    {
        const string Mirror = "mirror";
        var mock = new MockCluster();
        using var kafka = new Deployment(mock: mock);
        var settings = new ProducerConfig { BootstrapServers = kafka.Brokers, LingerMs = 0 };
        using var producer = new ProducerBuilder<byte[], byte[]>(settings).Build();
        async Task ShiftAsync(string topic, int offsets)
        {
            for (var offset = 0; offset < offsets; offset++)
            {
                await producer.ProduceAsync(new TopicPartition(topic, 0), new() { Key = [1] });
            }
        }

        await ShiftAsync(kafka.Models, 20);
        var node = kafka.Serve("all", "GrassFusion__RefineInterval=01:00:00");
        kafka.SendRecords(400, 0, 1);
        var clusters = Clusters.Of(await kafka.AllAnsweredAsync());

        mock.DeleteTopic(kafka.Models);
        mock.CreateTopic(kafka.Models, 1);
        var messages = new ConcurrentQueue<Message<byte[], byte[]>>();
        using (new TopicTap(kafka.Brokers, [new(kafka.Models, 0)], message => messages.Enqueue(message.Message)))
        {
            await kafka.UntilAsync(
                () => messages.Any(message => Encoding.UTF8.GetString(message.Key).StartsWith("model/")),
                () => "the model on the new topic");
        }

        await node.StopAsync();
        mock.CreateTopic(Mirror, 1);
        await ShiftAsync(Mirror, 50);
        foreach (var message in messages)
        {
            await producer.ProduceAsync(new TopicPartition(Mirror, 0), message);
        }

        kafka.Serve("worker", $"GrassFusion__Kafka__ModelTopic={Mirror}");
        Assert.Equal(clusters, await kafka.ClustersOfEachPartitionAsync(0, 1));
    }
}
