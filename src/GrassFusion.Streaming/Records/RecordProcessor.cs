using System.Text;
using GrassFusion.Streaming.Engine;
using GrassFusion.Streaming.Stages;
using GrassFusion.Streaming.State;

namespace GrassFusion.Streaming.Records;

/// <summary>
/// The engine in terms of the public records and results, shared by the plain API and the hosted service. It serves one
/// caller at a time, who empties <see cref="Results"/> and <see cref="Changes"/> after each call.
/// </summary>
internal sealed class RecordProcessor : IDisposable
{
    /// <summary>Enough to fill the vector lanes many times over, and few enough to answer in a fraction of a millisecond.</summary>
    public const int BatchRecords = 256;

    private readonly GrassFusionOptions _options;
    private readonly EngineSetup _setup;
    private readonly List<StreamRecord> _beforeFeatures = [];
    private RecordLayout? _layout;
    private RecordBatch? _spare;
    private long _firstArrival;
    private long _answeredWithoutFeatures;

    /// <summary>The callbacks of <paramref name="setup"/> are called too, after this class's own.</summary>
    public RecordProcessor(GrassFusionOptions options, EngineSetup setup, Checkpoint? checkpoint)
    {
        _options = options;
        _setup = setup with { Answered = OnAnswered + setup.Answered, Revised = OnRevised + setup.Revised, ModelChanged = OnModelChanged + setup.ModelChanged };
        if (checkpoint is not null)
        {
            _layout = new(checkpoint.Features, options.Features);
            Engine = new(checkpoint, options, _setup);
        }
        else if (options.Features is { } features)
        {
            Start(features);
        }
    }

    /// <summary>Null until the features are known.</summary>
    public StreamEngine? Engine { get; private set; }

    public Queue<RecordResult> Results { get; } = new();

    public Queue<ClusterChange> Changes { get; } = new();

    public int HeldRecords => _beforeFeatures.Count + (Engine?.HeldRecords ?? 0);

    public Task Accepting => Engine?.Accepting ?? Task.CompletedTask;

    public void Process(ReadOnlySpan<StreamRecord> records)
    {
        if (Engine is null)
        {
            HoldForFeatures(records);
        }
        else if (!records.IsEmpty)
        {
            Submit(records);
        }
    }

    public void Poll()
    {
        if (_beforeFeatures.Count > 0 && _setup.Time.GetElapsedTime(_firstArrival) >= _options.WarmUpTime)
        {
            EndWarmUp();
        }

        Engine?.Poll();
    }

    public void EndWarmUp()
    {
        DiscoverFeatures();
        Engine?.EndWarmUp();
    }

    public void Flush()
    {
        DiscoverFeatures();
        Engine?.Flush();
    }

    public void Dispose() => Engine?.Dispose();

    private static List<(StreamRecord Record, string? Reason)> SourcesOf(RecordBatch batch) => (List<(StreamRecord, string?)>)batch.Tag!;

    /// <summary>A byte that says whether there is an id, then the id. An awaited record has nowhere to receive a revision.</summary>
    private static byte[]? OriginOf(RecordBatch batch, int index) => SourcesOf(batch)[index].Record switch
    {
        { Waiter: not null } => null,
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
            // If some were rejected the engine wants more, and its clock would make the first record wait a second time.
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
            Start(FeatureDiscovery.Discover(records.Take(_options.WarmUpRecords)));
            Submit(records);
        }
    }

    private void Start(IReadOnlyList<string> features)
    {
        _layout = new(features);
        Engine = new(features, _options, _setup, _answeredWithoutFeatures);
    }

    private void Submit(ReadOnlySpan<StreamRecord> records)
    {
        var batch = _spare ?? new(Engine!.Features.Count, _options.Uncertainty, records.Length) { Tag = new List<(StreamRecord, string?)>(), Origin = OriginOf };
        _spare = null;
        batch.Clear();
        var sources = SourcesOf(batch);
        sources.Clear();
        foreach (var record in records)
        {
            sources.Add((record, _layout!.Add(record, batch)));
        }

        Engine!.Process(batch);
    }

    private void OnAnswered(RecordBatch batch)
    {
        var sources = SourcesOf(batch);
        for (var index = 0; index < batch.Count; index++)
        {
            var (record, reason) = sources[index];
            Results.Enqueue(_layout!.Result(batch, index, record, reason));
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
        foreach (var change in update.Changes)
        {
            Changes.Enqueue(change);
        }
    }
}
