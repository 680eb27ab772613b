using System.Text;
using System.Text.Json;
using GrassFusion.Kafka.Tests.Harness;
using GrassFusion.Testing;

namespace GrassFusion.Kafka.Tests;

/// <summary>A trial before the real traffic, and a feature after it.</summary>
public class FirstDayTests
{
    private const string ShortWarmUp = "GrassFusion__WarmUpTime=00:00:01";

    private static readonly string[] Numbered = [.. Enumerable.Range(1, 16).Select(number => $"x{number}")];

    private readonly SyntheticStream _stream = new(seed: 3);

    [Fact]
    public async Task OverHttpATrialGivesWayAndALateFeatureIsLearnt()
    {
        using var node = Tool.Serve([], [ShortWarmUp, "GrassFusion__WarmUpRecords=300"]);
        await node.PostAsync("""{"hello": 1}""").ReadAsync();

        var results = await node.PostAsync(Json.Array(Enumerable.Range(0, 300).Select(_ => Positional()))).ReadAsync();

        Assert.All(results.EnumerateArray(), result => Assert.Equal(16, result.GetProperty("values").GetArrayLength()));
        Assert.Equal(Numbered, await FeaturesAsync(node));

        var late = await node.PostAsync(Json.Array(Enumerable.Range(0, 20).Select(_ => WithLate()))).ReadAsync();
        Assert.DoesNotContain("rejected", late.GetRawText());
        await LateIsFilledAsync(node, () =>
            node.PostAsync(Json.Array(Enumerable.Range(0, 100).Select(_ => WithLate()))));
        var narrow = await node.PostAsync(Positional()).ReadAsync();
        Assert.Equal(16, narrow.GetProperty("values").GetArrayLength());
    }

    [Fact]
    public async Task OnKafkaATrialGivesWayAndLateFeaturesAreLearnt()
    {
        using var kafka = new Deployment(partitions: 1);
        var node = kafka.Serve("all", ShortWarmUp);
        void Send(int count, Func<string> record) => Enumerable.Range(0, count).ToList()
            .ForEach(_ => kafka.Send(Encoding.UTF8.GetBytes(record())));
        Send(1, () => """{"hello": 1}""");
        await kafka.AllAnsweredAsync();

        Send(300, Positional);
        Assert.All((await kafka.AllAnsweredAsync()).Skip(1), answer => Assert.Equal(16, answer.Result.Values.Count()));
        Assert.Equal(Numbered, await FeaturesAsync(node));

        await LateIsFilledAsync(node, () =>
        {
            Send(50, WithLate);
            return kafka.AllAnsweredAsync();
        });
        Send(1, Positional);
        var answers = await kafka.AllAnsweredAsync();
        Assert.Equal(16, answers[^1].Result.Values.Count());
        Assert.DoesNotContain(answers, answer => answer.IsDeadLetter);

        // These are dead letters, and the learner hears of them all the same.
        Send(8, () => """{"alone": 1}""");
        await node.LogsAsync("'alone' is new");
    }

    [Fact]
    public async Task OnKafkaAProvisionalModelWithClustersMakesOtherRecordsWaitAndLetsJunkGo()
    {
        using var kafka = new Deployment(partitions: 1);
        var node = kafka.Serve("all", ShortWarmUp, "GrassFusion__WarmUpRecords=24");
        for (var count = 0; count < 24; count++)
        {
            kafka.Send(Encoding.UTF8.GetBytes(Json.Flat("r", Numbered, _stream.Whole(0))));
        }

        Assert.Contains(await kafka.AllAnsweredAsync(), answer => answer.Result.Cluster is not null);

        kafka.Send([.. """{"values": [1, 2]}"""u8]);
        Assert.True((await kafka.AllAnsweredAsync())[^1].IsDeadLetter);
        kafka.Send([.. """{"alone": 1}"""u8]);
        Assert.Single(await kafka.AllAnsweredAsync(), answer => answer.IsDeadLetter);
        Assert.Equal([.. Numbered, "alone"], await FeaturesAsync(node));
    }

    private static async Task<IEnumerable<string>> FeaturesAsync(Tool node) =>
        (await node.GetAsync("/model").ReadAsync()).GetProperty("features").EnumerateArray()
            .Select(name => name.GetString());

    /// <summary>The late feature is twice the first. The record that asks for it has a large one.</summary>
    private Task LateIsFilledAsync(Tool node, Func<Task> teach)
    {
        var record = Enumerable.Range(0, 10).Select(_ => _stream.Whole(0)).MaxBy(values => Math.Abs(values[0]));
        return Wait.UntilAsync(
            async () =>
            {
                await teach();
                var result = await node.PostAsync(Json.Flat("ask", Numbered, record)).ReadAsync();
                return result.GetProperty("values").TryGetProperty("late", out var fill)
                    && fill.ValueKind == JsonValueKind.Number
                    && Math.Abs(fill.GetDouble() - (2 * record[0])) < 0.2 * Math.Abs(record[0]);
            },
            () => $"a fill of the late feature:\n{node.Log}");
    }

    private string Positional() => Json.Positional("r", _stream.Next(0));

    private string WithLate()
    {
        var values = _stream.Whole(0);
        return Json.Flat("r", [.. Numbered, "late"], [.. values, 2 * values[0]]);
    }
}
