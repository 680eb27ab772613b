using GrassFusion.Cli.Formats.Columns;
using GrassFusion.Cli.Formats.Tables;
using GrassFusion.Shared.Text;

namespace GrassFusion.Cli.Formats.Opening;

/// <summary>
/// Reads a table of any format as batches of records. <see cref="Read"/> is called in order, and <see cref="Parse"/> on
/// any thread.
/// </summary>
internal sealed class TableReader : IDisposable
{
    // Enough to meet a sparse column's values, and cheap beside the first solve.
    private const int MostSampleRows = 1000;

    // A wide table's sample is two chunks' worth of rows, but never too few to show what its columns hold.
    private const int FewestSampleRows = 32;
    private const int SampleChunks = 2;

    private readonly Stream? _input;
    private readonly TableSource _source;
    private readonly CellParser _parser;
    private readonly bool _dropsEmptyRows;
    private readonly TotalRows? _totals;
    private TableChunk? _sample;

    private TableReader(Stream? input, TableSource source, TableOptions options, Notes notes)
    {
        (_input, _source, _sample) = (input, source, new TableChunk());
        do
        {
            if (!source.Read(_sample, Math.Clamp(SampleChunks * source.ChunkRows, FewestSampleRows, MostSampleRows)))
            {
                throw new TableException(
                    source is { HasNames: true, Delimiter: not null }
                        ? "the table has a header but no rows"
                        : "the table is empty");
            }

            source.Split(_sample);
        }
        while (_sample.Count == 0);

        Layout = LayoutDetector.Detect(source, _sample, options, notes);
        _parser = new CellParser(Layout, source, options, notes);
        _dropsEmptyRows = source.Delimiter is not null && EmptyRows.ArePadding(Layout, _sample);
        _totals = source.Delimiter is null ? null : TotalRows.For(Layout, _sample);
    }

    public TableLayout Layout { get; }

    /// <summary>The infinite cells so far. They count as gaps.</summary>
    public long Infinities => _parser.Infinities;

    /// <summary>The share of the input that was read, or null for a pipe. Only for the thread that reads.</summary>
    public double? Progress => _source.Progress
        ?? (_input is { CanSeek: true, Length: > 0 } ? (double)_input.Position / _input.Length : null);

    /// <summary>Whether the input is known to have no further rows.</summary>
    public bool IsAtEnd => _sample is null && _source.IsAtEnd;

    /// <summary>Detects the format and the layout from the first rows. The stream stays the caller's.</summary>
    /// <exception cref="TableException">The input is no table, or is past a limit.</exception>
    public static TableReader Open(Stream input, TableOptions options, Notes notes) =>
        Open(input, opener => opener.Open(input), options, notes);

    /// <summary>As for one input, with the files' rows one below the other.</summary>
    public static TableReader Open(IReadOnlyList<TableFile> files, TableOptions options, Notes notes) =>
        Open(input: null, opener => opener.Open(files), options, notes);

    /// <summary>Gives the batch the next rows. False at the end.</summary>
    public bool Read(TableBatch batch)
    {
        if (_sample is not null)
        {
            (batch.Table, _sample) = (_sample, null);
            return true;
        }

        try
        {
            return _source.Read(batch.Table, _source.ChunkRows);
        }
        catch (InvalidDataException error)
        {
            throw TableException.OfDamagedGzip(error);
        }
    }

    /// <summary>Turns the batch's rows into records. None may be left.</summary>
    public void Parse(TableBatch batch)
    {
        _source.Split(batch.Table);
        if (_dropsEmptyRows)
        {
            EmptyRows.Drop(batch.Table);
        }

        _totals?.Reject(batch.Table);
        batch.ResetRecords();
        _parser.Parse(batch.Table, batch.Records.Values);
        batch.RejectBadRows();
        foreach (ref Row row in batch.Table.Rows)
        {
            if (row is { Problem: { } problem, File: { } file })
            {
                row.Problem = $"in {UserText.Quote(file)}, {problem}";
            }
        }

        for (int row = 0; Layout.Stamps is not { Time: null, Unit: null } && row < batch.Count; row++)
        {
            batch.Records.Stamps[row] = batch.Records.IsRejected(row)
                ? Stamp.None
                : Layout.Stamps.Read(batch.Table, row);
        }
    }

    public void Dispose() => _source.Dispose();

    private static TableReader Open(
        Stream? input, Func<SourceOpener, TableSource> open, TableOptions options, Notes notes)
    {
        TableSource? source = null;
        try
        {
            source = open(new SourceOpener(options, notes));
            return new TableReader(input, source, options, notes);
        }
        catch (Exception error)
        {
            source?.Dispose();
            if (error is InvalidDataException)
            {
                throw TableException.OfDamagedGzip(error);
            }

            throw;
        }
    }
}
