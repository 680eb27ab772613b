using System.Text;
using System.Text.Json;
using Avro;
using Avro.Generic;
using Avro.IO;
using Confluent.SchemaRegistry;
using GrassFusion.Formats.Messages;
using GrassFusion.Kafka.Clients;
using GrassFusion.Kafka.Delivery;
using GrassFusion.Kafka.Registry;
using GrassFusion.Kafka.Tests.Harness;
using RegistrySchema = Confluent.SchemaRegistry.Schema;
using Schema = Avro.Schema;

namespace GrassFusion.Kafka.Tests.Registry;

/// <summary>Avro as Apache's own writer gives it, whole and damaged.</summary>
public class AvroTests
{
    private static readonly MessageFeatures None = new([]);

    private static readonly RecordSchema Everything = (RecordSchema)Schema.Parse("""
        {"type": "record", "name": "All", "fields": [
         {"name": "on", "type": "boolean"},
         {"name": "count", "type": "long"},
         {"name": "flow", "type": ["null", "float"]},
         {"name": "values", "type": {"type": "array", "items": "double"}},
         {"name": "tags", "type": {"type": "map", "values": "string"}},
         {"name": "mode", "type": {"type": "enum", "name": "Mode", "symbols": ["OFF", "RUN"]}},
         {"name": "raw", "type": "bytes"},
         {"name": "price", "type": {"type": "bytes", "logicalType": "decimal", "precision": 5, "scale": 2}},
         {"name": "time", "type": {"type": "long", "logicalType": "timestamp-millis"}},
         {"name": "day", "type": {"type": "int", "logicalType": "date"}},
         {"name": "next", "type": ["null", "All"]}]}
        """);

    [Fact]
    public void EveryTypeBecomesPlainJson() => Assert.Equal(
        """{"on":true,"count":-5000000000,"flow":1.5,"values":[0.1,null],"tags":{"a":"\u0022"},"mode":"RUN","""
            + """ "raw":"AQI=","price":-150e-2,"time":"2024-03-01T12:30:00.25Z","day":"2024-03-01","next":null}"""[1..],
        Encoding.UTF8.GetString(new AvroToJson(1000).Convert(Everything, Written(), None)));

    [Theory]
    [InlineData("\"string\"", "FEFFFF7F0102", "cut short")]
    [InlineData("""{"type": "array", "items": "double"}""", "FEFFFF7F0102", "cut short")]
    [InlineData("""{"type": "array", "items": "null"}""", "FEFFFFFFFFFFFF7F", "more than 1000 bytes")]
    [InlineData("""["null", "R"]""", "02", "levels deep", 100_000)]
    [InlineData("""["null", "R"]""", "04", "a branch or a symbol")]
    [InlineData("\"long\"", "FF", "too long", 11)]
    [InlineData("\"long\"", "0202", "1 bytes follow")]
    public void ARecordThatWouldExhaustAReaderIsRefused(string type, string hex, string reason, int repeats = 1)
    {
        var schema = Schema.Parse($$"""{"type": "record", "name": "R", "fields": [{"name": "a", "type": {{type}}}]}""");
        var bytes = Convert.FromHexString(string.Concat(Enumerable.Repeat(hex, repeats)));

        var error = Assert.Throws<InvalidDataException>(() => new AvroToJson(1000).Convert(schema, bytes, None));

        Assert.Contains(reason, error.Message);
    }

    [Fact]
    public void ADamagedRecordIsRefusedOrBecomesWellFormedJson()
    {
        var (random, converter, whole, read) = (new Random(1), new AvroToJson(1000), Written(), 0);
        for (var trial = 0; trial < 5000; trial++)
        {
            var damaged = whole.ToArray();
            damaged[random.Next(damaged.Length)] = (byte)random.Next(256);

            var error = Record.Exception(() => JsonElement.Parse(converter.Convert(Everything, damaged, None)));

            Assert.True(error is null or InvalidDataException, error?.ToString());
            read += error is null ? 1 : 0;
        }

        Assert.InRange(read, 500, 4500);
    }

    [Fact]
    public async Task ASchemaMayReferToAnotherAndProtobufIsRefusedByName()
    {
        using var registry = new MockRegistry();
        var options = new KafkaOptions { SchemaRegistry = { ["schema_registry_url"] = registry.Url } };
        options.SchemaRegistry["basic.auth.user.info"] = MockRegistry.User;
        var (log, time) = (new LogLines(), TimeProvider.System);
        using var source = new SchemaSource(new KafkaClients(new ClientSettings(options, 1000), log, time), log, time);
        Task<int> RegisterAsync(string subject, string text, SchemaType type, SchemaReference? used = null) =>
            source.Client.RegisterSchemaAsync(subject, new RegistrySchema(text, used is null ? [] : [used], type));
        static string RecordOf(string name, string field, string type) =>
            $$"""{"type": "record", "name": "{{name}}", "fields": [{"name": "{{field}}", "type": "{{type}}"}]}""";
        await RegisterAsync("motor", RecordOf("Motor", "heat", "int"), SchemaType.Avro);
        int[] ids =
        [
            await RegisterAsync("in", RecordOf("Pump", "motor", "Motor"), SchemaType.Avro, new("Motor", "motor", 1)),
            await RegisterAsync("other", "message Pump {}", SchemaType.Protobuf),
        ];

        var decoded = await new RecordDecoder(source, new ResultEncoder(source, "out"), 1000).DecodeAsync(
            [.. ids.Select(id => new Confluent.Kafka.ConsumeResult<byte[], byte[]>
            {
                Message = new() { Value = [0, 0, 0, 0, (byte)id, 6] },
            })],
            None,
            default).WaitAsync(Wait.Limit);

        Assert.Equal("""{"motor":{"heat":3}}""", Encoding.UTF8.GetString(decoded[0].Message.Value));
        Assert.Contains("is Protobuf", ((DecodedInput)decoded[1]).Problem);
    }

    [Fact]
    public void AResultNamesItsValuesAndKeepsWhatWasCarriedAsText()
    {
        var json = Encoding.UTF8.GetString(ResultSchemas.Example)
            .Replace("{}", """[1.5, null], "sd": {"a": 0, "b": 2, "x": true}, "site": "\ud800", "carried": {"n": 1}""");

        var record = ResultSchemas.ToAvro(Encoding.UTF8.GetBytes(json), ["a", "b"]);

        Assert.Equal(new Dictionary<string, object> { ["a"] = 1.5, ["b"] = null }, record["values"]);
        Assert.Equal(["true", "\\ud800", """{"n": 1}"""], ((Dictionary<string, object>)record["carried"]).Values);
    }

    private static byte[] Written()
    {
        var record = new GenericRecord(Everything);
        var moment = new DateTime(2024, 3, 1, 12, 30, 0, 250, DateTimeKind.Utc);
        object?[] values =
        [
            true, -5_000_000_000, 1.5f, new[] { 0.1, double.NaN }, new Dictionary<string, object> { ["a"] = "\"" },
            new GenericEnum((EnumSchema)Everything["mode"].Schema, "RUN"), new byte[] { 1, 2 }, new AvroDecimal(-1.50m),
            moment, moment.Date, null,
        ];
        Everything.Fields.ForEach(field => record.Add(field.Name, values[field.Pos]));
        using var stream = new MemoryStream();
        new GenericWriter<GenericRecord>(Everything).Write(record, new BinaryEncoder(stream));
        return stream.ToArray();
    }
}
