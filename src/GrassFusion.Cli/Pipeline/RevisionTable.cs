using GrassFusion.Cli.Files;
using GrassFusion.Cli.Formats.Results;
using GrassFusion.Cli.Formats.Tables;
using GrassFusion.Shared.Numbers;
using GrassFusion.Shared.Text;

namespace GrassFusion.Cli.Pipeline;

/// <summary>
/// The file of <c>--revisions</c>. A revised record may come from an earlier run over a file with other columns,
/// so its row has the id, the result fields and the model's features alone.
/// </summary>
internal sealed class RevisionTable : IDisposable
{
    private readonly OutputTable _output;
    private readonly TableBatch _batch;

    public RevisionTable(string path, IReadOnlyList<string> features, bool uncertainty)
    {
        var layout = TableLayout.Of(features, new Column(ResultFields.Id, ColumnKind.Id, Source: 0));
        _output = new OutputTable(path, format: null, layout, ResultShape.Revisions, uncertainty);
        _batch = new TableBatch(layout, uncertainty);
    }

    /// <summary>
    /// What the engine keeps with an outlier: its id. It is kept whether or not this run writes revisions, since a
    /// later one may.
    /// </summary>
    public static byte[] OriginOf(RecordBatch records, int row) =>
        ((TableBatch)records.Tag!).Id(row, stackalloc byte[NumberText.Room]).ToArray();

    public void Add(RecordBatch record, byte[] origin, IReadOnlyList<SubspaceModel> models)
    {
        _batch.Table.Clear(width: 1);
        _batch.Table.Add(default)[0] = _batch.Table.Store(origin);
        (_batch.Records, _batch.Models) = (record, models);
        _output.Writer.Format(_batch);
        _output.Writer.Write(_batch);
    }

    public void Commit() => _output.Commit(isDurable: true);

    public void Dispose() => _output.Dispose();
}
