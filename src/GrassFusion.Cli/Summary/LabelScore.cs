using GrassFusion.Cli.Formats.Tables;
using GrassFusion.Shared.Text;

namespace GrassFusion.Cli.Summary;

/// <summary>
/// Scores clusters against true labels. A record without a label is left out, and one without a cluster is wrong.
/// </summary>
internal sealed class LabelScore(Column column, Notes notes)
{
    // Four times the most clusters. A column with more values holds ids, and counting them would take memory without
    // bound.
    private const int MostLabels = 1024;

    private readonly Dictionary<string, int> _labels = [];
    private readonly Dictionary<int, long[]> _counts = [];
    private readonly long[] _records = new long[MostLabels + 1];
    private long _labelled;

    public void Add(TableBatch batch)
    {
        for (int row = 0; row < batch.Count && _labels.Count <= MostLabels; row++)
        {
            Cell cell = batch.Table.Cells(row)[column.Source];
            if (cell.IsEmpty || batch.Records.IsRejected(row))
            {
                continue;
            }

            string label = batch.Table.String(cell);
            int index = _labels.TryAdd(label, _labels.Count) ? _labels.Count - 1 : _labels[label];
            _labelled++;
            _records[index]++;
            if (batch.Records.Placements[row] is { HasCluster: true, Cluster: var cluster })
            {
                if (!_counts.TryGetValue(cluster, out long[]? counts))
                {
                    _counts[cluster] = counts = new long[MostLabels + 1];
                }

                counts[index]++;
            }
        }
    }

    /// <summary>The commonest label comes first. Null if there are too many.</summary>
    public LabelSummary[]? Table()
    {
        LabelCount[] ClustersOf(int label) =>
        [
            .. _counts.Select(cluster => new LabelCount(cluster.Key, cluster.Value[label]))
                .Where(count => count.Records > 0).OrderBy(count => (-count.Records, count.Cluster)),
        ];

        var all = _labels.Select(label => new LabelSummary(label.Key, _records[label.Value], ClustersOf(label.Value)));
        return _labels.Count > MostLabels ? null : [.. all.OrderByDescending(label => label.Records)];
    }

    public double? Error()
    {
        if (_labels.Count > MostLabels)
        {
            notes.Add($"column {UserText.Quote(column.Name)} has more than {MostLabels:N0} different labels, "
                + "so the clusters are not scored");
            return null;
        }

        return _labelled == 0
            ? null
            : 1 - ((double)HungarianMatching.LargestTotal([.. _counts.Values.Select(counts => counts[.._labels.Count])])
                / _labelled);
    }
}
