using GrassFusion.Cli.Formats.Tables;
using GrassFusion.Shared.Numbers;
using GrassFusion.Shared.Text;

namespace GrassFusion.Cli.Formats.Columns;

/// <summary>
/// Turns a chunk's cells into records. Afterwards a feature's cell has text only if that is a plain number, or stray
/// text in an unproven column, so writers may copy it. Safe on several threads.
/// </summary>
internal sealed class CellParser
{
    // Four kibibytes of stack.
    private const int MostStackedColumns = 1024;

    private readonly Column[] _columns;
    private readonly Step[] _steps;
    private readonly List<int> _padding = [];
    private readonly int _features;
    private readonly bool _hasSentinels;
    private readonly BadCells _badCells;
    private readonly Notes _notes;
    private readonly bool _isMarkStated;
    private readonly bool _isSemicolonFile;
    private long _infinities;

    public CellParser(TableLayout layout, TableSource source, TableOptions options, Notes notes)
    {
        _notes = notes;
        _columns = [.. layout.Columns.Where(column => column.IsGivenFeature)];
        _steps = new Step[_columns.Length];
        for (int i = 0; i < _steps.Length; i++)
        {
            _steps[i] = new Step(_columns[i].Source, _columns[i].Feature, _columns[i].Decimal == DecimalMark.Comma);
            _hasSentinels |= _columns[i].Gaps!.HasNumbers;
        }

        bool[] isUsed = new bool[source.Columns.Count];
        foreach (Column column in layout.Columns.Where(column => column.Source != Column.None))
        {
            isUsed[column.Source] = true;
        }

        for (int column = 0; column < isUsed.Length; column++)
        {
            if (!isUsed[column])
            {
                _padding.Add(column);
            }
        }

        _features = layout.Features.Count;
        _badCells = options.BadCells;
        (_isMarkStated, _isSemicolonFile) = (options.Decimal is not null, source.Delimiter == ';');
    }

    /// <summary>The infinite cells so far. They count as gaps.</summary>
    public long Infinities => Interlocked.Read(ref _infinities);

    /// <summary>
    /// Fills <paramref name="values"/> row by row, and gives each unreadable row its problem. Its readable cells are
    /// kept.
    /// </summary>
    public void Parse(TableChunk chunk, Span<double> values)
    {
        values[..(chunk.Count * _features)].Fill(double.NaN);
        Span<int> used = _steps.Length <= MostStackedColumns
            ? stackalloc int[_steps.Length + 1]
            : new int[_steps.Length + 1];
        for (int row = 0; row < chunk.Count; row++)
        {
            ParseRow(chunk, row, values.Slice(row * _features, _features), used);
            foreach (int column in _padding)
            {
                if (!chunk.Cells(row)[column].IsEmpty)
                {
                    chunk.Rows[row].Problem ??= $"cell {column + 1:N0} has no column in the header";
                }
            }
        }
    }

    private void ParseRow(TableChunk chunk, int row, Span<double> record, Span<int> used)
    {
        Span<Cell> cells = chunk.Cells(row);
        byte[] text = chunk.Text.Bytes;
        var steps = _steps;

        // Gaps fall at random, so listing the other cells without a branch saves a misprediction for every second cell.
        int count = 0;
        for (int i = 0; i < steps.Length; i++)
        {
            used[count] = i;
            count += cells[steps[i].Source].IsEmpty ? 0 : 1;
        }

        bool hasSentinels = _hasSentinels;
        foreach (int i in used[..count])
        {
            var (source, feature, hasDecimalComma) = steps[i];
            ref Cell cell = ref cells[source];
            if (hasDecimalComma || cell.IsBinary
                || !PlainNumber.TryParse(text.AsSpan(cell.Start, cell.Length), out double value))
            {
                value = ParseAnyCell(chunk, row, _columns[i], ref cell);
            }

            if (double.IsInfinity(value) || (hasSentinels && _columns[i].Gaps!.Contains(value)))
            {
                ReportInfinity(value, chunk.Rows[row].Line, _columns[i]);
                (value, cell) = (double.NaN, default);
            }

            record[feature] = value;
        }
    }

    private double ParseAnyCell(TableChunk chunk, int row, Column column, ref Cell cell)
    {
        Cell given = cell;
        cell = default;
        if (given.IsBinary)
        {
            return chunk.Number(given);
        }

        Span<byte> text = chunk.Bytes(given);
        if (column.Decimal == DecimalMark.Comma && !text.Contains((byte)'.') && TryMakePlain(text, out double value))
        {
            cell = given;
            return value;
        }

        if (column.Gaps!.Contains(text))
        {
            return double.NaN;
        }

        DecimalMark mark = column.Decimal ?? (_isSemicolonFile ? DecimalMark.Comma : DecimalMark.Point);
        bool readsAsExpected = SpelledNumber.TryParse(text, mark, out value);
        if (readsAsExpected && column.Decimal is not null)
        {
            return value;
        }

        // A cell typed with the other mark can mean only one thing.
        double other = value;
        bool readsOtherwise = !_isMarkStated && SpelledNumber.TryParse(text, mark.Other(), out other);
        if (readsAsExpected && readsOtherwise && value != other && !_isSemicolonFile)
        {
            chunk.Rows[row].Problem ??=
                $"{DecimalDetector.Ambiguity(column.Name, chunk.String(given))} (see --decimal)";
            return double.NaN;
        }

        if (readsAsExpected || readsOtherwise)
        {
            return readsAsExpected ? value : other;
        }

        if (column.WasEmptyInSample)
        {
            _notes.Add(
                $"column {UserText.Quote(column.Name)} began empty and has text "
                    + $"on line {chunk.Rows[row].Line:N0}, which counts as a gap (see --ignore-column)",
                topic: column.Name);
            cell = given;
        }
        else if (_badCells == BadCells.Reject)
        {
            chunk.Rows[row].Problem ??= BadCell.Reason(chunk.String(given), column.Name);
        }
        else
        {
            BadCell.Note(chunk.String(given), column.Name, chunk.Rows[row].Line, _notes);
        }

        return double.NaN;
    }

    /// <summary>Turns a decimal comma into a point in place, if that makes a plain number.</summary>
    private static bool TryMakePlain(Span<byte> text, out double value)
    {
        text.Replace((byte)',', (byte)'.');
        if (PlainNumber.TryParse(text, out value))
        {
            return true;
        }

        text.Replace((byte)'.', (byte)',');
        return false;
    }

    private void ReportInfinity(double value, long line, Column column)
    {
        if (double.IsInfinity(value) && !column.Gaps!.Contains(value) && Interlocked.Increment(ref _infinities) == 1)
        {
            _notes.Add(
                $"line {line:N0}: column {UserText.Quote(column.Name)} is infinite; infinite values count as gaps",
                topic: nameof(Infinities));
        }
    }

    /// <summary>What the loop over a row needs of a column, packed so that it stays in the cache.</summary>
    private readonly record struct Step(int Source, int Feature, bool HasDecimalComma);
}
