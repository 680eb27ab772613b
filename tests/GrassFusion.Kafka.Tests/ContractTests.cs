using System.Text;
using GrassFusion.Formats.Messages;
using GrassFusion.Kafka.Tests.Harness;
using GrassFusion.Testing;

namespace GrassFusion.Kafka.Tests;

/// <summary>
/// One partition and the client's default group protocol. A dead letter stands for a rejected result.
/// </summary>
public abstract class KafkaContract : FeedContract
{
    protected abstract byte[] Encode(ContractRecord record, IReadOnlyList<string> features);

    protected override async Task<IReadOnlyList<ContractResult>> RunAsync(
        IReadOnlyList<string> features, IReadOnlyList<ContractRecord> records)
    {
        using var kafka = new Deployment(partitions: 1);
        foreach (var record in records)
        {
            kafka.Send(Encode(record, features));
        }

        var node =
            kafka.Serve("all", $"GrassFusion__WarmUpRecords={WarmUpRecords}",
                $"GrassFusion__WarmUpTime=00:00:{(records.Count < WarmUpRecords ? 1 : 30):00}",
            "GrassFusion__Kafka__Consumer__group_protocol=classic");
        await kafka.AllAnsweredAsync();
        await node.StopAsync();

        // Dead letters have a topic of their own, so they are put back by offset. Results keep the order in which they
        // came.
        var results = kafka.Answers.Where(answer => !answer.IsDeadLetter).ToList();
        foreach (var letter in kafka.Answers.Where(answer => answer.IsDeadLetter))
        {
            results.Insert(results.FindLastIndex(answer => answer.Offset < letter.Offset) + 1, letter);
        }

        return [.. results.Select(answer => answer.Result)];
    }
}

public class KafkaJsonContractTests : KafkaContract
{
    protected override byte[] Encode(ContractRecord record, IReadOnlyList<string> features) =>
        Encoding.UTF8.GetBytes(record.Values is null ? "{\"values\": [1," : Json.Positional(record.Id, record.Values));
}

public class KafkaBinaryContractTests : KafkaContract
{
    protected override byte[] Encode(ContractRecord record, IReadOnlyList<string> features) =>
        record.Values is null
            ? BinaryRecord.Write(record.Id, new double[features.Count])[..^1]
            : BinaryRecord.Write(record.Id, record.Values);
}

/// <summary>Arrays of records in all three shapes, one request after another.</summary>
public abstract class HttpContract : FeedContract
{
    internal abstract Tool Serve(Deployment kafka, string[] settings);

    protected override async Task<IReadOnlyList<ContractResult>> RunAsync(
        IReadOnlyList<string> features, IReadOnlyList<ContractRecord> records)
    {
        using var kafka = new Deployment(partitions: 1);
        var node = Serve(kafka, [
            $"GrassFusion__WarmUpRecords={WarmUpRecords}", "GrassFusion__WarmUpTime=00:00:02",
            .. features.Select((name, index) => $"GrassFusion__Features__{index}={name}")]);
        List<ContractResult> results = [];
        var messages = records.Select((record, turn) => record.Values is null
            ? """{"values": ["spoilt"]}"""
            : Json.AnyShape(turn, record.Id, features, record.Values));
        foreach (var request in messages.Chunk(WarmUpRecords + 100))
        {
            results.AddRange(
                (await node.PostAsync(Json.Array(request)).ReadAsync()).EnumerateArray().Select(Answer.Parse));
        }

        await node.StopAsync();
        return results;
    }
}

public class HttpAloneContractTests : HttpContract
{
    internal override Tool Serve(Deployment kafka, string[] settings) => kafka.Own(Tool.Serve([], settings));
}

public class HttpOverKafkaContractTests : HttpContract
{
    internal override Tool Serve(Deployment kafka, string[] settings) => kafka.Serve("all", settings);
}
