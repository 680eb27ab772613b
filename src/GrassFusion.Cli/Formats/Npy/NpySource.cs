using GrassFusion.Cli.Formats.Tables;
using GrassFusion.Shared.Text;

namespace GrassFusion.Cli.Formats.Npy;

/// <summary>
/// A NumPy array: a matrix with a record in each row, or a structured array. Further dimensions are flattened into
/// features.
/// </summary>
internal sealed class NpySource : TableSource
{
    private readonly Stream _file;
    private readonly List<(NpyType Type, int Offset)> _cells = [];
    private readonly ByteBuffer _raw = new();
    private readonly long _start;
    private readonly long _rows;
    private readonly int _rowBytes;
    private readonly bool _isColumnMajor;
    private long _next;

    public NpySource(Stream file, bool transpose)
    {
        NpyHeader header = NpyHeader.Read(file);
        if (header.Shape.Count == 0 || (header.IsStructured && (header.Shape.Count > 1 || transpose))
            || (transpose && header.Shape.Count != 2))
        {
            throw new TableException(
                $"the .npy array has {header.Shape.Count} dimensions; it must be a matrix"
                + (transpose ? " for --transpose" : ", or a structured array of one dimension"));
        }

        // A transposed matrix is the same bytes in the other order.
        long width = header.Shape.Skip(1)
            .Aggregate(1L, (product, size) => (long)Int128.Min((Int128)product * size, long.MaxValue));
        (_rows, width) = transpose ? (width, header.Shape[0]) : (header.Shape[0], width);
        (_file, _start, _isColumnMajor) =
            (file, file.Position, !header.IsStructured && header.IsColumnMajor != transpose);

        // Beside a field called values, as our own results have, the other fields are never features.
        bool hasValues = header.Fields.Any(field => field is { Name: ResultFields.Values, IsArray: true });
        var columns = new List<SourceColumn>();
        foreach (var (name, type, count,
            isArray) in header.IsStructured ? header.Fields : [header.Fields[0] with { Count = width }])
        {
            CheckWidth((long)Int128.Min((Int128)columns.Count + count, long.MaxValue));
            for (int i = 0; i < count; i++)
            {
                if (!type.IsPadding)
                {
                    _cells.Add((type, _rowBytes));
                    columns.Add(name is null || (name == ResultFields.Values && isArray)
                        ? new SourceColumn($"x{i + 1}", type.Code is 'U' or 'S' or 'M' ? type.Kind : ColumnKind.Feature)
                        : new SourceColumn(
                            isArray ? $"{name}_{i + 1}" : name,
                            !hasValues ? type.Kind : name == ResultFields.Id ? ColumnKind.Id : ColumnKind.Text));
                }

                _rowBytes += type.Bytes;
                if (_rowBytes > TableLimits.LongestLine)
                {
                    throw new TableException(
                        $"a row of the .npy array is larger than {TableLimits.LongestLineInMiB} MiB, "
                        + "which is the limit");
                }
            }
        }

        (Columns, HasNames) = (columns, header.IsStructured && !hasValues);
        _rows = columns.Count == 0 ? 0 : _rows;
        if ((Int128)_rows * _rowBytes > file.Length - _start)
        {
            throw new TableException(
                $"the .npy file is cut short: its header promises {_rows:N0} rows, "
                + $"and it holds {(file.Length - _start) / _rowBytes:N0}");
        }
    }

    public override bool IsAtEnd => _next == _rows;

    public override double? Progress => (double)_next / Math.Max(1, _rows);

    public override bool Read(TableChunk chunk, int mostRows)
    {
        chunk.Clear(Columns.Count);
        if (IsAtEnd)
        {
            return false;
        }

        int rows = (int)Math.Min(Math.Min(mostRows, Math.Max(1, TableChunk.MostBytes / _rowBytes)), _rows - _next);
        Span<byte> raw = _raw.Reserve(rows * _rowBytes)[..(rows * _rowBytes)];
        if (_isColumnMajor)
        {
            foreach (var (type, offset) in _cells)
            {
                _file.Position = _start + (offset * _rows) + (_next * type.Bytes);
                _file.ReadExactly(raw.Slice(offset * rows, rows * type.Bytes));
            }
        }
        else
        {
            _file.ReadExactly(raw);
        }

        for (int row = 0; row < rows; row++)
        {
            Span<Cell> cells = chunk.Add(new Row(0, 0, ++_next));
            for (int column = 0; column < cells.Length; column++)
            {
                var (type, offset) = _cells[column];
                cells[column] = type.Read(
                    raw.Slice(
                        _isColumnMajor ? (offset * rows) + (row * type.Bytes) : (row * _rowBytes) + offset, type.Bytes),
                    chunk);
            }
        }

        return true;
    }
}
