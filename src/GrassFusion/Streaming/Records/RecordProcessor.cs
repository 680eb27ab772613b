using System.Text;
using GrassFusion.Solving;
using GrassFusion.Streaming;
using GrassFusion.Streaming.Records;

namespace GrassFusion.Feeds;

/// <summary>
/// The engine in terms of <see cref="StreamRecord"/>s and their results, which also finds the features. It serves one
/// caller at a time, who empties <see cref="Results"/>, <see cref="Changes"/> and <see cref="Events"/> after each call.
/// </summary>
public sealed class RecordProcessor : IDisposable
{
    private readonly GrassFusionOptions _options;
    private readonly EngineSetup _setup;
    private readonly List<StreamRecord> _beforeFeatures = [];
    private readonly EventFinder _events;
    private readonly FeatureCandidates _candidates = new();
    private RecordLayout? _layout;
    private RecordBatch? _spare;
    private long _firstArrival;
    private long _answeredWithoutFeatures;

    /// <summary>Starts a stream, or goes on from a checkpoint.</summary>
    /// <param name="options">The stream's settings.</param>
    /// <param name="setup">Its callbacks are called after this class's own, and its kind of feed is not used.</param>
    /// <param name="checkpoint">Null for a new stream.</param>
    /// <exception cref="ArgumentException">An option is out of range.</exception>
    public RecordProcessor(GrassFusionOptions options, EngineSetup setup, Checkpoint? checkpoint)
    {
        ArgumentNullException.ThrowIfNull(options);
        ArgumentNullException.ThrowIfNull(setup);
        (_options, _events) = (options.Snapshot(), new(Events.Enqueue));
        _setup = setup with
        {
            Feed = FeedKind.Library,
            Answered = OnAnswered + setup.Answered,
            Revised = OnRevised + setup.Revised,
            ModelChanged = OnModelChanged + setup.ModelChanged,
        };
        if (checkpoint is not null)
        {
            _layout = new(checkpoint.Features, options.Features);
            Engine = new(checkpoint, options, _setup);
            _layout = options.Features is null ? LayoutOf(Engine) : _layout;
            if (Engine.Model is { } model)
            {
                _events.ModelChanged(new(model, [], Engine.Records, TimeSpan.Zero));
            }
        }
        else if (options.Features is { } features)
        {
            Start(features);
        }
    }

    /// <summary>
    /// A good number of records for one call: enough to fill the vector lanes many times over, and few enough to answer
    /// in a fraction of a millisecond.
    /// </summary>
    public static int BatchRecords => 256;

    /// <summary>
    /// The engine. It is null until the features are known, and is replaced if they turn out to be others.
    /// </summary>
    public StreamEngine? Engine { get; private set; }

    /// <summary>One first result for each record, in order, with revisions in between.</summary>
    public Queue<RecordResult> Results { get; } = new();

    /// <summary>Births, splits, merges, retirements and returns.</summary>
    public Queue<ClusterChange> Changes { get; } = new();

    /// <summary>Episodes of outliers, and changes of the model.</summary>
    public Queue<StreamEvent> Events { get; } = new();

    /// <summary>The records that wait for the features or the first model.</summary>
    public int HeldRecords => _beforeFeatures.Count + (Engine?.HeldRecords ?? 0);

    /// <summary>As <see cref="StreamEngine.Accepting"/>.</summary>
    public Task Accepting => Engine?.Accepting ?? Task.CompletedTask;

    /// <summary>The episodes that have not ended, as they stand. Unlike the rest, any thread may call it.</summary>
    public IReadOnlyList<StreamEvent> OpenEpisodes()
    {
        lock (_events)
        {
            return [.. _events.Open];
        }
    }

    /// <summary>Takes records in. None may be null.</summary>
    public void Process(ReadOnlySpan<StreamRecord> records)
    {
        while (Engine is not null && _beforeFeatures.Count == 0 && !records.IsEmpty)
        {
            records = records[Submit(records, mayChangeFeatures: _options.Features is null)..];
            if (records.IsEmpty || IsProvisional(pending: 0))
            {
                break;
            }

            AddFeatures(_candidates.Take(Engine.Features));
            records = records[Submit(records[..1], mayChangeFeatures: false)..];
        }

        if (!records.IsEmpty)
        {
            HoldForFeatures(records);
        }
    }

    /// <summary>Ends a warm-up that is overdue, and then does as <see cref="StreamEngine.Poll"/>.</summary>
    public void Poll()
    {
        if (_beforeFeatures.Count > 0 && _setup.Time.GetElapsedTime(_firstArrival) >= _options.WarmUpTime)
        {
            EndWarmUp();
        }

        Engine?.Poll();
    }

    /// <summary>As <see cref="StreamEngine.EndWarmUp"/>.</summary>
    public void EndWarmUp()
    {
        DiscoverFeatures();
        Engine?.EndWarmUp();
    }

    /// <summary>Answers every record that is held, and ends every episode.</summary>
    public void Flush()
    {
        DiscoverFeatures();
        Engine?.Flush();
        lock (_events)
        {
            _events.Flush();
        }
    }

    /// <summary>Gives up a solve that is running.</summary>
    public void Dispose() => Engine?.Dispose();

    private static RecordLayout LayoutOf(StreamEngine engine) =>
        new(engine.Features) { FirstFeatures = engine.Model?.FirstFeatures };

    private static List<(StreamRecord Record, string? Reason)> SourcesOf(RecordBatch batch) =>
        (List<(StreamRecord, string?)>)batch.Tag!;

    /// <summary>
    /// A byte that says whether there is an id, then the id. An awaited record has nowhere to receive a revision.
    /// </summary>
    private static byte[]? OriginOf(RecordBatch batch, int index) => SourcesOf(batch)[index].Record switch
    {
        { Recipient: not null } => null,
        { Id: { } id } => [1, .. Encoding.UTF8.GetBytes(id)],
        _ => [0],
    };

    private void HoldForFeatures(ReadOnlySpan<StreamRecord> records)
    {
        if (_beforeFeatures.Count == 0)
        {
            _firstArrival = _setup.Time.GetTimestamp();
            for (; !records.IsEmpty && !FeatureDiscovery.ShowsFeatures(records[0]); records = records[1..])
            {
                Results.Enqueue(FeatureDiscovery.AnswerWithoutFeatures(records[0], ++_answeredWithoutFeatures));
            }
        }

        _beforeFeatures.AddRange(records);
        if (_beforeFeatures.Count < _options.WarmUpRecords)
        {
            return;
        }

        DiscoverFeatures();
        if (_setup.Mode == RefinementMode.Background)
        {
            // If some were rejected the engine wants more, and its clock would make the first record wait a second
            // time.
            Engine!.EndWarmUp();
        }
    }

    private void DiscoverFeatures()
    {
        if (_beforeFeatures.Count > 0)
        {
            StreamRecord[] records = [.. _beforeFeatures];
            _beforeFeatures.Clear();

            // Only the warm-up's own count, so that the features do not depend on how the records were batched.
            var features = FeatureDiscovery.Discover(records.Take(_options.WarmUpRecords));
            if (Engine is null)
            {
                Start(features);
            }
            else
            {
                Reconsider(features, records);
            }

            Submit(records, mayChangeFeatures: false);
        }
    }

    /// <summary>
    /// Real traffic replaces a provisional model. A few records by name only add their features to it.
    /// </summary>
    private void Reconsider(IReadOnlyList<string> features, StreamRecord[] records)
    {
        var isByName = 2 * records.Count(record => record.Names is not null) >= records.Length;
        if (records.Length >= (isByName ? StreamEngine.ProvisionalRecords : Engine!.RecordsSeen))
        {
            using var replaced = Engine!;
            replaced.Flush();
            (Engine, _spare) = (new(features, _options, _setup, replaced), null);
            _layout = LayoutOf(Engine);
        }
        else if (isByName)
        {
            AddFeatures(
                [.. features.Except(Engine!.Features).Take(SolverOptions.MostFeatures - Engine.Features.Count)]);
        }
    }

    private void AddFeatures(string[] names)
    {
        if (names.Length > 0)
        {
            Engine!.AddFeatures(names);
            (_layout, _spare) = (LayoutOf(Engine), null);
        }
    }

    private bool IsProvisional(int pending) => Engine!.RecordsSeen + pending < StreamEngine.ProvisionalRecords;

    /// <summary>Whether the features are to change before a record that does not fit them.</summary>
    private bool CallsForChange(StreamRecord record, int pending)
    {
        if (record.Reason is not null || !FeatureDiscovery.ShowsFeatures(record))
        {
            return false;
        }

        foreach (var name in _layout!.UnknownNames(record))
        {
            _candidates.Count(name);
        }

        return IsProvisional(pending) || (_candidates.AreDue && Engine!.CanAddFeatures);
    }

    private void Start(IReadOnlyList<string> features)
    {
        _layout = new(features);
        Engine = new(features, _options, _setup, _answeredWithoutFeatures);
    }

    /// <summary>Returns how many it took: all, unless the features are to change before the next.</summary>
    private int Submit(ReadOnlySpan<StreamRecord> records, bool mayChangeFeatures)
    {
        var batch = _spare
            ?? new(Engine!.Features.Count, _options.Uncertainty,
                records.Length)
            { Tag = new List<(StreamRecord, string?)>(), Origin = OriginOf };
        _spare = null;
        batch.Clear();
        var sources = SourcesOf(batch);
        sources.Clear();
        var readable = 0;
        foreach (var record in records)
        {
            var reason = _layout!.Add(record, batch);
            var isMisfit = reason is not null || (record.IgnoresUnknownNames && _layout.UnknownNames(record).Any());
            if (isMisfit && mayChangeFeatures && CallsForChange(record, readable))
            {
                batch.Table.RemoveLast();
                break;
            }

            readable += reason is null ? 1 : 0;
            sources.Add((record, reason));
        }

        var taken = batch.Count;
        if (taken > 0)
        {
            Engine!.Process(batch);
        }

        return taken;
    }

    private void OnAnswered(RecordBatch batch)
    {
        var sources = SourcesOf(batch);
        for (var index = 0; index < batch.Count; index++)
        {
            var (record, reason) = sources[index];
            Results.Enqueue(_layout!.Result(batch, index, record, reason));
        }

        lock (_events)
        {
            _events.Observe(batch, Engine!.Features, index =>
                new(sources[index].Record.Id, sources[index].Record.Unit, sources[index].Record.Time));
        }

        // Not reused during the warm-up, where a large batch would be held for the sake of a record or two.
        _spare = batch.Count <= BatchRecords && !Engine!.IsWarmingUp ? batch : null;
    }

    private void OnRevised(RecordBatch record, byte[] origin)
    {
        var id = origin is [1, ..] ? Encoding.UTF8.GetString(origin.AsSpan(1)) : null;
        Results.Enqueue(_layout!.Result(record, 0, new StreamRecord([], id), revision: 1));
    }

    private void OnModelChanged(ModelUpdate update)
    {
        _events.ModelChanged(update);
        foreach (var change in update.Changes)
        {
            Changes.Enqueue(change);
        }
    }
}
