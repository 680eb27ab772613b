using System.Globalization;
using System.Text;
using GrassFusion.Cli.Formats.Tables;
using GrassFusion.Shared.Text;

namespace GrassFusion.Cli.Summary;

/// <summary>The summary as people read it.</summary>
internal static class SummaryText
{
    // The longest label, and two spaces.
    private const int LabelWidth = 13;

    // The JSON summary has them all.
    private const int ShownLabels = 10, ShownClusters = 3;

    public static string Of(RunSummary summary)
    {
        var text = new StringBuilder();
        void Line(string label, string content) => text.Append(label.PadRight(LabelWidth)).Append(content).Append('\n');

        Line(
            "Records",
            $"{summary.Records:N0} in {summary.Elapsed.TotalSeconds:F2} s, {summary.RecordsPerSecond:N0} a second");
        Line("Features", $"{summary.Layout.Features.Count:N0}, {Percent(summary.ObservedShare)} observed"
            + (summary.Infinities > 0
                ? $"; {summary.Infinities:N0} infinite {(summary.Infinities == 1 ? "value" : "values")} taken for gaps"
                : ""));
        if (Carried(summary.Layout) is { Length: > 0 } carried)
        {
            Line("Carried", carried);
        }

        if (summary.Model is { } learnt)
        {
            Line("Kinds", KindText.Of(learnt));
        }

        Line("Order", OrderText.Of(summary.Model, summary.Layout.Stamps.Names));
        Line("Status", Statuses(summary));
        if (summary.Events.Count > 0)
        {
            Line("Events", $"{summary.Events.Count:N0}; the largest:");
            summary.Events.Lines().ToList().ForEach(line => Line("", line));
        }

        if (summary.LabelError is { } labelError)
        {
            Line("Label error", $"{100 * labelError:F2}% against {UserText.Quote(summary.Layout.Label!.Name)}");
            LabelLines(summary.Labels ?? []).ToList().ForEach(line => Line("", line));
        }

        if (summary.Fills is { } fills)
        {
            Line("Hidden", $"{fills.Cells:N0} cells"
                + (fills.Unfilled > 0 ? $"; {fills.Unfilled:N0} stayed empty and count as column means" : ""));
        }

        if (summary.Fills is { Error: not double.NaN } scored)
        {
            Line("Fill error", $"{scored.RelativeError:G3} of the hidden values' length; "
                + $"column means give {scored.RelativeColumnMeanError:G3}");
            Line("", $"{scored.Error:G3} column standard deviations; column means give {scored.ColumnMeanError:G3}");
        }

        Line(
            "Clusters", summary.Model is { Clusters.Count: > 0 } model
                ? $"{model.Clusters.Count} in model version {model.Version}"
                : "none: the records hold too little to learn from");
        text.Append(summary.Clusters.Count > 0 ? "  cluster  rank      records   share\n" : "");
        foreach (var (id, rank, records, ended) in summary.Clusters)
        {
            string share = Percent((double)records / Math.Max(1, summary.Records));
            text.Append(
                CultureInfo.InvariantCulture,
                $"  {id,7}  {rank,4}  {records,11:N0}  {share,6}{(ended is null ? "" : "  " + ended)}\n");
        }

        return text.ToString();
    }

    public static string KindName(ColumnKind kind) => kind switch
    {
        ColumnKind.Id => "id",
        ColumnKind.Label => "label",
        ColumnKind.Date => "date",
        ColumnKind.Ignored => "ignored",
        _ => "text",
    };

    private static string Percent(double share) => $"{100 * share:F1}%";

    private static IEnumerable<string> LabelLines(IReadOnlyList<LabelSummary> labels)
    {
        foreach (var (label, records, clusters) in labels.Take(ShownLabels))
        {
            var shares = clusters.Take(ShownClusters).Select((count, place) =>
                $"{Percent((double)count.Records / records)} in {(place == 0 ? "cluster " : "")}{count.Cluster}");
            yield return $"{UserText.Quote(label)} ({records:N0}): "
                + (clusters.Count == 0 ? "in no cluster" : string.Join(", ", shares));
        }

        if (labels.Count > ShownLabels)
        {
            yield return $"and {labels.Count - ShownLabels:N0} more";
        }
    }

    private static string Carried(TableLayout layout)
    {
        var groups = new List<string>();
        for (ColumnKind kind = ColumnKind.Id; kind <= ColumnKind.Ignored; kind++)
        {
            string[] names = [.. layout.Columns.Where(column => column.Kind == kind).Select(column => column.Name)];
            if (names.Length > 0)
            {
                groups.Add($"{UserText.List(names)} ({KindName(kind)})");
            }
        }

        return string.Join(", ", groups);
    }

    private static string Statuses(RunSummary summary)
    {
        long Count(RecordStatus status) => summary.Statuses[(int)status];
        return $"{Count(RecordStatus.Assigned):N0} assigned, "
            + $"{Count(RecordStatus.Outlier):N0} {(Count(RecordStatus.Outlier) == 1 ? "outlier" : "outliers")}"
            + (summary.Revised > 0 ? $" ({summary.Revised:N0} placed later)" : "")
            + $", {Count(RecordStatus.Insufficient):N0} insufficient, {Count(RecordStatus.Rejected):N0} rejected";
    }
}
