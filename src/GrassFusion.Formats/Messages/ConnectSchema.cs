using System.Globalization;
using System.Numerics;
using System.Text.Json;
using GrassFusion.Shared.Text;

namespace GrassFusion.Formats.Messages;

/// <summary>
/// What a Kafka Connect schema says of a row that its JSON does not: a decimal is written as Base64, and a date as a
/// number that is no measurement.
/// </summary>
internal static class ConnectSchema
{
    private const string Connect = "org.apache.kafka.connect.data.", Debezium = "io.debezium.time.";

    /// <summary>More digits than any database column holds, in Base64.</summary>
    private const int LongestDecimal = 128;

    /// <summary>The schema of a struct's field, or nothing.</summary>
    public static JsonElement Member(JsonElement schema, string name) =>
        Fields(schema).FirstOrDefault(field => Text(field, "field") == name);

    /// <summary>The row with its decimals as numbers, and its dates and times as text.</summary>
    public static ReadOnlyMemory<byte> Plain(JsonElement row, JsonElement schema)
    {
        Dictionary<string, JsonElement> named = [];
        foreach (var field in Fields(schema).Where(field => Text(field, "name") is not null))
        {
            named[Text(field, "field") ?? ""] = field;
        }

        var json = new ByteBuffer();
        foreach (var member in row.EnumerateObject())
        {
            json.Append(JsonText.Key(member.Name));
            if (named.TryGetValue(member.Name, out var field) && Respell(member.Value, field) is { } text)
            {
                json.Append(text);
            }
            else
            {
                json.Append(JsonPayload.TextOf(member.Value));
            }
        }

        json.CloseObject(0);
        return json.Bytes.AsMemory(0, json.Length);
    }

    private static string? Respell(JsonElement value, JsonElement type) => (Text(type, "name"), value.ValueKind) switch
    {
        (Connect + "Decimal", JsonValueKind.String) => Decimal(value, Text(Child(type, "parameters"), "scale")),
        (Connect + "Date" or Debezium + "Date", JsonValueKind.Number) when value.TryGetInt32(out var days) =>
            FormattableString.Invariant($"\"{days * TimeSpan.SecondsPerDay}\""),
        (Connect + "Timestamp" or Connect + "Time", JsonValueKind.Number) => $"\"{value.GetRawText()}\"",
        ({ } name, JsonValueKind.Number) when name.StartsWith(Debezium, StringComparison.Ordinal)
            && name.Contains("Time", StringComparison.Ordinal) => $"\"{value.GetRawText()}\"",
        _ => null,
    };

    private static string? Decimal(JsonElement value, string? scale) =>
        JsonPayload.TextOf(value).Length <= LongestDecimal && value.TryGetBytesFromBase64(out var bytes)
        && short.TryParse(scale, CultureInfo.InvariantCulture, out var decimals)
            ? FormattableString.Invariant($"{new BigInteger(bytes, isBigEndian: true)}e{-decimals}")
            : null;

    private static List<JsonElement> Fields(JsonElement schema) =>
        Child(schema, "fields") is { ValueKind: JsonValueKind.Array } fields ? [.. fields.EnumerateArray()] : [];

    private static string? Text(JsonElement element, string name) =>
        Child(element, name) is { ValueKind: JsonValueKind.String } text ? text.GetString() : null;

    private static JsonElement Child(JsonElement element, string name) =>
        element.ValueKind == JsonValueKind.Object && element.TryGetProperty(name, out var child) ? child : default;
}
