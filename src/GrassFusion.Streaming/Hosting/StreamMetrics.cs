using System.Collections.Concurrent;
using System.Diagnostics.Metrics;
using GrassFusion.Streaming;
using GrassFusion.Streaming.Hosting;

namespace GrassFusion.Feeds;

/// <summary>
/// The instruments of one stream. A feed takes them from the host's services, and any thread may call them.
/// </summary>
public sealed class StreamMetrics
{
    /// <summary>The name of the meter.</summary>
    public const string MeterName = "GrassFusion";

    /// <summary>From a refinement that changes little to a first solve on wide records, in seconds.</summary>
    private static readonly double[] SolveBuckets = [0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 100];

    private readonly TimeProvider _time;
    private readonly KeyValuePair<string, object?>[] _streamTags;
    private readonly KeyValuePair<string, object?>[][] _statusTags;
    private readonly Counter<long> _records;
    private readonly Counter<long> _revisions;
    private readonly Counter<long> _changes;
    private readonly Counter<long> _events;
    private readonly UpDownCounter<long> _openEpisodes;
    private readonly Counter<long> _featureChanges;
    private readonly Counter<long> _solveFailures;
    private readonly Counter<long> _checkpointFailures;
    private readonly Histogram<double> _solveDuration;
    private readonly ConcurrentDictionary<string, Func<int>> _queues = new();
    private volatile InUse? _inUse;

    internal StreamMetrics(IMeterFactory meters, TimeProvider time, StreamName name)
    {
        _time = time;
        _streamTags = name.Key is null ? [] : [new("stream", name.Key)];
        _statusTags = Array.ConvertAll(Enum.GetValues<RecordStatus>(), status => Tags("status", status));
        Meter = meters.Create(MeterName);
        _records = Meter.CreateCounter<long>("grassfusion.records", "{record}", "Records answered, by status.");
        _revisions = Meter.CreateCounter<long>(
            "grassfusion.revisions", "{record}", "Outliers that a later model placed.");
        _changes = Meter.CreateCounter<long>(
            "grassfusion.cluster.changes", "{change}", "Changes to the set of clusters, by kind.");
        _events = Meter.CreateCounter<long>(
            "grassfusion.events", "{event}", "Events, by kind. An episode counts when it opens.");
        _openEpisodes = Meter.CreateUpDownCounter<long>(
            "grassfusion.episodes.open", "{episode}", "Episodes of outliers that go on.");
        _featureChanges = Meter.CreateCounter<long>(
            "grassfusion.feature.changes", "{change}", "Features that were added, stopped or resumed, by kind.");
        _solveFailures = Meter.CreateCounter<long>("grassfusion.solve.failures", "{solve}", "Solves that failed.");
        _checkpointFailures = Meter.CreateCounter<long>(
            "grassfusion.checkpoint.failures", "{checkpoint}", "Checkpoints that could not be written.");
        _solveDuration = Meter.CreateHistogram(
            "grassfusion.solve.duration",
            "s",
            "The time of each solve.",
            null,
            new InstrumentAdvice<double> { HistogramBucketBoundaries = SolveBuckets });
        Meter.CreateObservableGauge(
            "grassfusion.model.version",
            () => OfModel(use => use.Model.Version),
            "{version}",
            "The version of the model that answers.");
        Meter.CreateObservableGauge(
            "grassfusion.model.clusters",
            () => OfModel(use => use.Model.Clusters.Count),
            "{cluster}",
            "The clusters of the model that answers.");
        Meter.CreateObservableGauge(
            "grassfusion.model.age",
            () => OfModel(use => time.GetElapsedTime(use.Since).TotalSeconds),
            "s",
            "The time since that model began to answer here.");
        Meter.CreateObservableGauge("grassfusion.queue.depth", QueueDepths, "{record}", "Records that wait, by queue.");
    }

    /// <summary>For a feed's own instruments.</summary>
    public Meter Meter { get; }

    /// <summary>Counts answered records by their status.</summary>
    public void Answered(RecordBatch batch)
    {
        ArgumentNullException.ThrowIfNull(batch);
        Span<int> counts = stackalloc int[_statusTags.Length];
        foreach (var placement in batch.Placements)
        {
            counts[(int)placement.Status]++;
        }

        Add(counts);
    }

    internal void Answered(Queue<RecordResult> results)
    {
        Span<int> counts = stackalloc int[_statusTags.Length];
        foreach (var result in results)
        {
            if (result.Revision > 0)
            {
                Revised();
            }
            else
            {
                counts[(int)result.Status]++;
            }
        }

        Add(counts);
    }

    /// <summary>Counts an outlier that a later model placed.</summary>
    public void Revised() => _revisions.Add(1, _streamTags);

    /// <summary>For a model that was loaded or received, and not solved here.</summary>
    public void ModelInUse(SubspaceModel model) =>
        _inUse = new(model ?? throw new ArgumentNullException(nameof(model)), _time.GetTimestamp());

    internal void Solved(ModelUpdate update)
    {
        ModelInUse(update.Model);
        _solveDuration.Record(update.SolveTime.TotalSeconds, _streamTags);
        foreach (var change in update.Changes)
        {
            _changes.Add(1, Tags("kind", change.Kind));
        }
    }

    /// <summary>Counts an event.</summary>
    public void Found(StreamEvent found)
    {
        ArgumentNullException.ThrowIfNull(found);
        var isEpisode = found.Kind == StreamEventKind.Outlier;
        _openEpisodes.Add(!isEpisode ? 0 : found.IsOpen ? 1 : -1, _streamTags);
        _events.Add(isEpisode && !found.IsOpen ? 0 : 1, Tags("kind", found.Kind));
    }

    internal void FeatureChanged(FeatureChange change) => _featureChanges.Add(1, Tags("kind", change));

    internal void SolveFailed() => _solveFailures.Add(1, _streamTags);

    internal void CheckpointFailed() => _checkpointFailures.Add(1, _streamTags);

    /// <summary>
    /// Reports a queue's depth under that name, in place of any earlier source. The function is called from any thread.
    /// </summary>
    public void ObserveQueue(string name, Func<int> depth) =>
        _queues[name] = depth ?? throw new ArgumentNullException(nameof(depth));

    private KeyValuePair<string, object?>[] Tags(string key, Enum value) =>
        [new(key, value.ToString().ToLowerInvariant()), .. _streamTags];

    private void Add(ReadOnlySpan<int> countsByStatus)
    {
        for (var status = 0; status < countsByStatus.Length; status++)
        {
            if (countsByStatus[status] > 0)
            {
                _records.Add(countsByStatus[status], _statusTags[status]);
            }
        }
    }

    private IEnumerable<Measurement<T>> OfModel<T>(Func<InUse, T> measure)
        where T : struct => _inUse is { } use ? [new(measure(use), _streamTags)] : [];

    private IEnumerable<Measurement<int>> QueueDepths() =>
        _queues.Select(
            queue => new Measurement<int>(queue.Value(), _streamTags.Prepend(new("queue", queue.Key))));

    private sealed record InUse(SubspaceModel Model, long Since);
}
