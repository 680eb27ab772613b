using GrassFusion.Cli.Formats.Tables;
using GrassFusion.Shared.Text;
using Parquet.Meta;

namespace GrassFusion.Cli.Formats.Parquet;

/// <summary>
/// A Parquet file, with one page of each column in memory. Nested members and lists of numbers are named as JSON's are.
/// </summary>
internal sealed class ParquetSource : TableSource
{
    private readonly PageFile _file;
    private readonly List<ParquetColumn> _columns = [];
    private readonly List<RowGroup> _groups;
    private readonly double _rows;
    private ParquetColumn? _current;
    private int _groupsRead;
    private long _leftInGroup;
    private long _rowsRead;

    public ParquetSource(Stream file, Notes notes)
    {
        _file = new PageFile(file);
        try
        {
            FileMetaData footer = ParquetFooter.Read(file);
            (_groups, _rows) = (footer.RowGroups.FindAll(group => group.NumRows != 0), Math.Max(1, footer.NumRows));
            FindColumns(ParquetLeaf.Of(footer.Schema), notes);
        }
        catch (Exception error) when (error is not TableException)
        {
            throw Damage(error);
        }
    }

    public override bool IsAtEnd => _leftInGroup == 0 && _groupsRead == _groups.Count;

    public override double? Progress => _rowsRead / _rows;

    public override bool Read(TableChunk chunk, int mostRows)
    {
        try
        {
            chunk.Clear(Columns.Count);
            while (chunk.Count < mostRows && chunk.Text.Length < TableChunk.MostBytes && !IsAtEnd)
            {
                ReadRow(chunk);
            }

            return chunk.Count > 0;
        }
        catch (Exception error) when (error is not TableException)
        {
            throw Damage(error);
        }
    }

    public override void Dispose()
    {
        _file.Dispose();
        base.Dispose();
    }

    private void FindColumns(List<ParquetLeaf> leaves, Notes notes)
    {
        var (leftOut, width) = (new List<string>(), 0L);
        foreach (var (place, leaf) in leaves.Index())
        {
            ParquetType? type = ParquetType.Of(leaf.Element);
            bool isList = leaf is { Repetition: 1, IsInItem: false } && type is { IsNumber: true };
            _current = type is not null && (isList || leaf.Repetition == 0) ? new(_file, leaf, type, place) : null;
            if (_current is null || (isList && !_current.FindWidth(_groups)))
            {
                leftOut.Add(leaf.Name);
                continue;
            }

            _columns.Add(_current);
            CheckWidth(width += _current.Width);
        }

        Columns = [.. _columns.SelectMany(column => column.Columns)];
        if (leftOut.Count > 0)
        {
            notes.Add("left out, because it is binary, a map, or a list but not one of 1 to "
                + $"{TableLimits.MostFeatures:N0} numbers: {UserText.List(leftOut)}");
        }
    }

    private void ReadRow(TableChunk chunk)
    {
        Span<Cell> cells = chunk.Add(new Row(0, 0, ++_rowsRead));
        RowGroup? started = _leftInGroup == 0 ? _groups[_groupsRead++] : null;
        _leftInGroup = (started?.NumRows ?? _leftInGroup) - 1;
        foreach (ParquetColumn column in _columns)
        {
            _current = column;
            if (started is not null)
            {
                column.Start(started);
            }

            column.Read(cells[..column.Width], chunk);
            cells = cells[column.Width..];
        }
    }

    /// <summary>The libraries have no one exception for a damaged file.</summary>
    private TableException Damage(Exception error)
    {
        string place = (_current is null ? "" : $"in column {UserText.Quote(_current.Leaf.Name)}")
            + (_rowsRead == 0 ? "" : $" of row {_rowsRead:N0}");
        return new(
            "the Parquet file is damaged, cut short or uses a feature that is not read "
                + $"({place}{(place.Length == 0 ? "" : ": ")}{UserText.Quote(error.Message)})",
            error);
    }
}
