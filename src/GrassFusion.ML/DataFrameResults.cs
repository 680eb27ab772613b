using GrassFusion.Streaming;
using Microsoft.Data.Analysis;

namespace GrassFusion.ML;

/// <summary>Gives data frames out.</summary>
public static class DataFrameResults
{
    /// <summary>
    /// A row for each result. The columns are <c>Id</c>, <c>Time</c> (in UTC) and <c>Unit</c> where any result has
    /// them, then <c>Status</c>, <c>Cluster</c>, <c>Confidence</c> and <c>OutlierScore</c>, and then each feature with
    /// its gaps filled. What is not known is null. If a feature has one of those names, that column gets an underscore
    /// before its own.
    /// </summary>
    public static DataFrame ToDataFrame(this IEnumerable<RecordResult> results)
    {
        ArgumentNullException.ThrowIfNull(results);
        RecordResult[] rows = [.. results];
        var features = FeatureColumns(rows);
        string Free(string name) => features.ContainsKey(name) ? Free($"_{name}") : name;

        DataFrameColumn[] stamps =
        [
            new StringDataFrameColumn(Free("Id"), rows.Select(row => row.Id)),
            new DateTimeDataFrameColumn(Free("Time"), rows.Select(row => row.Time?.UtcDateTime)),
            new StringDataFrameColumn(Free("Unit"), rows.Select(row => row.Unit)),
        ];
        return new(
        [
            .. stamps.Where(column => column.NullCount < column.Length),
            new StringDataFrameColumn(Free("Status"), rows.Select(row => row.Status.ToString())),
            new Int32DataFrameColumn(Free("Cluster"), rows.Select(row => row.Cluster)),
            new DoubleDataFrameColumn(Free("Confidence"), rows.Select(row => row.Confidence)),
            new DoubleDataFrameColumn(Free("OutlierScore"), rows.Select(row => row.OutlierScore)),
            .. features.Values,
        ]);
    }

    /// <summary>A stream's features may change on the way, so the results need not all have the same.</summary>
    private static OrderedDictionary<string, DoubleDataFrameColumn> FeatureColumns(RecordResult[] rows)
    {
        OrderedDictionary<string, DoubleDataFrameColumn> columns = [];
        foreach (var (row, result) in rows.Index())
        {
            foreach (var (feature, value) in result.Features.Zip(result.Values))
            {
                if (!columns.TryGetValue(feature, out var column))
                {
                    columns[feature] = column = new(feature, rows.Length);
                }

                column[row] = double.IsNaN(value) ? null : value;
            }
        }

        return columns;
    }
}
