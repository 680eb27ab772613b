using System.Runtime.InteropServices;
using GrassFusion.Cli.Formats.Tables;

namespace GrassFusion.Cli.Formats.Gathering;

/// <summary>
/// A long export served as a wide table, with a record for each step and unit that has a reading. Of a series' readings
/// in one step the last counts: unlike a mean, it is a true value of an angle, a switch or a counter too.
/// </summary>
internal sealed class GatheredSource : TableSource
{
    private readonly ReadingLog _log;
    private readonly SeriesNames _names;
    private readonly TimeGrid _grid;
    private readonly int _firstFeature;
    private int _next;
    private int _endOfStep;
    private int _nextRejected;
    private long _records;

    public GatheredSource(TableSource source, TableOptions options, Notes notes)
    {
        _log = new ReadingLog(source, options, notes);
        if (_log.Readings.Count == 0)
        {
            string cause = _log.Rejected is [var first, ..] ? $"; on line {first.Line:N0}, {first.Problem}" : "";
            throw new TableException($"no row holds a reading that is a number{cause}");
        }

        (_names, _grid) = (new SeriesNames(_log, options), TimeGrid.For(_log, options.Every));
        List<SourceColumn> columns = [new(_log.Names[_log.Columns.Time], ColumnKind.Date)];
        columns.AddRange(_names.UnitColumn is { } unit ? [new(unit, ColumnKind.Id)] : []);
        _firstFeature = columns.Count;
        columns.AddRange(_names.Features.Select(name => new SourceColumn(name, ColumnKind.Feature)));
        (Columns, ValueColumn) = (columns, _log.Names[_log.Columns.Value]);

        if (options.Every is null)
        {
            notes.Add($"each row is one reading, so the rows are gathered into a record for "
                + $"{(_grid == TimeGrid.Instants ? "each time that they have" : $"every {_grid}")} (see --every)");
        }

        if (_grid.Collisions(_log) is > 0 and var replaced)
        {
            notes.Add(
                $"where a feature has several readings for one record, the last counts; {replaced:N0} are unused");
        }
    }

    public override bool IsAtEnd => _next == _log.Readings.Count && _nextRejected == _log.Rejected.Count;

    public override double? Progress => (double)_next / _log.Readings.Count;

    public override bool Read(TableChunk chunk, int mostRows)
    {
        for (chunk.Clear(Columns.Count); chunk.Count < mostRows && !IsAtEnd;)
        {
            if (_next < _log.Readings.Count)
            {
                AddRecord(chunk, CollectionsMarshal.AsSpan(_log.Readings));
            }
            else
            {
                // A bad row is a result of its own, so that it does not cost its record the other values.
                chunk.Add(_log.Rejected[_nextRejected++] with { Start = 0, Length = 0 }).Clear();
            }
        }

        return chunk.Count > 0;
    }

    private void AddRecord(TableChunk chunk, Span<Reading> readings)
    {
        long time = _grid.TimeOf(readings[_next]);
        if (_next == _endOfStep)
        {
            while (_endOfStep < readings.Length && _grid.TimeOf(readings[_endOfStep]) == time)
            {
                _endOfStep++;
            }

            readings[_next.._endOfStep].Sort(ByUnitAndTime);
        }

        Span<Cell> cells = chunk.Add(new Row(0, 0, ++_records));
        cells.Clear();
        int unit = _names.UnitOf[readings[_next].Series];
        cells[0] = StoreTime(chunk, time);
        if (_names.UnitColumn is not null)
        {
            cells[1] = chunk.Store(_names.Units[unit]);
        }

        for (; _next < _endOfStep && _names.UnitOf[readings[_next].Series] == unit; _next++)
        {
            ref Cell cell = ref cells[_firstFeature + _names.FeatureOf[readings[_next].Series]];
            cell = double.IsNaN(readings[_next].Value) ? cell : chunk.Store(readings[_next].Value);
        }
    }

    private int ByUnitAndTime(Reading a, Reading b) =>
        _names.UnitOf[a.Series] - _names.UnitOf[b.Series] is not 0 and var order ? order : a.CompareTo(b);

    private Cell StoreTime(TableChunk chunk, long time)
    {
        long ticks = DateTime.UnixEpoch.Ticks + (time * TimeSpan.TicksPerMicrosecond);
        return _log.HasDates && ticks >= 0 && ticks <= DateTime.MaxValue.Ticks
            ? chunk.Store(IsoDate.Format(new DateTime(ticks)) + (_log.IsUtc ? "Z" : ""))
            : chunk.Store((double)time / Reading.Second);
    }
}
