using GrassFusion.Cli.Formats.Tables;
using GrassFusion.Shared.Numbers;
using GrassFusion.Shared.Text;

namespace GrassFusion.Cli.Formats.Joining;

/// <summary>
/// Several files as one table, one below the other, with columns matched by name. One is open at a time.
/// </summary>
internal sealed class JoinedSource : TableSource
{
    // The column of the files' names, which is there only if a flag gives it a role.
    private const string FileColumn = "file";

    private readonly Func<TableFile, Notes, TableSource> _open;
    private readonly Notes _notes;
    private readonly List<SourceColumn> _columns = [];
    private readonly List<Part> _parts = [];
    private readonly TableChunk _rows = new();
    private readonly long _bytes;
    private TableSource? _current;
    private int _next;
    private long _bytesRead;

    public JoinedSource(
        IReadOnlyList<TableFile> files, Func<TableFile, Notes, TableSource> open, TableOptions options, Notes notes)
    {
        (_open, _notes) = (open, notes);
        List<SurveyedFile> tables = Survey(files, options);
        SurveyedFile first = tables.Find(table => table.HasNames) ?? tables[0];
        (HasNames, Delimiter) = (first.HasNames, first.Delimiter);
        _columns.AddRange(first.Columns);

        // Each column has one decimal mark, so where the files disagree, commas are settled as they are read.
        bool marksDiffer = options.Decimal is null && tables.Exists(table => table.Decimal == DecimalMark.Point);
        string?[] roles = [options.UnitColumn, options.LabelColumn, options.ModelColumns.Unit];
        bool namesFiles = roles.Contains(FileColumn, StringComparer.OrdinalIgnoreCase);
        foreach (SurveyedFile table in tables)
        {
            var constants = table.Partitions.Concat(namesFiles ? [(FileColumn, table.File.Name)] : [])
                .Where(constant => !table.Names.Contains(constant.Item1, StringComparer.OrdinalIgnoreCase));
            _parts.Add(new Part(
                table.File,
                table.Width,
                table.HasNames ? Place(table.Columns, table.Kinds) : [.. Enumerable.Range(0, first.Columns.Length)],
                [.. constants.Select(pair => (Place([new(pair.Item1, ColumnKind.Text)], [default])[0], pair.Item2))],
                marksDiffer && table.Decimal == DecimalMark.Comma));
            _bytes += table.File.Bytes;
        }

        Columns = _columns;
        int[] common = [.. _parts.Select(part => part.Places.AsEnumerable()).Aggregate(Enumerable.Intersect)];
        string[] partial = [.. _parts.SelectMany(part => part.Places).Except(common).Select(i => _columns[i].Name)];
        if (partial.Length > 0)
        {
            notes.Add($"a gap in the records of each file that lacks it: {UserText.List(partial)}");
        }
    }

    public override bool IsAtEnd => _next == _parts.Count && _current?.IsAtEnd != false;

    public override double? Progress => (double)_bytesRead / Math.Max(1, _bytes);

    public override bool Read(TableChunk chunk, int mostRows)
    {
        chunk.Clear(Columns.Count);
        while (chunk.Count < mostRows && chunk.Text.Length < TableChunk.MostBytes && !IsAtEnd)
        {
            Part part = _parts[_current is null ? _next++ : _next - 1];
            if (!InFile(part.File, () => ReadFrom(part, chunk, mostRows - chunk.Count)))
            {
                _current!.Dispose();
                (_current, _bytesRead) = (null, _bytesRead + part.File.Bytes);
            }
        }

        return chunk.Count > 0;
    }

    public override void Dispose()
    {
        _current?.Dispose();
        base.Dispose();
    }

    private static T InFile<T>(TableFile file, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is TableException or InvalidDataException)
        {
            string cause = (error as TableException ?? TableException.OfDamagedGzip(error)).Message;
            throw new TableException($"in {UserText.Quote(file.Name)}, {cause}", error);
        }
    }

    /// <summary>
    /// The files that hold the table. What only lay beside them is left out, and so is an empty file.
    /// </summary>
    private List<SurveyedFile> Survey(IReadOnlyList<TableFile> files, TableOptions options)
    {
        SurveyedFile? Look(TableFile file)
        {
            try
            {
                using TableSource source = _open(file, new Notes());
                return new SurveyedFile(file, source, options);
            }
            catch (TableException error)
                when (error.IsEmpty || (file.IsFound && files.Count > 1 && FoundFiles.MayBeProse(file.Name)))
            {
                return null;
            }
        }

        List<SurveyedFile> tables = [.. files.Select(file => InFile(file, () => Look(file))).OfType<SurveyedFile>()];
        SurveyedFile main = tables.MaxBy(table => (table.Kinds.Contains(ColumnKind.Feature), table.File.Bytes))
            ?? throw new TableException("no file holds a table");
        if (tables.Find(table => !table.File.IsFound && !table.IsLike(main)) is { } odd)
        {
            throw new TableException($"{UserText.Quote(odd.File.Name)} and {UserText.Quote(main.File.Name)} have "
                + "too few columns in common to be one table");
        }

        tables.RemoveAll(table => !table.IsLike(main));
        FoundFiles.NoteLeftOut([.. files.Except(tables.Select(table => table.File)).Select(file => file.Name)], _notes);
        return tables;
    }

    /// <summary>
    /// The place of each column in the table. The table's sample may not reach a new one, so its kind is kept.
    /// </summary>
    private int[] Place(SourceColumn[] columns, ColumnKind[] kinds)
    {
        List<string> known = _columns.ConvertAll(column => column.Name);
        int[] places = NameMatch.Places(Array.ConvertAll(columns, column => column.Name), known);
        for (int i = 0; i < places.Length; i++)
        {
            if (places[i] < 0)
            {
                places[i] = _columns.Count;
                bool isOpen = columns[i].Kind is null && kinds[i] != ColumnKind.Feature;
                _columns.Add(isOpen ? columns[i] with { Kind = kinds[i] } : columns[i]);
            }
        }

        CheckWidth(_columns.Count);
        return places;
    }

    /// <summary>False at the file's end.</summary>
    private bool ReadFrom(Part part, TableChunk chunk, int mostRows)
    {
        _current ??= _open(part.File, _notes);
        if (_current.Columns.Count != part.Width)
        {
            throw new TableException("the columns have changed since the run began");
        }

        if (!_current.Read(_rows, mostRows))
        {
            return false;
        }

        _current.Split(_rows);
        int offset = chunk.Store(_rows.Text.Written).Start;
        for (int row = 0; row < _rows.Count; row++)
        {
            ReadOnlySpan<Cell> given = _rows.Cells(row);
            Span<Cell> cells = chunk.Add(_rows.Rows[row] with { Start = 0, Length = 0, File = part.File.Name });
            cells.Clear();

            // In delimited text a row of empty cells may be padding, and must still look like it.
            bool hasContent = _current.Delimiter is null;
            for (int column = 0; column < given.Length; column++)
            {
                hasContent |= !given[column].IsEmpty;
                if (column < part.Places.Length)
                {
                    Cell cell = given[column] with { Start = given[column].Start + offset };
                    cells[part.Places[column]] = part.HasOtherMark ? WithoutComma(chunk, cell) : cell;
                }
                else if (!given[column].IsEmpty)
                {
                    chunk.Rows[^1].Problem ??= $"cell {column + 1:N0} has no column in the header";
                }
            }

            foreach (var (place, value) in hasContent ? part.Constants : [])
            {
                cells[place] = chunk.Store(value);
            }
        }

        return true;
    }

    private static Cell WithoutComma(TableChunk chunk, Cell cell) =>
        !cell.IsBinary && chunk.Bytes(cell).ContainsAny((byte)',', (byte)'.')
        && SpelledNumber.TryParse(chunk.Bytes(cell), DecimalMark.Comma, out double number)
            ? chunk.Store(number)
            : cell;

    private sealed record Part(
        TableFile File, int Width, int[] Places, (int Place, string Value)[] Constants, bool HasOtherMark);
}
