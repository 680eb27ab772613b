using System.Text.Json;

namespace GrassFusion.Kafka.Tests.Harness;

/// <summary>Records in the three JSON shapes.</summary>
internal static class Json
{
    public static string Positional(string id, double[] values) =>
        JsonSerializer.Serialize(
            new { id, values = values.Select(value => double.IsNaN(value) ? (double?)null : value) });

    /// <summary>Leaves gaps out.</summary>
    public static string Named(string id, IReadOnlyList<string> features, double[] values) =>
        JsonSerializer.Serialize(new { id, values = Observed(features, values) });

    /// <summary>Leaves gaps out.</summary>
    public static string Flat(string id, IReadOnlyList<string> features, double[] values) =>
        JsonSerializer.Serialize(new Dictionary<string, object>(Observed(features, values)) { ["id"] = id });

    /// <summary>Each shape in turn.</summary>
    public static string AnyShape(int turn, string id, IReadOnlyList<string> features, double[] values) =>
        (turn % 3) switch
        {
            0 => Positional(id, values),
            1 => Named(id, features, values),
            _ => Flat(id, features, values),
        };

    public static string Array(IEnumerable<string> records) => $"[{string.Join(',', records)}]";

    public static async Task<JsonElement> ReadAsync(this Task<HttpResponseMessage> request, int status = 200)
    {
        using var response = await request;
        var body = await response.Content.ReadAsStringAsync();
        Assert.True((int)response.StatusCode == status, $"{(int)response.StatusCode}: {body}");
        return JsonElement.Parse(body);
    }

    private static Dictionary<string, object> Observed(IReadOnlyList<string> features, double[] values) =>
        features.Zip(values).Where(cell => !double.IsNaN(cell.Second))
            .ToDictionary(cell => cell.First, cell => (object)cell.Second);
}
