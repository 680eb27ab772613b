using System.Text;
using System.Text.Json;
using GrassFusion.Kafka.Tests.Harness;

namespace GrassFusion.Kafka.Tests.Units;

/// <summary>Sends a fleet's records, and pairs them with their results.</summary>
internal static class Readings
{
    /// <summary>A fill from the unit's past is off by about 0.16, and one without it by about 1.</summary>
    public const double ErrorWithPast = 0.3, ErrorWithoutPast = 0.6;

    /// <param name="reading">The record.</param>
    /// <param name="unitField">The field that names its unit, if any.</param>
    public static string ToJson(this Reading reading, string? unitField = null) =>
        Json.Positional(reading.Id, reading.Values)[..^1]
        + $$""","time":{{reading.Time}}{{(unitField is null ? "" : $",\"{unitField}\":\"{reading.UnitName}\"")}}}""";

    /// <summary>Sends each record with its unit as the key.</summary>
    public static void SendByKey(this Deployment kafka, IEnumerable<Reading> readings, int partitions)
    {
        foreach (var reading in readings)
        {
            kafka.Send(Encoding.UTF8.GetBytes(reading.ToJson()), reading.Unit % partitions, reading.UnitName);
        }
    }

    public static async Task<List<(Reading Reading, Answer Answer)>> AnswersAsync(
        this Deployment kafka, IEnumerable<Reading> readings)
    {
        var answers = (await kafka.AllAnsweredAsync()).ToLookup(answer => answer.Result.Id);
        return [.. readings.Select(reading => (reading, answers[reading.Id].First()))];
    }

    public static double Error(this IEnumerable<(Reading Reading, Answer Answer)> answers) =>
        Fleet.Error(answers.Select(pair => (pair.Reading, pair.Answer.Result.Values)));

    public static double Error(this IEnumerable<Reading> readings, JsonElement results) =>
        Fleet.Error(readings.Zip(results.EnumerateArray().Select(result => Answer.Parse(result).Values)));
}
