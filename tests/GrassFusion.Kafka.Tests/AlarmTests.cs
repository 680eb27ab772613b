using System.Collections.Concurrent;
using System.Text;
using System.Text.Json;
using Confluent.Kafka;
using GrassFusion.Kafka.Tests.Harness;
using GrassFusion.Streaming;
using GrassFusion.Testing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace GrassFusion.Kafka.Tests;

/// <summary>A saved model, explanations and events, in each kind of service.</summary>
public sealed class AlarmTests : IDisposable
{
    private const int Faulty = 5, Healthy = 40;

    private readonly SyntheticStream _stream = new(seed: 3);
    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("grassfusion-model-");

    public void Dispose() => _folder.Delete(recursive: true);

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task OverHttpABrokenSensorIsExplainedAndMakesOneEvent(bool isFrozen)
    {
        string[] flags = isFrozen
            ? ["--model", SaveModel()]
            : ["--warm-up", "300", "--adopt-after", "5000", "--kind", "f1=real"];
        using var node = Tool.Serve([.. flags, "--explain", "--alarm-rate", "0.00001", "--order", "none"]);
        await node.PostAsync(Json.Array(Enumerable.Range(0, 300).Select(_ => Flat(_stream.Whole(0))))).ReadAsync();

        var results = await node.PostAsync(Json.Array(Fault())).ReadAsync();

        Assert.All(results.EnumerateArray(), AssertExplained);
        var open = Assert.Single(await EpisodesAsync(node));
        Assert.True(open.GetProperty("open").GetBoolean());
        AssertIsTheFault(open);
        await node.ReachesAsync("episodes_open", count => count >= 1);

        await node.PostAsync(Json.Array(Recovery())).ReadAsync();
        var ended = Assert.Single(await EpisodesAsync(node));
        Assert.False(ended.GetProperty("open").GetBoolean());
        AssertIsTheFault(ended);
        await node.GetAsync("/model").ReadAsync();
        Assert.True((await node.GetAsync("/readyz")).IsSuccessStatusCode);
        await node.StopAsync();
    }

    [Fact]
    public async Task OnKafkaASavedModelNeedsNoInternalTopicsAndItsEventsGoToTheirOwn()
    {
        var mock = new MockCluster();
        using var kafka = new Deployment(partitions: 1, mock);
        mock.CreateTopic("events", 1, 1);
        mock.SetTopicError(kafka.Models, ErrorCode.TopicAuthorizationFailed);
        mock.SetTopicError($"{kafka.Group}.feedback", ErrorCode.TopicAuthorizationFailed);
        var events = new ConcurrentQueue<JsonElement>();
        using var tap = new TopicTap(
            kafka.Brokers, [new("events", 0)], found => events.Enqueue(JsonElement.Parse(found.Message.Value)));
        var node = kafka.Serve("all", "--model", SaveModel(), "--explain", "--events-topic", "events");

        Fault().Concat(Recovery()).ToList().ForEach(record => kafka.Send(Encoding.UTF8.GetBytes(record)));

        var answers = await kafka.AllAnsweredAsync();
        Assert.All(answers.Take(Faulty), answer => AssertExplained(JsonElement.Parse(answer.Message.Value)));
        await kafka.UntilAsync(() => events.Count >= 2, () => "the episode's end");
        Assert.Equal([true, false], events.Select(found => found.GetProperty("open").GetBoolean()));
        AssertIsTheFault(events.Last());
        AssertIsTheFault(Assert.Single(await EpisodesAsync(node)));
        await node.ReachesAsync("events_total", count => count == 1, "outlier");
        AssertExplained(await node.PostAsync(Fault().First()).ReadAsync());
        await node.StopAsync();
        Assert.Equal(Faulty + Healthy, kafka.Committed());
    }

    [Fact]
    public async Task AnApplicationHearsOfOutliersAndOfABirthOnKafka()
    {
        using var kafka = new Deployment(partitions: 1);
        var builder = Host.CreateEmptyApplicationBuilder(null);
        builder.Services.AddGrassFusionKafka(
            options => (options.BootstrapServers, options.InputTopic, options.OutputTopic, options.Group) =
                (kafka.Brokers, kafka.Input, kafka.Output, kafka.Group),
            stream => (stream.WarmUpRecords, stream.RefineInterval) = (300, TimeSpan.FromSeconds(1)));
        using var host = builder.Build();
        var (events, heard) = (host.Services.GetRequiredService<KafkaEvents>(), new ConcurrentQueue<StreamEvent>());
        events.EventFound += (_, _) => throw new InvalidOperationException("The next handler must still hear.");
        events.EventFound += (_, found) => heard.Enqueue(found);
        await host.StartAsync();
        kafka.SendRecords(300, 0);
        await kafka.AllAnsweredAsync();

        await kafka.WhileStreamingAsync([1], () =>
            kafka.UntilAsync(() => heard.Any(found => found.Kind == StreamEventKind.Birth), () => "a birth"));

        Assert.Contains(heard, found => found is { Kind: StreamEventKind.Outlier, FirstId: ['1', '-', ..] });
        Assert.Contains(heard, found => found is { Kind: StreamEventKind.Birth, Suspects.Count: > 0 });
        await host.StopAsync();
    }

    [Theory]
    [InlineData("--state", "state", "takes no --state")]
    [InlineData("--features", "a,b", "must be those of --model")]
    public async Task ASavedModelRefusesWhatContradictsIt(string flag, string value, string complaint)
    {
        using var node = Tool.Serve(["--model", SaveModel(), flag, value]);

        await node.ExitsWithAsync(2);
        Assert.Contains(complaint, node.Log);
    }

    private static async Task<IEnumerable<JsonElement>> EpisodesAsync(Tool node) =>
        (await node.GetAsync("/events").ReadAsync()).EnumerateArray()
            .Where(found => found.GetProperty("unit").GetString() == "pump-7");

    private static void AssertExplained(JsonElement result)
    {
        Assert.Equal("outlier", result.GetProperty("status").GetString());
        Assert.Equal("f3", result.GetProperty("suspects")[0].GetString());
        var read = result.GetProperty("values").GetProperty("f3").GetDouble();
        Assert.Equal(read - 5, result.GetProperty("expected").GetProperty("f3").GetDouble(), tolerance: 0.2);
        Assert.Equal("fine", result.GetProperty("input_expected").GetString());
    }

    private static void AssertIsTheFault(JsonElement found)
    {
        string[] members = ["kind", "unit", "first_id", "last_id", "first_time", "records"];
        Assert.Equal(
            ["outlier", "pump-7", "r0", "r4", "2024-03-01T12:00:00", "5"],
            members.Select(name => found.GetProperty(name).ToString()));
        Assert.Equal("f3", found.GetProperty("suspects")[0].GetString());
    }

    private string SaveModel()
    {
        var path = Path.Join(_folder.FullName, "model");
        var records = Enumerable.Range(0, 300).Select(_ => new StreamRecord(_stream.Whole(0))).ToList();
        var options = new GrassFusionOptions { Features = _stream.Features, Clusters = 1, Order = StreamOrder.None };
        ModelFile.Save(ModelFitter.Fit(records, options), path);
        return path;
    }

    private string Flat(double[] values) => Json.Flat("r", _stream.Features, values);

    private List<string> Fault() => [.. Enumerable.Range(0, Faulty).Select(number => Reading(number, bias: 5))];

    private List<string> Recovery() =>
        [.. Enumerable.Range(Faulty, Healthy).Select(number => Reading(number, bias: 0))];

    private string Reading(int number, double bias)
    {
        var values = _stream.Features.Zip(_stream.Whole(0)).ToDictionary();
        values["f3"] += bias;
        var time = $"2024-03-01T12:00:{number:00}Z";
        return JsonSerializer.Serialize(new { id = $"r{number}", device = "pump-7", time, expected = "fine", values });
    }
}
