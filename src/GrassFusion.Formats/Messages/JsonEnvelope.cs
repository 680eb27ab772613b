using System.IO.Hashing;
using System.Text.Json;
using GrassFusion.Shared.Text;

namespace GrassFusion.Formats.Messages;

/// <summary>A message's record, taken out of what Kafka Connect, Debezium or Telegraf wrapped it in.</summary>
/// <param name="Record">The record's JSON, which is the whole message if that has no envelope.</param>
/// <param name="Error">Why the envelope holds no record, or null.</param>
/// <param name="Unit">The unit that the envelope names, if any.</param>
internal readonly record struct JsonEnvelope(ReadOnlyMemory<byte> Record, string? Error = null, ulong? Unit = null)
{
    private static readonly string[] TelegrafMembers = ["name", "fields", "tags", "timestamp"];

    /// <param name="json">The message.</param>
    /// <param name="features">The model's, if there is one.</param>
    /// <exception cref="JsonException">The text is not JSON.</exception>
    /// <exception cref="InvalidOperationException">It holds an escape that is not a whole character.</exception>
    public static JsonEnvelope Open(ReadOnlyMemory<byte> json, MessageFeatures? features = null)
    {
        var text = json.Span;
        if (text.IndexOf("payload\""u8) < 0 && text.IndexOf("after\""u8) < 0 && text.IndexOf("fields\""u8) < 0)
        {
            return new(json);
        }

        using var document = JsonDocument.Parse(json, JsonPayload.DocumentOptions);
        var (record, schema, isWrapped) = (document.RootElement, default(JsonElement), false);
        if (Has(record, "schema") && Has(record, "payload") && record.GetPropertyCount() == 2)
        {
            (record, schema, isWrapped) = (record.GetProperty("payload"), record.GetProperty("schema"), true);
        }

        if (Has(record, "after") && Has(record, "op") && (Has(record, "before") || Has(record, "source")))
        {
            (record, schema) = (record.GetProperty("after"), ConnectSchema.Member(schema, "after"));
            return record.ValueKind == JsonValueKind.Object
                ? new(ConnectSchema.Plain(record, schema))
                : new(json, "The Debezium event has no row under 'after', as when it deletes one.");
        }

        return IsTelegrafMetric(record) ? OfMetric(record, features)
            : !isWrapped ? new(json)
            : record.ValueKind == JsonValueKind.Object ? new(ConnectSchema.Plain(record, schema))
            : new(json, "The Kafka Connect envelope has no object under 'payload'.");
    }

    private static bool Has(JsonElement element, string name) =>
        element.ValueKind == JsonValueKind.Object && element.TryGetProperty(name, out _);

    private static bool IsTelegrafMetric(JsonElement record) => Has(record, "fields") && Has(record, "name")
        && record.GetProperty("fields").ValueKind == JsonValueKind.Object
        && record.GetProperty("name").ValueKind == JsonValueKind.String
        && record.EnumerateObject().All(member => TelegrafMembers.Contains(member.Name));

    /// <summary>
    /// Measurements share a topic, and often their fields' names, so a feature is named by both unless the model
    /// knows the field alone. As in Telegraf, the measurement and its tags make a series.
    /// </summary>
    private static JsonEnvelope OfMetric(JsonElement metric, MessageFeatures? features)
    {
        var measurement = metric.GetProperty("name").GetString()!;
        if (measurement.Length > NestedFields.LongestName)
        {
            return new(default, $"The Telegraf metric's name is longer than {NestedFields.LongestName} characters.");
        }

        var (json, series) = (new ByteBuffer(), new XxHash3());
        json.Append("{\"values\":"u8);
        var opening = json.Length;
        foreach (var field in metric.GetProperty("fields").EnumerateObject())
        {
            var name = $"{measurement}.{field.Name}";
            var isKnownAlone = features is not null && !features.Has(name) && features.Has(field.Name);
            json.Append(JsonText.Key(isKnownAlone ? field.Name : name));
            json.Append(JsonPayload.TextOf(field.Value));
        }

        json.CloseObject(opening);
        foreach (var member in metric.EnumerateObject().Where(member => !member.NameEquals("fields")))
        {
            json.Append(JsonText.Key(member.Name));
            json.Append(JsonPayload.TextOf(member.Value));
            series.Append(member.NameEquals("timestamp") ? [] : JsonPayload.TextOf(member.Value));
        }

        json.Append((byte)'}');
        return new(json.Bytes.AsMemory(0, json.Length), Unit: series.GetCurrentHashAsUInt64());
    }
}
