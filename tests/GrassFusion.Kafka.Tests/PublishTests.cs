using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text;
using System.Text.Json;
using GrassFusion.Formats.Messages;
using GrassFusion.Kafka.Tests.Harness;

namespace GrassFusion.Kafka.Tests;

public class PublishTests
{
    [Theory]
    [InlineData("json")]
    [InlineData("binary")]
    public async Task AGeneratedStreamIsPublishedNoFasterThanAskedAndAnswered(string format)
    {
        using var kafka = new Deployment();
        kafka.Serve();
        var watch = Stopwatch.StartNew();
        var generate = kafka.Own(new Tool([
            "generate", "--records", "600", "--clusters", "2", "--kafka", kafka.Brokers, "--topic", kafka.Input,
            "--rate", "300", "--message-format", format]));

        await generate.ExitsWithAsync(0);

        Assert.True(watch.Elapsed.TotalSeconds > 599.0 / 300);
        await kafka.UntilAsync(
            () => kafka.Answers.Count(answer => answer.Result.Revision == 0) >= 600, () => "600 results");
        var answers = kafka.Answers.Where(answer => answer.Result.Revision == 0).ToList();
        Assert.Equal(Enumerable.Range(1, 600), answers.Select(answer => int.Parse(answer.Result.Id)).Order());
        Assert.Equal(2, answers.Select(answer => answer.Result.Cluster).Distinct().Count());
        Assert.All(answers, answer =>
            Assert.Equal((30, format == "binary"), (answer.Result.Values.Length, answer.Message.Value[0] == 0xC1)));
    }

    [Fact]
    public async Task ARecordedFileIsPublishedWithItsNamesIdsAndOtherColumns()
    {
        using var kafka = new Deployment(partitions: 1);
        var path = Path.Combine(kafka.Folder, "air.csv");
        File.WriteAllLines(
            path, ["id;site;co;no2", "a;north;1,5;-200", "b;south;oops;2", .. Enumerable.Range(0, 40).Select(row =>
                $"r{row};east;{row},25;7")]);
        var published = new ConcurrentQueue<string>();
        using var tap = new TopicTap(kafka.Brokers, kafka.PartitionsOf(kafka.Input), message =>
            published.Enqueue(
                $"{Encoding.UTF8.GetString(message.Message.Key)} {JsonElement.Parse(message.Message.Value)}"));
        var publish = kafka.Own(new Tool(
            ["publish", path, "--missing", "-200", "--topic", kafka.Input],
            [$"GrassFusion__Kafka__BootstrapServers={kafka.Brokers}"]));

        await publish.ExitsWithAsync(0);

        await kafka.UntilAsync(() => published.Count == 41, () => "41 records");
        Assert.Equal("""a {"id":"a","values":{"co":1.5,"no2":null},"site":"north"}""", published.First());
        Assert.Contains("line 3: 'oops'", publish.Log);
        Assert.Contains("Published 41 records", publish.Log);
    }

    [Theory]
    [InlineData("json", "--unit-column", "tag")]
    [InlineData("binary", "--unit-column", "tag")]
    [InlineData("json", "--ignore-column", "tag")]
    public async Task AUnitStaysInOnePartitionAndTheServiceCanReadItsTimes(string format, params string[] flags)
    {
        using var kafka = new Deployment();
        var (path, readings) = (Path.Combine(kafka.Folder, "pumps.csv"), new Fleet(units: 12).Take(10));
        File.WriteAllLines(path, ["seen,tag,a,b", .. readings.Select(reading =>
            $"{DateTime.UnixEpoch.AddSeconds(reading.Time):s},{reading.UnitName},{reading.Truth[0]},0.5")]);
        var reader = new MessageReader(new MessageFeatures(["a", "b"]), new MessageOptions());
        var published = new ConcurrentQueue<(int Partition, ParsedMessage Record)>();
        using var tap = new TopicTap(kafka.Brokers, kafka.PartitionsOf(kafka.Input), message =>
            published.Enqueue((message.Partition, reader.Read(message.Message.Value, new double[2]))));

        await kafka.Own(new Tool([
            "publish", path, "--kafka", kafka.Brokers, "--topic", kafka.Input, "--message-format", format,
            "--time-column", "seen", .. flags])).ExitsWithAsync(0);
        await kafka.UntilAsync(() => published.Count == readings.Count, () => "all records");

        var expected = readings.ToLookup(
            reading => Stamp.KeyOf(flags[0] == "--unit-column" ? reading.UnitName : "series"), reading => reading.Time);
        Assert.All(published.GroupBy(message => message.Record.Unit.Value), unit =>
        {
            Assert.Single(unit.DistinctBy(message => message.Partition));
            Assert.Equal(expected[unit.Key], unit.Select(message => message.Record.Time.Value));
        });
        Assert.Equal(expected.Count > 1, published.DistinctBy(message => message.Partition).Count() > 1);
    }

    [Fact]
    public async Task TheRecordsBeforeAFatalOneStillArrive()
    {
        using var kafka = new Deployment(partitions: 1);
        var path = Path.Combine(kafka.Folder, "long-id.csv");
        File.WriteAllLines(
            path, ["id,a,b", .. Enumerable.Range(0, 40)
                .Select(row => $"r{row},{row}.5,7"), $"{new string('r', 70_000)},1,2"]);
        var published = 0;
        using var tap = new TopicTap(
            kafka.Brokers, kafka.PartitionsOf(kafka.Input), _ => Interlocked.Increment(ref published));
        var publish = kafka.Own(new Tool(
            ["publish", path, "--kafka", kafka.Brokers, "--topic", kafka.Input, "--message-format", "binary"]));

        await publish.ExitsWithAsync(2);

        Assert.Contains("Stopped after 40 records, all of which were acknowledged.", publish.Log);
        await kafka.UntilAsync(() => Volatile.Read(ref published) == 40, () => "40 records");
    }
}
