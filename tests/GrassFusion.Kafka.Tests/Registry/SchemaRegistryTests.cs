using System.Text;
using System.Text.Json;
using Avro;
using Avro.Generic;
using Confluent.Kafka;
using Confluent.SchemaRegistry;
using Confluent.SchemaRegistry.Serdes;
using GrassFusion.Kafka.Tests.Harness;
using Newtonsoft.Json.Linq;
using Schema = Confluent.SchemaRegistry.Schema;

namespace GrassFusion.Kafka.Tests.Registry;

/// <summary>Confluent's serializers write the records, and its deserializers read the results.</summary>
public sealed class SchemaRegistryTests : IDisposable
{
    private readonly MockRegistry _registry = new();
    private readonly Deployment _kafka = new(partitions: 1);
    private readonly CachedSchemaRegistryClient _client;
    private readonly AvroSerializer<GenericRecord> _avro;
    private int _records;

    public SchemaRegistryTests()
    {
        _client = new(new SchemaRegistryConfig { Url = _registry.Url, BasicAuthUserInfo = MockRegistry.User });
        _avro = new(_client, new AvroSerializerConfig { SubjectNameStrategy = SubjectNameStrategy.Topic });
    }

    private string[] Features => _kafka.Stream.Features;

    public void Dispose()
    {
        _kafka.Dispose();
        _client.Dispose();
        _registry.Dispose();
    }

    [Fact]
    public async Task AvroRecordsOfEveryVersionAreAnsweredInAvroThroughAnOutage()
    {
        var topic = new AvroDeserializerConfig { SubjectNameStrategy = SubjectNameStrategy.Topic };
        var results = new AvroDeserializer<GenericRecord>(_client, topic);
        _kafka.ReadResult = message => AnswerOf(message, JsonSerializer.SerializeToUtf8Bytes(
            Plain(results.DeserializeAsync(message.Value, false, Context(_kafka.Output, message)).Result)));
        var first = Version(Features.Select(Named));
        var node = Serve("GrassFusion__Kafka__StallTimeout=00:00:01");
        await SendAsync(_avro, first, Deployment.WarmUpRecords, subspace: 0);
        var cluster = Clusters.Of(await _kafka.AllAnsweredAsync())[0];
        Assert.InRange(_registry.Requests, 1, 20);

        // The next version renames one field, drops another, and is named in a header. It comes during an outage.
        var second = Version([""" "name": "renamed", "aliases": ["f1"] """, .. Features[1..^1].Select(Named)]);
        var inHeader = new AvroSerializer<GenericRecord>(_client, new AvroSerializerConfig
        {
            SubjectNameStrategy = SubjectNameStrategy.Topic,
            SchemaIdStrategy = SchemaIdSerializerStrategy.Header,
        });
        var (held, truth) = await RecordAsync(inHeader, second, subspace: 0);
        _registry.IsDown = true;
        _kafka.Send(held);
        await node.LogsAsync("No progress .* Cannot use the Schema Registry for a record's schema");
        _registry.IsDown = false;
        var evolved = (await _kafka.AllAnsweredAsync())[^1].Result;
        Assert.Equal((cluster, truth[0]), (evolved.Cluster.Value, evolved.Values[0]));
        Assert.Equal(truth[^1], evolved.Values[^1], tolerance: 0.2);

        byte[] cut = (await RecordAsync(_avro, first, subspace: 0)).Message.Value[..^3], unknown = [0, 0, 0, 0, 99, 1];
        Array.ForEach([cut, unknown], value => _kafka.Send(value));
        var letters = (await _kafka.AllAnsweredAsync()).FindAll(answer => answer.IsDeadLetter);
        Assert.Equal([cut, unknown], letters.Select(letter => letter.Message.Value));
        Assert.Equal(
            ["The Avro record cannot be read: it is cut short.", "The Schema Registry has no schema 99."],
            letters.Select(letter => letter.Header("grassfusion.reason")));

        // Revisions are read by the same deserializer.
        await SendAsync(_avro, first, 200, subspace: 1);
        await _kafka.UntilAsync(() => _kafka.Answers.Any(answer => answer.Result.Revision == 1), () => "a revision");
        Assert.DoesNotContain("s3cr3t", node.Log);
    }

    [Fact]
    public async Task JsonSchemaRecordsAreAnsweredUnderASchemaThatTheirResultsSatisfy()
    {
        var topic = SubjectNameStrategy.Topic;
        var schema = new Schema("""{"type": "object", "properties": {"id": {"type": "string"}}}""", SchemaType.Json);
        var records = new JsonSerializer<JObject>(_client, schema, new() { SubjectNameStrategy = topic });
        var settings = new JsonDeserializerConfig { SubjectNameStrategy = topic };
        _kafka.ReadResult = message =>
        {
            // Given the registered schema, the deserializer validates against it.
            var registered = _client.GetSchemaAsync(message.Value[4]).Result;
            var result = new JsonDeserializer<JObject>(_client, registered, settings)
                .DeserializeAsync(message.Value, false, Context(_kafka.Output, message)).Result;
            return AnswerOf(message, Encoding.UTF8.GetBytes(result.ToString()));
        };
        Serve("--uncertainty", "GrassFusion__WarmUpRecords=100");

        for (var number = 0; number < 100; number++)
        {
            var record = JObject.Parse(Json.Flat($"0-{number}", Features, _kafka.Stream.Next(0)));
            _kafka.Send(await records.SerializeAsync(record, Context(_kafka.Input, new())));
        }

        Assert.Single(Clusters.Of(await _kafka.AllAnsweredAsync()));
    }

    private static SerializationContext Context(string topic, Message<byte[], byte[]> message) =>
        new(MessageComponentType.Value, topic, message.Headers);

    private static Answer AnswerOf(Message<byte[], byte[]> message, byte[] json) =>
        Answer.OfResult(new() { Value = json }) with { Message = message };

    private static object? Plain(object? value) => value is GenericRecord record
        ? record.Schema.Fields.ToDictionary(field => field.Name, field => Plain(record[field.Name]))
        : value;

    private static string Named(string feature) => $"\"name\": \"{feature}\"";

    private static RecordSchema Version(IEnumerable<string> features) => (RecordSchema)Avro.Schema.Parse($$"""
        {"type": "record", "name": "Reading", "fields": [{"name": "id", "type": "string"},
         {{string.Join(',', features.Select(feature => $"{{{feature}, \"type\": [\"null\", \"double\"]}}"))}}]}
        """);

    private Tool Serve(params string[] extras) => _kafka.Serve("all", [
        "--schema-registry", _registry.Url, "no_proxy=127.0.0.1",
        $"GrassFusion__Kafka__SchemaRegistry__basic_auth_user_info={MockRegistry.User}", .. extras]);

    private async Task<(Message<byte[], byte[]> Message, double[] Truth)> RecordAsync(
        AvroSerializer<GenericRecord> serializer, RecordSchema schema, int subspace)
    {
        var (record, truth) = (new GenericRecord(schema), _kafka.Stream.Whole(subspace));
        record.Add("id", $"{subspace}-{_records++}");
        foreach (var field in schema.Fields.Skip(1))
        {
            record.Add(field.Name, field.Pos > 1 && (field.Pos + _records) % 5 == 0 ? null : truth[field.Pos - 1]);
        }

        var message = new Message<byte[], byte[]> { Headers = [] };
        message.Value = await serializer.SerializeAsync(record, Context(_kafka.Input, message));
        return (message, truth);
    }

    private async Task SendAsync(AvroSerializer<GenericRecord> serializer, RecordSchema schema, int count, int subspace)
    {
        for (var number = 0; number < count; number++)
        {
            _kafka.Send((await RecordAsync(serializer, schema, subspace)).Message);
        }
    }
}
