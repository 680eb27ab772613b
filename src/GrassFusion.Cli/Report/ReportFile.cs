using GrassFusion.Cli.Files;
using GrassFusion.Cli.Formats.Tables;
using GrassFusion.Cli.Report.Collecting;
using GrassFusion.Cli.Report.Findings;
using GrassFusion.Cli.Summary;
using GrassFusion.Streaming;

namespace GrassFusion.Cli.Report;

/// <summary>The file of <c>--report</c>.</summary>
internal sealed class ReportFile(string path, string input, TableLayout layout) : IRunObserver, IDisposable
{
    /// <summary>A date and a time of day often come in a column each.</summary>
    private const int MostDateColumns = 2;

    /// <summary>A larger table of labels against clusters cannot be read.</summary>
    private const int MostLabels = 40, MostLabelClusters = 48;

    private readonly OutputFile _file = OutputFile.Create(path);
    private readonly ReportCollector _collector = new(layout.Features);
    private readonly HiddenCells _hidden = new();
    private readonly Column[] _dates =
        [.. layout.Columns.Where(column => column.Kind == ColumnKind.Date).Take(MostDateColumns)];

    /// <summary>A model is announced before the batch in whose middle it takes over.</summary>
    private readonly Queue<ModelUpdate> _coming = new();

    private long? _recordsBefore;

    public void ModelChanged(ModelUpdate update) => _coming.Enqueue(update);

    public void Answered(TableBatch batch)
    {
        _recordsBefore ??= batch.Records.FirstNumber - 1;
        Func<int, string> idOf = batch.Id;
        Func<int, string?> whenOf = row => _dates.Length == 0 || batch.Records.IsRejected(row)
            ? null
            : string.Join(' ', _dates.Select(column => batch.Table.String(batch.Table.Cells(row)[column.Source])));
        Func<int, string?>? unitOf = layout.Stamps.Unit is { } unit
            ? row => batch.Table.String(batch.Table.Cells(row)[unit.Source])
            : null;
        for (int row = 0; row < batch.Count; row++)
        {
            FollowUpTo(batch.Records.ModelVersions[row]);
            _collector.Add(batch.Records, row, idOf, whenOf, unitOf);
        }

        _hidden.Add(batch);
    }

    public void Finished(RunSummary summary)
    {
        FollowUpTo(long.MaxValue);
        Snapshot snapshot = _collector.Snapshot();
        _file.Write(ReportPage.Render(snapshot.Describe(Path.GetFileName(input), snapshot.Geometry()) with
        {
            RecordsBefore = _recordsBefore ?? 0,
            Fills = summary.Fills is { } fills ? _hidden.View(fills, layout.Features) : null,
            LabelError = (float?)summary.LabelError,
            Labels = summary.Labels is [_, ..] labels ? ViewOf(labels) : null,
            Notes = summary.Notes,
        }));
        _file.Commit();
    }

    public void Dispose() => _file.Dispose();

    private LabelsView ViewOf(IReadOnlyList<LabelSummary> labels) => new(
        layout.Label!.Name,
        labels.Count,
        [.. labels.Take(MostLabels).Select(one => one with { Clusters = [.. one.Clusters.Take(MostLabelClusters)] })]);

    private void FollowUpTo(long version)
    {
        while (_coming.TryPeek(out ModelUpdate? update) && update.Model.Version <= version)
        {
            _collector.Follow(update.Model, update.Adopted);
            foreach (ClusterChange change in _coming.Dequeue().Changes)
            {
                _collector.Explain(change);
            }
        }
    }
}
