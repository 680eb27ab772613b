using Confluent.Kafka;
using GrassFusion.Kafka.Delivery;

namespace GrassFusion.Kafka.Tests.Delivery;

public class RefusedMessagesTests
{
    [Theory]
    [InlineData(1, 0)]
    [InlineData(5000)]
    [InlineData(5000, 0, 1234, 1235, 4999)]
    public void TheGuiltyAreFoundInFewRequestsAndTheRestKeepTheirOrder(int count, params int[] guilty)
    {
        var refused = new RefusedMessages();
        List<OutgoingMessage> messages = [.. Enumerable.Range(0, count)
            .Select(_ => new OutgoingMessage(OutgoingKind.Result, new TopicPartition("out", 0), new()))];
        List<OutgoingMessage> bad = [.. guilty.Select(index => messages[index])], written = [], condemned = [];
        messages.ForEach(refused.Add);

        for (var requests = 0; refused.AreOpen; requests++)
        {
            Assert.InRange(requests, 0, 25 * (guilty.Length + 1));
            var lot = refused.TakeNextGroup();
            var isRefused = lot.Any(bad.Contains);
            foreach (var outgoing in lot)
            {
                Action<OutgoingMessage> fate =
                    !isRefused ? written.Add : outgoing.TravelledAlone ? condemned.Add : refused.Add;
                fate(outgoing);
            }
        }

        Assert.Equal(bad, condemned);
        Assert.Equal(messages.Except(bad), written);
    }
}
