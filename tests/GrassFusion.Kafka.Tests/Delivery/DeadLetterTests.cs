using System.Text;
using System.Text.RegularExpressions;
using GrassFusion.Kafka.Tests.Harness;

namespace GrassFusion.Kafka.Tests.Delivery;

/// <summary>Messages that cannot be answered.</summary>
public class DeadLetterTests
{
    [Fact]
    public async Task BadMessagesBecomeDeadLettersAndTheStreamGoesOn()
    {
        using var kafka = new Deployment(partitions: 1);
        var node = kafka.Serve(
            "all", "GrassFusion__Messages__MaxBytes=5000", "GrassFusion__Kafka__Producer__message_max_bytes=4000");
        kafka.Send(null, key: "null");
        kafka.Send("not json"u8.ToArray(), key: "text");

        // No record has come, so these must not wait for a model.
        await kafka.AllAnsweredAsync();
        kafka.SendRecords(Deployment.WarmUpRecords, 0, 1);
        kafka.Send("""{"values": [1, 2]}"""u8.ToArray(), key: "short");
        kafka.Send(new byte[6000], key: "huge");
        kafka.Send(Encoding.UTF8.GetBytes($$"""{"x1": 1, "note": "{{new string('n', 3700)}}"}"""), key: "wordy");
        kafka.SendRecords(50, 0, 1);
        var answers = await kafka.AllAnsweredAsync();

        var letters = answers.Where(answer => answer.IsDeadLetter).ToDictionary(answer => answer.Offset);
        Assert.Equal([0, 1, 302, 303, 304], letters.Keys.Order());
        Assert.Equal("The message has no value.", letters[0].Header("grassfusion.reason"));
        Assert.Equal(
            ("not json", "text", "trace of text"),
            (Encoding.UTF8.GetString(letters[1].Message.Value), Encoding.UTF8.GetString(letters[1].Message.Key),
                letters[1].Header("trace")));
        Assert.Equal(kafka.Input, letters[1].Header("grassfusion.source.topic"));
        Assert.Contains("2 values; the model has 16", letters[302].Header("grassfusion.reason"));
        Assert.Contains("6000 bytes; the limit is 5000", letters[303].Header("grassfusion.reason"));
        Assert.True(int.Parse(letters[303].Header("grassfusion.omitted")) > 6000);
        Assert.Contains("Kafka refused its result", letters[304].Header("grassfusion.reason"));
        Assert.All(answers.Where(answer => !answer.IsDeadLetter), answer =>
            Assert.Equal(
                (answer.Result.Id, $"trace of {answer.Result.Id}"),
                (Encoding.UTF8.GetString(answer.Message.Key), answer.Header("trace"))));
        await node.ReachesAsync("kafka_dead_letters_total", count => count == 5);

        // Those that follow the first line too soon are told later, at the latest on stopping.
        await node.StopAsync();
        Assert.Equal(
            5, Regex.Matches(node.Log, @"Dead letters in \S+ (\d+) new").Sum(line => int.Parse(line.Groups[1].Value)));
    }
}
