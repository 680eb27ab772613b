using System.Text;
using GrassFusion.Cli.Formats.Columns;
using GrassFusion.Cli.Formats.Reshaping;
using GrassFusion.Cli.Formats.Tables;
using GrassFusion.Shared.Numbers;
using GrassFusion.Shared.Text;
using GrassFusion.Shared.Times;

namespace GrassFusion.Cli.Formats.Gathering;

/// <summary>All the readings of a long export, held in memory since it lists one series after another.</summary>
internal sealed class ReadingLog
{
    private const int SampleRows = 1000, NoSeries = -1;

    // In seconds. The years from 1 to 9999 lie within it.
    private const double FarthestTime = 2.5e11;

    private static readonly string[] OffWords = ["off", "false", "closed"], OnWords = ["on", "true", "open"];

    private readonly HeldCells _held = new("gathering readings");
    private readonly Dictionary<string, Series> _seriesOf = [];
    private readonly List<(int Series, Row Row, string Text)> _bad = [];
    private readonly ByteBuffer _key = new();
    private readonly TableOptions _options;
    private readonly TimeStyle _style;
    private readonly DecimalMark _mark;
    private readonly Gaps _gaps;

    public ReadingLog(TableSource source, TableOptions options, Notes notes)
    {
        _options = options with { Missing = [.. options.Missing, "unavailable", "unknown"] };
        var chunk = new TableChunk();
        do
        {
            source.Split(source.Read(chunk, SampleRows) ? chunk : throw new TableException("the table has no rows"));
        }
        while (chunk.Count == 0);

        Gaps anyGaps = Gaps.OfAnyColumn(_options.Missing);
        ColumnProfile[] profiles = ColumnProfile.Of(chunk, [.. Enumerable.Repeat(anyGaps, chunk.Width)]);
        Names = ColumnNames.Unique([.. source.Columns.Select(column => column.Name)]);
        Columns = ReadingColumns.Find(source, profiles, options, notes);
        _gaps = ColumnGaps.For(_options.Missing, Names[Columns.Value]);

        var sample = new SampledRows(chunk, profiles);
        var time = new Column(Names[Columns.Time], ColumnKind.Date, Columns.Time);
        (_style, string? doubt) = TimeStyleDetector.Detect(sample, time);
        if (doubt is not null)
        {
            notes.Add(doubt);
        }

        ColumnProfile times = profiles[Columns.Time], values = profiles[Columns.Value];
        string example = sample.FirstFilled(time) is >= 0 and var first ? chunk.String(sample.CellOf(first, time)) : "";
        HasDates = times is { Texts: > 0 } or { IsEpoch: true } or { IsCompactDate: true };
        IsUtc = times is { IsEpoch: true, IsCompactDate: false }
            || example is [.., 'Z'] or [.., '+' or '-', _, _, ':', _, _];
        _mark = options.Decimal
            ?? new DecimalDetector([values], source.Delimiter, notes).Detect(Names[Columns.Value], values)
            ?? DecimalMark.Point;
        do
        {
            source.Split(chunk);
            for (int row = 0; row < chunk.Count; row++)
            {
                Add(chunk, row);
            }
        }
        while (source.Read(chunk, source.ChunkRows));

        Settle(notes);
    }

    /// <summary>The names of the export's columns.</summary>
    public string[] Names { get; }

    public ReadingColumns Columns { get; }

    /// <summary>Whether the times are dates, and not seconds from some start.</summary>
    public bool HasDates { get; }

    /// <summary>Whether they say their zone, so that what was read is UTC.</summary>
    public bool IsUtc { get; }

    /// <summary>Those of <see cref="Numeric"/>, in order of time.</summary>
    public List<Reading> Readings { get; } = [];

    /// <summary>The series that hold numbers, in the input's order.</summary>
    public List<Series> Numeric { get; } = [];

    public int SeriesCount => _seriesOf.Count;

    public List<Row> Rejected { get; } = [];

    private void Add(TableChunk chunk, int index)
    {
        var (row, time) = (chunk.Rows[index], chunk.Cells(index)[Columns.Time]);
        Cell field = chunk.Cells(index)[Columns.Field], value = chunk.Cells(index)[Columns.Value];
        if (row.Problem is null && time.IsEmpty && field.IsEmpty && value.IsEmpty)
        {
            return;
        }

        double seconds = TimeColumns.ReadStamp(chunk, time, _style)?.Seconds ?? double.NaN;
        row.Problem ??= field.IsEmpty ? "it names no feature"
            : Math.Abs(seconds) < FarthestTime ? null
            : $"{UserText.Quote(chunk.String(time))} in column {UserText.Quote(Names[Columns.Time])} is no time";
        _held.Count(row.Problem?.Length ?? 0);
        if (row.Problem is not null)
        {
            _bad.Add((NoSeries, row, ""));
            return;
        }

        Series series = SeriesOf(chunk, index);
        double? number = ValueOf(chunk, value, series.Gaps);
        Readings.Add(
            new((long)Math.Round(seconds * Reading.Second), number ?? double.NaN, series.Number, Readings.Count));
        series.Numbers += number is null or double.NaN ? 0 : 1;
        if (number is null)
        {
            series.Texts++;
            _held.Count(value.Length);
            _bad.Add((series.Number, row, chunk.String(value)));
        }
    }

    private Series SeriesOf(TableChunk chunk, int row)
    {
        Span<byte> scratch = stackalloc byte[NumberText.Room];
        _key.Length = 0;
        _key.Append(chunk.Bytes(chunk.Cells(row)[Columns.Field], scratch));
        foreach (int tag in Columns.Tags)
        {
            _key.Append((byte)'\0');
            _key.Append(chunk.Bytes(chunk.Cells(row)[tag], scratch));
        }

        string key = Encoding.UTF8.GetString(_key.Written);
        if (!_seriesOf.TryGetValue(key, out Series? series))
        {
            _held.Count(2 * key.Length);
            string field = chunk.String(chunk.Cells(row)[Columns.Field]);
            Gaps gaps = _options.Missing.Any(spelling => spelling.Contains('='))
                ? ColumnGaps.For(_options.Missing, Names[Columns.Value], field)
                : _gaps;
            string[] tags = Array.ConvertAll(Columns.Tags, tag => chunk.String(chunk.Cells(row)[tag]));
            _seriesOf[key] = series = SeriesCount < TableLimits.MostColumns
                ? new Series(SeriesCount, field, tags, gaps)
                : throw new TableException(
                    $"the table has more than {TableLimits.MostColumns:N0} series, which is the limit");
        }

        return series;
    }

    /// <summary>NaN for a gap, and null for text.</summary>
    private double? ValueOf(TableChunk chunk, Cell cell, Gaps gaps)
    {
        ReadOnlySpan<byte> text = cell.IsBinary ? [] : chunk.Bytes(cell);
        double number = cell.IsBinary ? chunk.Number(cell) : 0;
        if (cell.IsBinary || (_mark == DecimalMark.Point && PlainNumber.TryParse(text, out number))
            || SpelledNumber.TryParseEither(text, _mark, out number))
        {
            return gaps.Contains(number) ? double.NaN : number;
        }

        string word = chunk.String(cell).ToLowerInvariant();
        return gaps.Contains(text) ? double.NaN : OnWords.Contains(word) ? 1 : OffWords.Contains(word) ? 0 : null;
    }

    /// <summary>Only a whole series shows whether its text is damage or its nature.</summary>
    private void Settle(Notes notes)
    {
        Series[] all = [.. _seriesOf.Values];
        bool IsNumeric(Series series) =>
            series.Numbers > 0 && (series.Numbers >= series.Texts || _options.BadCells == BadCells.Gap);
        Numeric.AddRange(all.Where(IsNumeric));
        if (Numeric.Count < all.Length)
        {
            string[] left = [.. all.Except(Numeric).Select(series => series.Field).Distinct()];
            notes.Add($"left out, because its readings are text or gaps: {UserText.List(left)}");
        }

        foreach (var (series, row, text) in _bad.Where(bad => bad.Series == NoSeries || IsNumeric(all[bad.Series])))
        {
            if (series != NoSeries && _options.BadCells == BadCells.Gap)
            {
                BadCell.Note(text, all[series].Field, row.Line, notes);
            }
            else
            {
                Rejected.Add(row with { Problem = row.Problem ?? BadCell.Reason(text, all[series].Field) });
            }
        }

        Readings.RemoveAll(reading => !IsNumeric(all[reading.Series]));
        Readings.Sort();
    }
}
