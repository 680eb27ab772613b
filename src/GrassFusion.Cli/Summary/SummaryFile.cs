using System.Text.Json;
using GrassFusion.Cli.Files;
using GrassFusion.Cli.Formats.Tables;
using GrassFusion.Shared.Text;

namespace GrassFusion.Cli.Summary;

/// <summary>The file of <c>--summary</c>. Every member is always there; what was not measured is null.</summary>
internal sealed class SummaryFile(string path) : IRunObserver, IDisposable
{
    private readonly OutputFile _file = OutputFile.Create(path);

    public void Finished(RunSummary summary)
    {
        using (var json = new Utf8JsonWriter(_file, new JsonWriterOptions { Indented = true, NewLine = "\n" }))
        {
            json.WriteStartObject();
            WriteCounts(json, summary);
            json.WriteString("order", OrderText.Name(summary.Model));
            json.WriteString("time_column", summary.Layout.Stamps.Names.Time);
            json.WriteString("unit_column", summary.Layout.Stamps.Names.Unit);
            WriteArray(json, "clusters", summary.Clusters, cluster =>
            {
                json.WriteStartObject();
                json.WriteNumber("id", cluster.Id);
                json.WriteNumber("rank", cluster.Rank);
                json.WriteNumber("records", cluster.Records);
                json.WriteBoolean("live", cluster.Ended is null);
                json.WriteEndObject();
            });
            WriteLabels(json, summary.Labels);
            WriteArray(json, "features", summary.Layout.Features, json.WriteStringValue);
            json.WriteStartObject("kinds");
            for (int feature = 0; feature < summary.Model?.Features.Count; feature++)
            {
                json.WriteString(summary.Model.Features[feature], KindText.Name(summary.Model.Kinds[feature]));
            }

            json.WriteEndObject();
            WriteArray(json, "carried", summary.Layout.Columns.Where(column => column.Kind != ColumnKind.Feature),
                column =>
            {
                json.WriteStartObject();
                json.WriteString("name", column.Name);
                json.WriteString("kind", SummaryText.KindName(column.Kind));
                json.WriteEndObject();
            });
            json.WriteNumber("event_count", summary.Events.Count);
            WriteArray(json, "events", summary.Events.Largest, found => EventText.Write(json, found));
            WriteArray(json, "notes", summary.Notes, json.WriteStringValue);
            json.WriteEndObject();
        }

        _file.Write("\n"u8);
        _file.Commit();
    }

    public void Dispose() => _file.Dispose();

    private static void WriteCounts(Utf8JsonWriter json, RunSummary summary)
    {
        json.WriteNumber("records", summary.Records);
        foreach (RecordStatus status in Enum.GetValues<RecordStatus>())
        {
            json.WriteNumber(ResultFields.StatusName(status), summary.Statuses[(int)status]);
        }

        json.WriteNumber("revised", summary.Revised);
        json.WriteNumber("infinite_cells", summary.Infinities);
        WriteNumber(json, "observed_share", summary.ObservedShare);
        WriteNumber(json, "seconds", summary.Elapsed.TotalSeconds);
        WriteNumber(json, "records_per_second", summary.RecordsPerSecond);
        WriteNumber(json, "label_error", summary.LabelError);
        WriteNumber(json, "hidden_cells", summary.Fills?.Cells);
        WriteNumber(json, "unfilled_cells", summary.Fills?.Unfilled);
        WriteNumber(json, "fill_error", summary.Fills?.RelativeError);
        WriteNumber(json, "column_mean_error", summary.Fills?.RelativeColumnMeanError);
        WriteNumber(json, "fill_error_sd", summary.Fills?.Error);
        WriteNumber(json, "column_mean_error_sd", summary.Fills?.ColumnMeanError);
        WriteNumber(json, "model_version", summary.Model?.Version);
    }

    private static void WriteLabels(Utf8JsonWriter json, IReadOnlyList<LabelSummary>? labels)
    {
        if (labels is null)
        {
            json.WriteNull("labels");
            return;
        }

        WriteArray(json, "labels", labels, label =>
        {
            json.WriteStartObject();
            json.WriteString("label", label.Label);
            json.WriteNumber("records", label.Records);
            WriteArray(json, "clusters", label.Clusters, count =>
            {
                json.WriteStartObject();
                json.WriteNumber("id", count.Cluster);
                json.WriteNumber("records", count.Records);
                json.WriteEndObject();
            });
            json.WriteEndObject();
        });
    }

    private static void WriteNumber(Utf8JsonWriter json, string name, double? number)
    {
        if (number is { } value && double.IsFinite(value))
        {
            json.WriteNumber(name, value);
        }
        else
        {
            json.WriteNull(name);
        }
    }

    private static void WriteArray<T>(Utf8JsonWriter json, string name, IEnumerable<T> items, Action<T> write)
    {
        json.WriteStartArray(name);
        foreach (T item in items)
        {
            write(item);
        }

        json.WriteEndArray();
    }
}
