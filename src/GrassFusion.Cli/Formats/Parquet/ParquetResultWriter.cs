using System.Text;
using GrassFusion.Cli.Formats.Results;
using GrassFusion.Cli.Formats.Tables;
using GrassFusion.Shared.Text;
using Parquet;
using Parquet.Schema;

namespace GrassFusion.Cli.Formats.Parquet;

/// <summary>
/// Writes Parquet with the columns of the CSV output. Features are doubles, carried columns are strings, and what is
/// unknown is null.
/// </summary>
internal sealed class ParquetResultWriter : ResultWriter
{
    // Some 64 MB of waiting values: large enough for readers to be efficient.
    private const int CellsInGroup = 1 << 22;

    // Waiting text takes more than waiting numbers, so a narrow table's groups are bounded too.
    private const int MostRowsInGroup = 1 << 17;

    private readonly List<IColumn> _columns = [];
    private readonly ParquetWriter _writer;
    private int _waitingRows;

    public ParquetResultWriter(Stream output, ResultLayout layout)
        : base(output, layout)
    {
        IsStreamed = false;
        foreach (string field in layout.Fields)
        {
            _columns.Add(field switch
            {
                ResultFields.Id when layout.Table.Id is not null =>
                    new TextColumn(field, (batch, row) => batch.Id(row)),
                ResultFields.Id => new NumberColumn<long>(field, (batch, row) => batch.Records.FirstNumber + row),
                ResultFields.Cluster =>
                    new NumberColumn<int>(field, (batch, row) =>
                        batch.Records.Placements[row] is { HasCluster: true } placed ? placed.Cluster : null),
                ResultFields.Status =>
                    new TextColumn(field, (batch, row) =>
                        Encoding.UTF8.GetString(ResultFields.StatusName(batch.Records.Placements[row].Status))),
                ResultFields.Confidence =>
                    new NumberColumn<double>(field, (batch, row) => Known(batch.Records.Placements[row].Confidence)),
                ResultFields.OutlierScore =>
                    new NumberColumn<double>(field, (batch, row) => Known(batch.Records.Placements[row].OutlierScore)),
                ResultFields.ModelVersion =>
                    new NumberColumn<long>(field, (batch, row) =>
                        batch.Records.ModelVersions[row] is var version and not RecordBatch.NoModel ? version : null),
                ResultFields.Suspects => new TextColumn(field, layout.SuspectsOf),
                _ => new NumberColumn<int>(field, (_, _) => ResultFields.SecondResult),
            });
        }

        _columns.AddRange(layout.Columns.Select<Column, IColumn>(column => column.Kind == ColumnKind.Feature
            ? new NumberColumn<double>(
                column.Name, (batch, row) => Known(batch.Records.FilledRecord(row)[column.Feature]))
            : new TextColumn(column.Name, (batch, row) => batch.Table.String(batch.Table.Cells(row)[column.Source]))));
        _columns.AddRange(layout.DeviationNames.Zip(layout.Features, (name, column) =>
            new NumberColumn<double>(name, (batch, row) => Known(batch.Records.DeviationsOf(row)[column.Feature]))));
        _columns.AddRange(layout.ExpectedNames.Zip(layout.Features, (name, column) =>
            new NumberColumn<double>(name, (batch, row) => Known(batch.Records.ExplainedOf(row)[column.Feature]))));
        _writer = ParquetWriter.CreateAsync(new ParquetSchema(_columns.Select(column => column.Field)), output)
            .GetAwaiter().GetResult();
    }

    private interface IColumn
    {
        DataField Field { get; }

        void Add(TableBatch batch);

        /// <summary>Writes the waiting values and forgets them.</summary>
        void WriteTo(ParquetRowGroupWriter group);
    }

    public override void Write(TableBatch batch)
    {
        _columns.ForEach(column => column.Add(batch));
        _waitingRows += batch.Count;
        if (_waitingRows >= Math.Min(MostRowsInGroup, CellsInGroup / _columns.Count))
        {
            WriteGroup();
        }
    }

    public override void Finish()
    {
        WriteGroup();
        _writer.DisposeAsync().AsTask().GetAwaiter().GetResult();
    }

    private static double? Known(double value) => double.IsFinite(value) ? value : null;

    private void WriteGroup()
    {
        if (_waitingRows > 0)
        {
            // Not disposed after a failure: the library would hide it behind a complaint about unwritten columns.
            ParquetRowGroupWriter group = _writer.CreateRowGroup();
            _columns.ForEach(column => column.WriteTo(group));
            group.Dispose();
            _waitingRows = 0;
        }
    }

    private sealed class NumberColumn<T>(string name, Func<TableBatch, int, T?> valueOf) : IColumn
        where T : struct
    {
        private readonly List<T?> _values = [];

        public DataField Field { get; } = new(name, typeof(T), isNullable: true);

        public void Add(TableBatch batch)
        {
            for (int row = 0; row < batch.Count; row++)
            {
                _values.Add(valueOf(batch, row));
            }
        }

        public void WriteTo(ParquetRowGroupWriter group)
        {
            group.WriteAsync<T>(Field, (ReadOnlyMemory<T?>)_values.ToArray()).GetAwaiter().GetResult();
            _values.Clear();
        }
    }

    private sealed class TextColumn(string name, Func<TableBatch, int, string> textOf) : IColumn
    {
        private readonly List<string?> _values = [];

        public DataField Field { get; } = new(name, typeof(string), isNullable: true);

        public void Add(TableBatch batch) =>
            _values.AddRange(Enumerable.Range(0, batch.Count)
                .Select(row => textOf(batch, row) is { Length: > 0 } text ? text : null));

        public void WriteTo(ParquetRowGroupWriter group)
        {
            group.WriteAsync(Field, _values).GetAwaiter().GetResult();
            _values.Clear();
        }
    }
}
