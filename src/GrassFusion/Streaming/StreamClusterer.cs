using System.Runtime.CompilerServices;

namespace GrassFusion.Streaming;

/// <summary>
/// A stream that learns as it answers, without a host. Solves run inside <see cref="Add"/> at fixed record counts,
/// so equal records and options give equal results. It serves one caller at a time.
/// </summary>
public sealed class StreamClusterer : IDisposable
{
    private readonly RecordProcessor _processor;
    private readonly StateFolder? _folder;
    private bool _isBroken;
    private bool _isDisposed;

    /// <summary>
    /// Starts a stream, or goes on from the checkpoint in <see cref="GrassFusionOptions.StateFolder"/>.
    /// </summary>
    /// <exception cref="ArgumentException">
    /// An option is out of range, or the features are not those of the checkpoint.
    /// </exception>
    /// <exception cref="IOException">The state folder is in use or cannot be read.</exception>
    /// <exception cref="InvalidDataException">The checkpoint is damaged or has a newer format.</exception>
    public StreamClusterer(GrassFusionOptions? options = null)
        : this(
            options ?? new(),
            new() { Mode = RefinementMode.Deterministic, Feed = FeedKind.Library, Answered = _ => { } })
    {
    }

    internal StreamClusterer(GrassFusionOptions options, EngineSetup setup)
    {
        options = options.Snapshot();
        _folder = options.StateFolder is { } path ? StateFolder.Open(path) : null;
        try
        {
            setup = setup with
            {
                SolveFailed = error => LastSolveError = error,
                SolveStarted = () => LastSolveError = null,
            };
            _processor = new(options, setup, _folder?.Load());
        }
        catch
        {
            _folder?.Dispose();
            throw;
        }
    }

    /// <summary>
    /// A cluster was born, split, merged, retired or returned. Raised before the results that show it are returned.
    /// </summary>
    public event EventHandler<ClusterChange>? ClusterChanged;

    /// <summary>
    /// An episode of outliers opened or ended, or the model changed. <see cref="Flush"/> ends every episode.
    /// </summary>
    public event EventHandler<StreamEvent>? EventFound;

    /// <summary>The model that answers now, or null before the first.</summary>
    public SubspaceModel? Model => _processor.Engine?.Model;

    /// <summary>Why the latest refinement failed, or null if it did not. The old model goes on answering.</summary>
    public Exception? LastSolveError { get; private set; }

    /// <summary>
    /// Takes a record and returns the results that are ready: none during the warm-up, then all that waited, and from
    /// then on this record's own, followed by any revisions. A record that cannot be read gets a rejected result.
    /// </summary>
    /// <exception cref="IOException">
    /// A checkpoint could not be written. The record was taken, and the next call returns its result.
    /// </exception>
    public IReadOnlyList<RecordResult> Add(StreamRecord record)
    {
        ArgumentNullException.ThrowIfNull(record);
        Take(record);
        return TakeResults();
    }

    /// <summary>
    /// Streams a sequence of any length and then flushes, with exactly one result for each record, in order. Results
    /// that earlier calls still owe come first. It reads a few hundred records ahead, and only as it is enumerated.
    /// </summary>
    public IEnumerable<RecordResult> AssignAll(IEnumerable<StreamRecord> records) =>
        Process(records).Where(result => result.Revision == 0);

    /// <summary>
    /// As <see cref="AssignAll"/>, but it reads nothing ahead: after the warm-up, each record is answered as it comes.
    /// </summary>
    /// <param name="records">The records to answer and to learn from.</param>
    /// <param name="cancellationToken">Is heeded between records, so the stream can be used afterwards.</param>
    public IAsyncEnumerable<RecordResult> AssignAllAsync(
        IAsyncEnumerable<StreamRecord> records, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(records);
        return Enumerate(cancellationToken).Where(result => result.Revision == 0);

        async IAsyncEnumerable<RecordResult> Enumerate([EnumeratorCancellation] CancellationToken token)
        {
            await foreach (var record in records.WithCancellation(token).ConfigureAwait(false))
            {
                token.ThrowIfCancellationRequested();
                Take(StreamRecord.OrRejected(record));
                while (_processor.Results.TryDequeue(out var result))
                {
                    yield return result;
                }
            }

            FlushEngine();
            while (_processor.Results.TryDequeue(out var result))
            {
                yield return result;
            }
        }
    }

    /// <summary>
    /// As <see cref="AssignAll"/>, but with revisions in between: an outlier that a later model places gets a second
    /// result.
    /// </summary>
    public IEnumerable<RecordResult> Process(IEnumerable<StreamRecord> records)
    {
        ArgumentNullException.ThrowIfNull(records);
        return Enumerate();

        // Results leave the queue one by one, so that a caller who stops early finds the rest in the next call.
        IEnumerable<RecordResult> Enumerate()
        {
            using var chunks = records.Select(StreamRecord.OrRejected).Chunk(RecordProcessor.BatchRecords)
                .GetEnumerator();
            for (var more = true; more;)
            {
                more = chunks.MoveNext();
                if (more)
                {
                    Run(chunks.Current, static (processor, chunk) => processor.Process(chunk));
                }
                else
                {
                    FlushEngine();
                }

                while (_processor.Results.TryDequeue(out var result))
                {
                    yield return result;
                }
            }
        }
    }

    /// <summary>
    /// Answers every record that still waits, ending the warm-up early if it must, and writes a checkpoint if state is
    /// kept.
    /// </summary>
    /// <exception cref="IOException">
    /// The checkpoint could not be written. The next call returns the results.
    /// </exception>
    public IReadOnlyList<RecordResult> Flush()
    {
        FlushEngine();
        return TakeResults();
    }

    /// <summary>
    /// Writes a last checkpoint if state is kept, and frees the folder. Records that still wait for the
    /// first model are neither answered nor saved: call <see cref="Flush"/> first.
    /// </summary>
    public void Dispose()
    {
        if (_isDisposed)
        {
            return;
        }

        _isDisposed = true;
        using (_folder)
        using (_processor)
        {
            Save(now: !_isBroken);
        }
    }

    private void Take(StreamRecord record) => Run(record, static (processor, record) => processor.Process([record]));

    private void FlushEngine()
    {
        Run(0, static (processor, _) => processor.Flush());
        Save(now: true);
    }

    private void Run<T>(T argument, Action<RecordProcessor, T> step)
    {
        ObjectDisposedException.ThrowIf(_isDisposed, this);
        if (_isBroken)
        {
            throw new InvalidOperationException("The stream failed in an earlier call. Start a new one.");
        }

        // Stays set if the engine throws, after which its state must be neither used nor saved.
        _isBroken = true;
        step(_processor, argument);
        _isBroken = false;

        Save(now: false);
        while (_processor.Changes.TryDequeue(out var change))
        {
            ClusterChanged?.Invoke(this, change);
        }

        while (_processor.Events.TryDequeue(out var found))
        {
            EventFound?.Invoke(this, found);
        }
    }

    private void Save(bool now)
    {
        if (_isBroken || _folder is null || _processor.Engine is not { } engine
            || !(now ? engine.HasNews : engine.IsCheckpointDue))
        {
            return;
        }

        try
        {
            _folder.Save(engine.Capture());
        }
        catch
        {
            engine.CheckpointFailed();
            throw;
        }
    }

    private RecordResult[] TakeResults()
    {
        var results = _processor.Results.ToArray();
        _processor.Results.Clear();
        return results;
    }
}
