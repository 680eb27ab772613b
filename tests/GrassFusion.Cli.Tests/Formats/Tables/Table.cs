using System.Globalization;
using System.Text;
using GrassFusion.Cli.Formats.Columns;
using GrassFusion.Cli.Formats.Opening;
using GrassFusion.Cli.Formats.Results;
using GrassFusion.Cli.Formats.Tables;
using GrassFusion.Streaming.Engine;

namespace GrassFusion.Cli.Tests.Formats.Tables;

/// <summary>A whole table as the reader gives it, answered by no model.</summary>
internal sealed class Table
{
    private readonly List<TableBatch> _batches = [];

    private Table(Stream input, TableOptions options)
    {
        var notes = new Notes();
        using var reader = TableReader.Open(input, options ?? new(), notes);
        Layout = reader.Layout;
        var sentinels = new SentinelWatch(Layout, notes);
        for (TableBatch batch; reader.Read(batch = new(Layout, uncertainty: false));)
        {
            reader.Parse(batch);
            batch.Records.FirstNumber = Records.Count + 1;
            batch.Records.LeaveUnanswered(0, batch.Count);
            batch.RestoreBadRows();
            sentinels.Add(batch);
            _batches.Add(batch);
            for (int row = 0; row < batch.Count; row++)
            {
                Records.Add(batch.Records.Record(row).ToArray());
                Ids.Add(batch.Id(row));
                Times.Add(batch.Records.Stamps[row].Time);
                Units.Add(batch.Records.Stamps[row].Unit);
                Rejections.AddRange(
                    batch.Table.Rows[row] is { Problem: { } problem, Line: var line } ? [$"{line}: {problem}"] : []);
            }
        }

        (Notes, Infinities) = (string.Join("\n", notes.All), reader.Infinities);
    }

    public TableLayout Layout { get; }

    public List<double[]> Records { get; } = [];

    public List<string> Ids { get; } = [];

    /// <summary>Seconds since 1970, or NaN.</summary>
    public List<double> Times { get; } = [];

    public List<ulong> Units { get; } = [];

    public List<string> Rejections { get; } = [];

    public string Notes { get; }

    public long Infinities { get; }

    /// <summary>The features and the records in one line, such as <c>a b: 1 _ | 3 4</c>.</summary>
    public string Shown =>
        $"{string.Join(' ', Layout.Features)}: " + string.Join(" | ", Records.Select(record => string.Join(
            ' ', record.Select(value => double.IsNaN(value) ? "_" : value.ToString(CultureInfo.InvariantCulture)))));

    public static Table Read(string text, TableOptions options = null) => Read(Encoding.UTF8.GetBytes(text), options);

    public static Table Read(byte[] bytes, TableOptions options = null) => new(new MemoryStream(bytes), options);

    public static Table Read(Stream input, TableOptions options = null) => new(input, options);

    public static byte[] Fixture(string name) =>
        File.ReadAllBytes(Path.Combine(AppContext.BaseDirectory, "Formats", "Tables", "Fixtures", name));

    public static string Refusal(string text, TableOptions options = null) =>
        Assert.Throws<TableException>(() => Read(text, options)).Message;

    public static string Refusal(byte[] bytes, TableOptions? options = null) =>
        Assert.Throws<TableException>(() => Read(bytes, options)).Message;

    public string[] Carried(string name)
    {
        Column column = Layout.Columns.Single(column => column.Name == name && column.Kind != ColumnKind.Feature);
        return [.. _batches.SelectMany(batch => Enumerable.Range(0, batch.Count)
            .Select(row => batch.Table.String(batch.Table.Cells(row)[column.Source])))];
    }

    public byte[] Write(TableFormat format, ResultShape shape = ResultShape.Records)
    {
        using var output = new MemoryStream();
        using var writer = ResultWriters.Create(format, output, Layout, shape, uncertainty: false);
        foreach (TableBatch batch in _batches)
        {
            writer.Format(batch);
            writer.Write(batch);
        }

        writer.Finish();
        return output.ToArray();
    }

    public string WriteText(TableFormat format = TableFormat.Csv, ResultShape shape = ResultShape.Records) =>
        Encoding.UTF8.GetString(Write(format, shape));
}
