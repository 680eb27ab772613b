using GrassFusion.Cli.Formats.Columns;
using GrassFusion.Cli.Formats.Tables;
using GrassFusion.Shared.Numbers;
using GrassFusion.Shared.Text;

namespace GrassFusion.Cli.Formats.Reshaping;

/// <summary>
/// A table in long form, where each row is a record's name, a feature's name and a value, served as a wide one.
/// </summary>
internal sealed class LongFormSource : TableSource
{
    // The record, the feature and the value.
    private const int Roles = 3;

    private readonly HeldCells _held = new("--long");
    private readonly List<WideRecord> _records = [];
    private readonly Dictionary<string, int> _recordOf = [];
    private readonly Dictionary<string, int> _featureOf = [];
    private readonly List<(string Name, int LastRecord)> _features = [];
    private readonly KeyOrderFinder _recordOrder = new();
    private readonly KeyOrderFinder _featureOrder = new();
    private readonly TableOptions _options;
    private readonly Gaps _gaps;
    private readonly Notes _notes;
    private readonly int _recordColumn;
    private readonly int _featureColumn;
    private readonly int _valueColumn;

    // The further columns, and whether each differs between one record's rows.
    private readonly int[] _others;
    private readonly bool[] _varies;
    private readonly int[] _columnOfFeature;
    private readonly List<int> _order;
    private int _next;

    public LongFormSource(TableSource source, TableOptions options, Notes notes)
    {
        (_options, _gaps, _notes, Delimiter) = (options, new Gaps(options.Missing), notes, source.Delimiter);
        string[] names = ColumnNames.Unique([.. source.Columns.Select(column => column.Name)]);

        // pandas writes its row numbers as a nameless first column.
        int first = source.HasNames && names.Length > Roles && source.Columns[0].Name.Length == 0 ? 1 : 0;
        int[] roles = options.LongColumns is { Count: > 0 } given
            ? [.. given.Select(name => ColumnNames.Find(names, name, "--long-columns"))]
            : [first, first + 1, first + 2];
        if (names.Length < Roles || roles.Distinct().Count() != Roles)
        {
            throw new TableException(
                "long form needs three columns, for the record, the feature and the value; "
                + $"the columns are {UserText.List(names)}");
        }

        (_recordColumn, _featureColumn, _valueColumn) = (roles[0], roles[1], roles[2]);
        ValueColumn = names[_valueColumn];
        _others = [.. Enumerable.Range(first, names.Length - first).Except(roles)
            .Where(column => !source.HasNames || source.Columns[column].Name.Length > 0)];
        _varies = new bool[_others.Length];
        for (var chunk = new TableChunk(); source.Read(chunk, source.ChunkRows);)
        {
            source.Split(chunk);
            for (int row = 0; row < chunk.Count; row++)
            {
                Add(chunk, row);
            }
        }

        if (_varies.Contains(true))
        {
            notes.Add("left out, because it differs between one record's rows: "
                + UserText.List([.. _others.Where((_, i) => _varies[i]).Select(column => names[column])]));
        }

        List<SourceColumn> columns =
            [new(source.HasNames ? names[_recordColumn] : "id", ColumnKind.Id, IsRecordId: true)];
        columns.AddRange(
            _others.Where((_, i) => !_varies[i]).Select(column => new SourceColumn(names[column], ColumnKind.Text)));
        _columnOfFeature = new int[_features.Count];
        foreach (int feature in _featureOrder.Find(_features.Count))
        {
            _columnOfFeature[feature] = columns.Count;
            columns.Add(new SourceColumn(_features[feature].Name, ColumnKind.Feature));
        }

        (Columns, _order) = (columns, _recordOrder.Find(_records.Count));
    }

    public override bool IsAtEnd => _next == _order.Count;

    public override double? Progress => (double)_next / Math.Max(1, _order.Count);

    public override bool Read(TableChunk chunk, int mostRows)
    {
        for (chunk.Clear(Columns.Count); chunk.Count < mostRows && !IsAtEnd; _next++)
        {
            WideRecord record = _records[_order[_next]];
            Span<Cell> cells = chunk.Add(record.First);
            cells.Clear();
            cells[0] = chunk.Store(record.Name);
            for (int other = 0, column = 1; other < record.Others.Length; other++)
            {
                if (!_varies[other])
                {
                    cells[column++] = chunk.Store(record.Others[other]);
                }
            }

            foreach (var (feature, value) in record.Values)
            {
                if (!cells[_columnOfFeature[feature]].IsEmpty)
                {
                    _notes.Add(
                        $"record {UserText.Quote(record.Name)} has feature {UserText.Quote(_features[feature].Name)} "
                            + "more than once; the last value counts",
                        topic: "repeat");
                }

                cells[_columnOfFeature[feature]] = chunk.Store(_held.Owner, value);
            }
        }

        return chunk.Count > 0;
    }

    private void Add(TableChunk chunk, int row)
    {
        Span<Cell> cells = chunk.Cells(row);
        var (name, featureName, value) =
            (chunk.String(cells[_recordColumn]), chunk.String(cells[_featureColumn]), cells[_valueColumn]);
        var (_, _, line, problem, file) = chunk.Rows[row];
        if (problem is null && name.Length + featureName.Length == 0 && value.IsEmpty)
        {
            return;
        }

        // A bad row is a result of its own, so that it does not cost its record the other values.
        problem ??= name.Length == 0 ? "it names no record" : featureName.Length == 0 ? "it names no feature"
            : IsReadable(chunk, value, featureName) ? null : BadCell.Reason(chunk.String(value), featureName);
        if (problem is not null)
        {
            _held.Count(name.Length);
            _records.Add(new WideRecord(name, new Row(0, 0, line, problem, file), Others: []));
            return;
        }

        if (_recordOf.TryAdd(name, _records.Count))
        {
            _held.Count(name.Length);
            string[] others = Array.ConvertAll(_others, column => chunk.String(chunk.Cells(row)[column]));
            _records.Add(new WideRecord(name, new Row(0, 0, line, File: file), others));
        }

        int index = _recordOf[name], feature = FeatureOf(featureName);
        WideRecord record = _records[index];
        for (int other = 0; other < _others.Length; other++)
        {
            _varies[other] = _varies[other] || record.Others[other] != chunk.String(cells[_others[other]]);
        }

        _featureOrder.Add(record.Values is [.., var last] ? last.Feature : KeyOrderFinder.None, feature);
        _recordOrder.Add(_features[feature].LastRecord, index);
        _features[feature] = (_features[feature].Name, index);
        record.Values.Add((feature, _held.Hold(chunk, value)));
    }

    private int FeatureOf(string name)
    {
        if (_featureOf.TryAdd(name, _features.Count))
        {
            _features.Add((name, KeyOrderFinder.None));
        }

        return _features.Count <= TableLimits.MostFeatures
            ? _featureOf[name]
            : throw new TableException(
                $"the table names more than {TableLimits.MostFeatures:N0} features, "
                + "which is the limit (see --long-columns)");
    }

    private bool IsReadable(TableChunk chunk, Cell value, string feature) =>
        value.IsBinary || _options.BadCells == BadCells.Gap || SpelledNumber.IsNumber(chunk.Bytes(value))
        || _gaps.Contains(chunk.Bytes(value))
        || ColumnGaps.For(_options.Missing, ValueColumn, feature).Contains(chunk.Bytes(value));

    private sealed record WideRecord(string Name, Row First, string[] Others)
    {
        public List<(int Feature, Cell Value)> Values { get; } = [];
    }
}
