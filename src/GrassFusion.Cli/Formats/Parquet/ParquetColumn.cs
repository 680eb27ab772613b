using GrassFusion.Cli.Formats.Tables;
using Parquet.Meta;

namespace GrassFusion.Cli.Formats.Parquet;

/// <summary>Turns a stored column into cells, row by row. A list has a cell for each place of its longest.</summary>
internal sealed class ParquetColumn
{
    // pandas stores its row labels under this name.
    private const string PandasIndex = "__index_level_";

    private readonly ParquetType _type;
    private readonly int _place;
    private readonly PageValues _values;
    private readonly PageReader _pages;
    private ParquetPage? _page;
    private PageValues.Next? _nextValue;
    private int _leftInPage;
    private long _leftInGroup;
    private bool _hasSeenRowStart;

    /// <param name="file">Holds its pages.</param>
    /// <param name="leaf">The column, which lies in one list at most.</param>
    /// <param name="type">What its values mean.</param>
    /// <param name="place">Its place in each row group.</param>
    public ParquetColumn(PageFile file, ParquetLeaf leaf, ParquetType type, int place)
    {
        (Leaf, _type, _place, _values) = (leaf, type, place, new PageValues(leaf.Element));
        _pages = new PageReader(file, leaf, _values);
    }

    public ParquetLeaf Leaf { get; }

    /// <summary>Its cells in each row.</summary>
    public int Width { get; private set; } = 1;

    public IEnumerable<SourceColumn> Columns => Leaf.Repetition > 0
        ? Enumerable.Range(1, Width).Select(item => new SourceColumn($"{Leaf.Name}_{item}"))
        : [new(Leaf.Name, Leaf.Name.StartsWith(PandasIndex, StringComparison.Ordinal) ? ColumnKind.Id : _type.Kind)];

    /// <summary>Reads a list's levels through the whole file. False if it is always empty, or too long.</summary>
    public bool FindWidth(List<RowGroup> groups)
    {
        Width = 0;
        foreach (RowGroup group in groups.Where(group => group.NumRows > 0))
        {
            Start(group);
            for (long row = 0; row < group.NumRows && Width <= TableLimits.MostFeatures; row++)
            {
                Width = Math.Max(Width, ReadList([], chunk: null));
            }
        }

        return Width is > 0 and <= TableLimits.MostFeatures;
    }

    public void Start(RowGroup group)
    {
        ColumnMetaData chunk = group.Columns.ElementAtOrDefault(_place)?.MetaData
            ?? throw new InvalidDataException("it is absent from a row group");
        if (chunk.Type != Leaf.Element.Type || (Leaf.Repetition == 0 && chunk.NumValues != group.NumRows))
        {
            throw new InvalidDataException("it does not match its row group");
        }

        _pages.Start(chunk);
        (_leftInPage, _leftInGroup, _hasSeenRowStart) = (0, chunk.NumValues, false);
    }

    /// <summary>Sets the column's cells of the next row.</summary>
    public void Read(Span<Cell> cells, TableChunk chunk)
    {
        if (Leaf.Repetition == 0)
        {
            cells[0] = TakeDefinition() == Leaf.Definition ? TakeValue(chunk) : default;
        }
        else
        {
            cells.Clear();
            ReadList(cells, chunk);
        }
    }

    /// <summary>
    /// Returns the items, and without a chunk only counts them. A list ends where the next one starts.
    /// </summary>
    private int ReadList(Span<Cell> cells, TableChunk? chunk)
    {
        if (!_hasSeenRowStart && Page().Repetitions!.Next() != 0)
        {
            throw new InvalidDataException("a list has no start");
        }

        int items = 0;
        do
        {
            int definition = TakeDefinition();
            if (definition == Leaf.Definition && chunk is not null)
            {
                cells[items] = TakeValue(chunk);
            }

            items += definition >= Leaf.ItemDefinition ? 1 : 0;
        }
        while (items <= TableLimits.MostFeatures && _leftInGroup > 0 && Page().Repetitions!.Next() != 0);

        _hasSeenRowStart = true;
        return items;
    }

    private int TakeDefinition()
    {
        int level = Page().Definitions?.Next() ?? 0;
        _leftInPage--;
        _leftInGroup--;
        return level <= Leaf.Definition ? level : throw new InvalidDataException("a level is too high");
    }

    /// <summary>A page of nulls may have no bytes at all, so its decoding starts only with a value.</summary>
    private Cell TakeValue(TableChunk chunk) =>
        _type.Store((_nextValue ??= _values.Start(_page!.Values, _page.Encoding))(), chunk);

    /// <summary>The page of the next value.</summary>
    private ParquetPage Page()
    {
        while (_leftInPage == 0)
        {
            _page = _leftInGroup > 0 ? _pages.Next() : throw new InvalidDataException("it has too few values");
            _leftInPage = _page.Count <= _leftInGroup
                ? _page.Count
                : throw new InvalidDataException("a page has more values than its column");
            _nextValue = null;
        }

        return _page!;
    }
}
