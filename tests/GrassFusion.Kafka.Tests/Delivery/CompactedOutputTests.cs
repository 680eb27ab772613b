using System.Text;
using Confluent.Kafka;
using GrassFusion.Kafka.Tests.Harness;
using static GrassFusion.Kafka.Tests.Harness.MockCluster;

namespace GrassFusion.Kafka.Tests.Delivery;

/// <summary>The output refuses results without a key.</summary>
public class CompactedOutputTests
{
    [Fact]
    public async Task AResultGetsItsSourceAsItsKeyAndKeepsItsPlace()
    {
        var mock = new MockCluster();
        using var kafka = new Deployment(partitions: 1, mock);
        var first = kafka.Serve();
        kafka.SendRecords(Deployment.WarmUpRecords, 0);
        await kafka.AllAnsweredAsync();
        await first.StopAsync();
        var feedback = $"{kafka.Group}.feedback";

        kafka.Send(Encoding.UTF8.GetBytes(Json.Positional("refused", kafka.Stream.Next(0))));
        kafka.Flush();

        // The result and its feedback each go in a request of their own.
        mock.Fail(Request.Produce, ErrorCode.InvalidRecord, ErrorCode.InvalidRecord);
        var node = kafka.Serve("worker");
        await kafka.AllAnsweredAsync();
        kafka.Send(Encoding.UTF8.GetBytes(Json.Positional("later", kafka.Stream.Next(0))));
        kafka.Send(Encoding.UTF8.GetBytes(Json.Positional("keyed", kafka.Stream.Next(0))), key: "own");
        var answers = await kafka.AllAnsweredAsync();

        Assert.DoesNotContain(answers, answer => answer.IsDeadLetter);
        Assert.Equal(
            [$"{kafka.Input}/0/300", $"{kafka.Input}/0/301", "own"],
            answers.TakeLast(3).Select(answer => Encoding.UTF8.GetString(answer.Message.Key)));
        await node.LogsAsync($"{feedback} refused a message without a key");
    }
}
