using System.Text;
using System.Text.Json;
using Confluent.Kafka;
using GrassFusion.Testing;

namespace GrassFusion.Kafka.Tests.Harness;

/// <summary>
/// A result or a dead letter, decoded as the manual describes it and with none of the product's code.
/// </summary>
internal sealed record Answer(int Partition, long Offset, ContractResult Result, Message<byte[], byte[]> Message)
{
    public bool IsDeadLetter => Result.Status == RecordStatus.Rejected;

    public static Answer OfResult(Message<byte[], byte[]> message)
    {
        if (message.Value[0] == 0xC1)
        {
            return OfBinary(message);
        }

        var json = JsonElement.Parse(message.Value);
        var source = json.GetProperty("source");
        return new(
            source.GetProperty("partition").GetInt32(), source.GetProperty("offset").GetInt64(), Parse(json), message);
    }

    public static Answer OfDeadLetter(Message<byte[], byte[]> message) => new(
        int.Parse(Header(message, "grassfusion.source.partition")),
        long.Parse(Header(message, "grassfusion.source.offset")),
        new ContractResult(null, RecordStatus.Rejected, null, null, null, null, []),
        message);

    public static ContractResult Parse(JsonElement json)
    {
        static double? Number(JsonElement value) => value.ValueKind == JsonValueKind.Null ? null : value.GetDouble();

        var values = !json.TryGetProperty("values", out var cells) ? []
            : cells.ValueKind == JsonValueKind.Array ? cells.EnumerateArray()
            : cells.EnumerateObject().Select(field => field.Value);
        return new(
            json.GetProperty("id").ToString(),
            Enum.Parse<RecordStatus>(json.GetProperty("status").GetString(), ignoreCase: true),
            (int?)Number(json.GetProperty("cluster")),
            Number(json.GetProperty("confidence")),
            Number(json.GetProperty("outlier_score")),
            (long?)Number(json.GetProperty("model_version")),
            [.. values.Select(value => Number(value) ?? double.NaN)],
            json.GetProperty("revision").GetInt32());
    }

    public string Header(string name) => Header(Message, name);

    private static string Header(Message<byte[], byte[]> message, string name) =>
        Encoding.UTF8.GetString(message.Headers.GetLastBytes(name));

    private static Answer OfBinary(Message<byte[], byte[]> message)
    {
        static double? Known(double value) => double.IsNaN(value) ? null : value;

        using var reader = new BinaryReader(new MemoryStream(message.Value));
        Assert.Equal([0xC1, 2, 0], reader.ReadBytes(3));
        var (status, cluster, confidence, score) =
            ((RecordStatus)reader.ReadByte(), reader.ReadInt32(), reader.ReadDouble(), reader.ReadDouble());
        var (version, offset, partition, revision) =
            (reader.ReadInt64(), reader.ReadInt64(), reader.ReadInt32(), reader.ReadUInt16());
        double[] values = [.. Enumerable.Range(0, reader.ReadUInt16()).Select(_ => reader.ReadDouble())];
        var id = Encoding.UTF8.GetString(reader.ReadBytes(reader.ReadUInt16()));
        return new(
            partition,
            offset,
            new(id, status, cluster < 0 ? null : cluster, Known(confidence), Known(score),
                version == 0 ? null : version, values, revision),
            message);
    }
}
