using GrassFusion.Formats.Tables;
using Parquet;
using Parquet.Schema;

namespace GrassFusion.Formats.Parquet;

/// <summary>A Parquet file's flat columns, one row group in memory at a time.</summary>
internal sealed class ParquetSource : TableSource
{
    private readonly Stream _file;
    private readonly ParquetReader _reader;
    private readonly DataField[] _fields;
    private ParquetColumn[] _group = [];
    private int _groupsRead;
    private int _groupRows;
    private int _next;
    private long _rowsRead;

    public ParquetSource(Stream file, Notes notes)
    {
        _file = file;
        _reader = Guarded(() =>
        {
            ParquetCheck.Footer(file);
            return ParquetReader.CreateAsync(file, new ParquetOptions { UseDateOnlyTypeForDates = true }).GetAwaiter().GetResult();
        });
        IReadOnlyList<Field> fields = Guarded(() => _reader.Schema.Fields);
        CheckWidth(fields.Count);
        _fields = [.. fields.Where(ParquetColumn.CanRead).Cast<DataField>()];
        if (_fields.Length < fields.Count)
        {
            notes.Add($"left out, because it is nested or binary: {UserText.List([.. fields.Where(field => !ParquetColumn.CanRead(field)).Select(field => field.Name)])}");
        }

        // pandas stores its row labels under this name.
        Columns = Array.ConvertAll(_fields, field => new SourceColumn(field.Name, field.Name.StartsWith("__index_level_", StringComparison.Ordinal) ? ColumnKind.Id : ParquetColumn.KindOf(field)));
    }

    public override bool IsAtEnd => _next == _groupRows && _groupsRead == _reader.RowGroupCount;

    public override double? Progress => (double)_rowsRead / Math.Max(1, _reader.Metadata?.NumRows ?? 0);

    public override bool Read(TableChunk chunk, int mostRows)
    {
        for (chunk.Clear(_fields.Length); chunk.Count < mostRows && !IsAtEnd;)
        {
            if (_next == _groupRows)
            {
                // The last group may be collected while the next is read.
                _group = [];
                _group = Guarded(ReadGroup);
                continue;
            }

            Span<Cell> cells = chunk.Add(new Row(0, 0, ++_rowsRead));
            for (int column = 0; column < cells.Length; column++)
            {
                cells[column] = _group[column].Store(_next, chunk);
            }

            _next++;
        }

        return chunk.Count > 0;
    }

    public override void Dispose()
    {
        _reader.DisposeAsync().AsTask().GetAwaiter().GetResult();
        base.Dispose();
    }

    /// <summary>The library has no one exception for a damaged file.</summary>
    private static T Guarded<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is not TableException)
        {
            throw new TableException($"the Parquet file is damaged, cut short or uses a feature that is not read ({UserText.Quote(error.Message)})", error);
        }
    }

    private ParquetColumn[] ReadGroup()
    {
        using ParquetRowGroupReader group = _reader.OpenRowGroupReader(_groupsRead++);
        if (group.RowCount < 0 || group.RowCount > TableLimits.MostRowGroupCells / Math.Max(1, _fields.Length))
        {
            throw new TableException($"row group {_groupsRead} has more than {TableLimits.MostRowGroupCells:N0} cells, which is the limit; write the file with smaller row groups");
        }

        (_groupRows, _next) = ((int)group.RowCount, 0);
        return _groupRows == 0 ? [] : Array.ConvertAll(_fields, field =>
        {
            ParquetCheck.Pages(_file, group.GetMetadata(field)?.MetaData ?? throw new InvalidDataException("a column is absent"), group.RowCount);
            return ParquetColumn.Read(group, field);
        });
    }
}
