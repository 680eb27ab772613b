using System.Globalization;
using System.Text.Json;
using GrassFusion.Streaming;

namespace GrassFusion.Shared.Text;

/// <summary>An event as a table's row and as JSON, under the same names.</summary>
internal static class EventText
{
    public const string Header = "kind,unit,cluster,first_id,last_id,first_time,last_time,records,peak_score,suspects";

    /// <summary>The cells under <see cref="Header"/>.</summary>
    public static string?[] Cells(StreamEvent found) =>
    [
        KindOf(found),
        found.Unit,
        found.Cluster?.ToString(CultureInfo.InvariantCulture),
        found.FirstId,
        found.LastId,
        Of(found.FirstTime),
        Of(found.LastTime),
        found.Records.ToString(CultureInfo.InvariantCulture),
        Score(found)?.ToString(CultureInfo.InvariantCulture),
        string.Join(';', found.Suspects),
    ];

    public static void Write(Utf8JsonWriter json, StreamEvent found)
    {
        json.WriteStartObject();
        json.WriteString("kind", KindOf(found));
        json.WriteBoolean("open", found.IsOpen);
        json.WriteString("unit", found.Unit);
        WriteNumber(json, "cluster", found.Cluster);
        json.WriteString("first_id", found.FirstId);
        json.WriteString("last_id", found.LastId);
        json.WriteString("first_time", Of(found.FirstTime));
        json.WriteString("last_time", Of(found.LastTime));
        json.WriteNumber("records", found.Records);
        WriteNumber(json, "peak_score", Score(found));
        json.WriteStartArray("suspects");
        foreach (string suspect in found.Suspects)
        {
            json.WriteStringValue(suspect);
        }

        json.WriteEndArray();
        json.WriteEndObject();
    }

    /// <summary>As the events' file, route and topic spell the kind.</summary>
    public static string KindOf(StreamEvent found) => found.Kind switch
    {
        StreamEventKind.Outlier => "outlier",
        StreamEventKind.Birth => "birth",
        StreamEventKind.Merge => "merge",
        StreamEventKind.Retirement => "retirement",
        _ => "adopted",
    };

    /// <summary>In UTC, which is also what a time without a zone was taken for.</summary>
    public static string? Of(DateTimeOffset? time) =>
        time?.UtcDateTime.ToString("yyyy-MM-dd'T'HH:mm:ss.FFF", CultureInfo.InvariantCulture);

    private static double? Score(StreamEvent found) =>
        found.PeakScore is { } score && double.IsFinite(score) ? Math.Round(score, ResultFields.ScoreDecimals) : null;

    private static void WriteNumber(Utf8JsonWriter json, string name, double? number)
    {
        if (number is { } value)
        {
            json.WriteNumber(name, value);
        }
        else
        {
            json.WriteNull(name);
        }
    }
}
