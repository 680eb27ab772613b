using GrassFusion.Cli.Formats.Results;
using GrassFusion.Cli.Formats.Tables;
using GrassFusion.Shared.Numbers;
using GrassFusion.Shared.Text;

namespace GrassFusion.Cli.Formats.Columns;

/// <summary>
/// Settles a table's layout. The user's flags come first, then the model's features, the format's types and the sampled
/// cells.
/// </summary>
internal sealed class LayoutDetector
{
    // In fewer rows, a model's feature that has only text is more likely damaged than a column of notes.
    private const int TellingRows = 32;

    private readonly TableSource _source;
    private readonly TableChunk _sample;
    private readonly TableOptions _options;
    private readonly Notes _notes;
    private readonly ColumnProfile[] _profiles;
    private readonly Gaps[] _gaps;
    private readonly string[] _names;
    private readonly ColumnKind?[] _stated;
    private readonly int _firstUsed;
    private readonly bool _mayHoldNotes;

    private LayoutDetector(TableSource source, TableChunk sample, TableOptions options, Notes notes)
    {
        (_source, _sample, _options, _notes) = (source, sample, options, notes);
        _mayHoldNotes = options.ModelFeatures is null || sample.Count >= TellingRows;
        _gaps = ColumnGaps.Of(source, options, notes);
        _profiles = ColumnProfile.Of(sample, _gaps);

        // Without a header, a column may be empty so far only because its values come late.
        int width = _profiles.Length;
        bool IsPadding(int column) =>
            source.Columns[column] is { Name.Length: 0, Kind: null } && _profiles[column].Filled == 0;
        while (width > 1 && (source.HasNames || source.IsAtEnd) && source.Delimiter is not null && IsPadding(width - 1))
        {
            width--;
        }

        while (_firstUsed < width - 1 && source.HasNames && IsPadding(_firstUsed))
        {
            _firstUsed++;
        }

        _names = ColumnNames.Unique([.. source.Columns.Take(width).Select(column => column.Name)], notes);
        _stated = new ColumnKind?[width];
    }

    public static TableLayout Detect(TableSource source, TableChunk sample, TableOptions options, Notes notes) =>
        new LayoutDetector(source, sample, options, notes).Detect();

    private TableLayout Detect()
    {
        int id = ApplyFlags();
        var (time, unit) = StateStamps();
        PassOverEarlierResults();
        var columns = new List<Column>();
        for (int i = _firstUsed; i < _names.Length; i++)
        {
            SourceColumn given = _source.Columns[i];
            bool isIndex = i == 0 && _source.HasNames && given.Name.Length == 0;
            ColumnKind Found() =>
                given.Kind ?? KindDetector.Detect(given.Name, _profiles[i], isIndex, _options.BadCells);

            // A unit column of text stays text when a flag or the model names it, as when it is detected.
            ColumnKind kind = i == unit && i != id && _stated[i] == ColumnKind.Id && Found() == ColumnKind.Text
                ? ColumnKind.Text
                : _stated[i] ?? Found();
            string name = given.Name.Length == 0 && _source.HasNames && kind == ColumnKind.Id
                && !_names.Contains("index")
                ? "index"
                : _names[i];
            columns.Add(new Column(name, kind, i));
        }

        Column? At(int source) => source == Column.None ? null : columns.Find(column => column.Source == source);
        HashSet<int> pinned = _options.ModelFeatures is { } model
            ? ModelColumns.MarkFeatures(columns, model, _source.HasNames, MayBeFeature, _profiles)
            : [];
        var stampDetector = new StampDetector(new SampledRows(_sample, _profiles), _source.HasNames, _notes)
        {
            NamedTime = [.. time.Select(At).OfType<Column>()],
            IsTimeFlagged = _options.TimeColumn is not null,
            NamedUnit = At(unit),
        };
        StampLayout stamps = stampDetector.Detect(columns, column => column.Kind == ColumnKind.Feature
            ? IsGuessed(column) && !pinned.Contains(column.Source)
            : column.Kind is not (ColumnKind.Label or ColumnKind.Ignored));
        IReadOnlyList<string> features = _options.ModelFeatures is { } known
            ? ModelColumns.Match(columns, known, _source.HasNames, MayBeFeature, _notes)
            : NumberFeatures(columns);
        DescribeFeatures(columns);
        GiveHints(columns, features.Count);
        return new TableLayout(columns, features, id == Column.None ? columns.Find(IsOwnId) : At(id))
        {
            Stamps = stamps,
        };
    }

    /// <summary>The time and unit columns that the user or the model names. One of them may be the id too.</summary>
    private (int[] Time, int Unit) StateStamps()
    {
        const int MostTimeParts = 6;
        bool IsOpen(string name) => Array.IndexOf(_names, name) is >= 0 and var column && _stated[column] is null;
        int[] Find(string? given, string? stored, string flag, ColumnKind kind)
        {
            string[] names = (given ?? stored) is { } list ? ColumnNames.Listed(_names, list) : [];
            if (given is null && !names.All(IsOpen))
            {
                return [];
            }

            int[] columns = Array.ConvertAll(names, name => ColumnNames.Find(_names, name, flag));
            foreach (int column in columns)
            {
                _stated[column] = _stated[column] is ColumnKind.Feature or ColumnKind.Label
                    ? throw TwoRoles(column)
                    : _stated[column] ?? kind;
            }

            return columns;
        }

        int[] time = Find(_options.TimeColumn, _options.ModelColumns.Time, "--time-column", ColumnKind.Date);
        int[] unit = Find(_options.UnitColumn, _options.ModelColumns.Unit, "--unit-column", ColumnKind.Id);
        return time.Length > MostTimeParts
            ? throw new TableException("--time-column takes at most six columns, from the year to the second")
            : unit.Length > 1 ? throw new TableException("--unit-column takes one column")
            : (time, unit.FirstOrDefault(Column.None));
    }

    private TableException TwoRoles(int column) =>
        new($"column {UserText.Quote(_names[column])} is given two roles; name it in one flag only");

    private bool MayBeFeature(Column column) => _stated[column.Source] is null or ColumnKind.Feature;

    private bool IsOwnId(Column column) =>
        column.Kind == ColumnKind.Id
            && (_source.Columns[column.Source].IsRecordId
                || column.Name.Equals("id", StringComparison.OrdinalIgnoreCase));

    /// <summary>Returns the id column that the user named.</summary>
    private int ApplyFlags()
    {
        int State(int column, ColumnKind kind)
        {
            _stated[column] = _stated[column] is null || _stated[column] == kind ? kind : throw TwoRoles(column);
            return column;
        }

        void StateAll(IReadOnlyList<string> given, string flag, ColumnKind kind)
        {
            foreach (string value in given)
            {
                foreach (string name in ColumnNames.Listed(_names, value))
                {
                    State(ColumnNames.Find(_names, name, flag), kind);
                }
            }
        }

        StateAll(_options.IgnoredColumns, "--ignore-column", ColumnKind.Ignored);
        StateAll(_options.FeatureColumns, "--feature-column", ColumnKind.Feature);
        if (_options.LabelColumn is { } label)
        {
            State(ColumnNames.Find(_names, label, "--label-column"), ColumnKind.Label);
        }

        return _options.IdColumn is { } id
            ? State(ColumnNames.Find(_names, id, "--id-column"), ColumnKind.Id)
            : Column.None;
    }

    /// <summary>When a table of results is read again, its clusters and scores are not features.</summary>
    private void PassOverEarlierResults()
    {
        string[] fields = ResultLayout.FieldsOf(ResultShape.Results);
        if (!_names.AsSpan().StartsWith(fields) || _profiles[Array.IndexOf(fields, ResultFields.Status)].Numbers > 0)
        {
            return;
        }

        // The first field is the id, which stays one.
        for (int i = 1; i < fields.Length; i++)
        {
            _stated[i] ??= ColumnKind.Ignored;
        }
    }

    private List<string> NumberFeatures(List<Column> columns)
    {
        // A table's only column is its data, even if it counts like an id.
        var features = new List<string>();
        for (int i = 0; i < columns.Count; i++)
        {
            if (columns[i].Kind == ColumnKind.Feature
                || (columns is [var only] && _stated[only.Source] is null && _profiles[only.Source] is { Texts: 0 }))
            {
                columns[i] = columns[i] with { Kind = ColumnKind.Feature, Feature = features.Count };
                features.Add(columns[i].Name);
            }
        }

        return features.Count switch
        {
            0 => throw new TableException(
                $"no column holds numbers to learn from; the columns are {UserText.List(_names)} "
                + "(see --delimiter and --feature-column)"),
            > TableLimits.MostFeatures => throw new TableException(
                $"the table has {features.Count:N0} features, and the limit is {TableLimits.MostFeatures:N0}; "
                + "if each column is a record, give --transpose"),
            _ => features,
        };
    }

    private void DescribeFeatures(List<Column> columns)
    {
        var marks = new DecimalDetector(
            columns.FindAll(column => column.IsGivenFeature).ConvertAll(column => _profiles[column.Source]),
            _source.Delimiter,
            _notes);
        for (int i = 0; i < columns.Count; i++)
        {
            if (columns[i] is { IsGivenFeature: true } column)
            {
                columns[i] = column with
                {
                    Decimal = _options.Decimal ?? marks.Detect(column.Name, _profiles[column.Source]),
                    Gaps = _gaps[column.Source],
                    Sampled = _profiles[column.Source].Extremes.Varied,
                    Marks = _profiles[column.Source].Extremes.Marks,
                    WasEmptyInSample = _profiles[column.Source].Numbers == 0 && _mayHoldNotes && IsGuessed(column),
                };
            }
        }
    }

    private void GiveHints(List<Column> columns, int features)
    {
        SentinelHints.OfSample(columns, _notes);
        foreach (Column column in columns.FindAll(column => column.Source != Column.None))
        {
            if (IsGuessed(column))
            {
                LayoutHints.OfKind(column, _profiles[column.Source], _notes);
            }
        }

        if (_source.ValueColumn is null)
        {
            LayoutHints.OfWideTable(columns, features, _notes);
        }
    }

    /// <summary>Whether neither a flag nor the format says what the column holds.</summary>
    private bool IsGuessed(Column column) => (_stated[column.Source] ?? _source.Columns[column.Source].Kind) is null;
}
