using System.Text.Json;
using Avro;
using Avro.Generic;
using GrassFusion.Shared.Text;

namespace GrassFusion.Kafka.Registry;

/// <summary>
/// The schemas of results. Values are a map, so the schemas stay the same whatever the features are, and a feature's
/// name need not be one that Avro allows.
/// </summary>
internal static class ResultSchemas
{
    public const string Json = """
        {"$schema": "http://json-schema.org/draft-07/schema#", "title": "GrassFusionResult", "type": "object",
         "required": ["id", "status", "revision", "source", "values"],
         "properties": {
          "id": {},
          "cluster": {"type": ["integer", "null"]},
          "status": {"type": "string"},
          "confidence": {"type": ["number", "null"]},
          "outlier_score": {"type": ["number", "null"]},
          "model_version": {"type": ["integer", "null"]},
          "revision": {"type": "integer"},
          "source": {"type": "object", "properties": {
           "topic": {"type": "string"}, "partition": {"type": "integer"}, "offset": {"type": "integer"}}},
          "values": {"type": ["object", "array"]},
          "sd": {"type": ["object", "array"]}}}
        """;

    private static readonly RecordSchema Avro = (RecordSchema)Schema.Parse("""
        {"type": "record", "name": "Result", "namespace": "grassfusion", "fields": [
         {"name": "id", "type": "string"},
         {"name": "cluster", "type": ["null", "int"], "default": null},
         {"name": "status", "type": "string"},
         {"name": "confidence", "type": ["null", "double"], "default": null},
         {"name": "outlier_score", "type": ["null", "double"], "default": null},
         {"name": "model_version", "type": ["null", "long"], "default": null},
         {"name": "revision", "type": "int"},
         {"name": "source", "type": {"type": "record", "name": "Source", "fields": [
          {"name": "topic", "type": "string"},
          {"name": "partition", "type": "int"},
          {"name": "offset", "type": "long"}]}},
         {"name": "values", "type": {"type": "map", "values": ["null", "double"]}},
         {"name": "sd", "type": {"type": "map", "values": ["null", "double"]}, "default": {}},
         {"name": "carried", "type": {"type": "map", "values": "string"}, "default": {}}]}
        """);

    /// <summary>The least that is a result.</summary>
    public static ReadOnlySpan<byte> Example => """
        {"id": 0, "cluster": null, "status": "", "confidence": null, "outlier_score": null, "model_version": null,
         "revision": 0, "source": {"topic": "", "partition": 0, "offset": 0}, "values": {}}
        """u8;

    /// <param name="json">A result as JSON.</param>
    /// <param name="features">The names of its values, if those are an array.</param>
    public static GenericRecord ToAvro(ReadOnlyMemory<byte> json, IReadOnlyList<string> features)
    {
        using var document = JsonDocument.Parse(json);
        var (record, carried) = (new GenericRecord(Avro), new Dictionary<string, object>());
        record.Add("sd", new Dictionary<string, object>());
        record.Add("carried", carried);
        foreach (var member in document.RootElement.EnumerateObject())
        {
            var (name, value) = (member.Name, member.Value);
            if (name == "carried" || !Avro.Contains(name))
            {
                carried[name] = Text(value);
                continue;
            }

            record.Add(name, value.ValueKind == JsonValueKind.Null ? null : name switch
            {
                "cluster" or "revision" => value.GetInt32(),
                "model_version" => value.GetInt64(),
                "confidence" or "outlier_score" => value.GetDouble(),
                "source" => SourceOf(value),
                "values" or "sd" => Numbers(value, features, carried),
                _ => Text(value),
            });
        }

        return record;
    }

    private static GenericRecord SourceOf(JsonElement json)
    {
        var source = new GenericRecord((RecordSchema)Avro["source"].Schema);
        source.Add("topic", json.GetProperty("topic").GetString());
        source.Add("partition", json.GetProperty("partition").GetInt32());
        source.Add("offset", json.GetProperty("offset").GetInt64());
        return source;
    }

    /// <summary>The features come first. Whatever follows them was carried along.</summary>
    private static Dictionary<string, object?> Numbers(
        JsonElement json, IReadOnlyList<string> features, Dictionary<string, object> carried)
    {
        var isArray = json.ValueKind == JsonValueKind.Array;
        var numbers = new Dictionary<string, object?>(features.Count);
        foreach (var value in isArray ? json.EnumerateArray() : json.EnumerateObject().Select(member => member.Value))
        {
            if (numbers.Count < features.Count)
            {
                numbers[features[numbers.Count]] = value.ValueKind == JsonValueKind.Null ? null : value.GetDouble();
            }
        }

        foreach (var member in isArray ? [] : json.EnumerateObject().Skip(features.Count))
        {
            carried[$"values.{member.Name}"] = Text(member.Value);
        }

        return numbers;
    }

    private static string Text(JsonElement value) => JsonPayload.PlainText(JsonPayload.TextOf(value));
}
