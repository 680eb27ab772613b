using System.Runtime.CompilerServices;
using GrassFusion.Alarms;
using GrassFusion.Streaming.Records;

namespace GrassFusion.Streaming;

/// <summary>
/// Answers records with one model and learns nothing. Callers on several threads take turns; for speed, give each its
/// own.
/// </summary>
public sealed class ModelAssigner
{
    private readonly Lock _turn = new();
    private readonly RecordPipeline _pipeline;
    private readonly RecordLayout _layout;
    private readonly RecordBatch _batch;
    private readonly AlarmSettings _alarms;
    private readonly int _mostUnits;
    private long _records;

    /// <summary>Prepares to answer with a model.</summary>
    /// <param name="model">From <see cref="ModelFitter"/>, <see cref="ModelFile"/> or a running stream.</param>
    /// <param name="options">
    /// Only <see cref="GrassFusionOptions.Features"/>, <see cref="GrassFusionOptions.Uncertainty"/>,
    /// <see cref="GrassFusionOptions.Explain"/>, <see cref="GrassFusionOptions.AlarmRate"/>,
    /// <see cref="GrassFusionOptions.Order"/> and <see cref="GrassFusionOptions.MaxUnits"/> have an effect.
    /// </param>
    /// <exception cref="ArgumentException">
    /// An option is out of range, or the features are not the model's in some order.
    /// </exception>
    public ModelAssigner(SubspaceModel model, GrassFusionOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(model);
        options = (options ?? new()).Snapshot();
        _layout = new(model.Features, options.Features) { FirstFeatures = model.FirstFeatures };
        _pipeline = new(alarms: _alarms = options.Alarms(isFrozen: true)) { Model = model.Under(options.Order) };
        _mostUnits = options.MaxUnits;
        _batch = new(model.Features.Count, options.Uncertainty);
    }

    /// <summary>
    /// Answers one record by its own values, and keeps nothing of it. One that cannot be read is rejected.
    /// </summary>
    public RecordResult Assign(StreamRecord record)
    {
        ArgumentNullException.ThrowIfNull(record);
        return AssignChunk([record], _pipeline)[0];
    }

    /// <summary>
    /// Answers a sequence of any length, in order, as it is enumerated. It reads a few hundred records ahead, which is
    /// faster. Under an ordered model, each record is also informed by its unit's earlier ones in this sequence.
    /// </summary>
    public IEnumerable<RecordResult> AssignAll(IEnumerable<StreamRecord> records)
    {
        ArgumentNullException.ThrowIfNull(records);
        return Enumerate();

        IEnumerable<RecordResult> Enumerate()
        {
            var pipeline = PipelineForASequence();
            foreach (var chunk in records.Select(StreamRecord.OrRejected).Chunk(RecordProcessor.BatchRecords))
            {
                foreach (var result in AssignChunk(chunk, pipeline))
                {
                    yield return result;
                }
            }
        }
    }

    /// <summary>As <see cref="AssignAll"/>, but it reads nothing ahead: each record is answered as it comes.</summary>
    public IAsyncEnumerable<RecordResult> AssignAllAsync(
        IAsyncEnumerable<StreamRecord> records, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(records);
        return Enumerate(cancellationToken);

        async IAsyncEnumerable<RecordResult> Enumerate([EnumeratorCancellation] CancellationToken token)
        {
            var pipeline = PipelineForASequence();
            await foreach (var record in records.WithCancellation(token).ConfigureAwait(false))
            {
                token.ThrowIfCancellationRequested();
                yield return AssignChunk([StreamRecord.OrRejected(record)], pipeline)[0];
            }
        }
    }

    /// <summary>The same as <see cref="AssignAll"/>, since a model that never changes revises nothing.</summary>
    public IEnumerable<RecordResult> Process(IEnumerable<StreamRecord> records) => AssignAll(records);

    private RecordPipeline PipelineForASequence() =>
        _pipeline.IsOrdered ? new(1, new(_mostUnits), _alarms) { Model = _pipeline.Model } : _pipeline;

    private RecordResult[] AssignChunk(StreamRecord[] records, RecordPipeline pipeline)
    {
        lock (_turn)
        {
            _batch.Clear();
            _batch.FirstNumber = _records + 1;
            _records += records.Length;
            var reasons = Array.ConvertAll(records, record => _layout.Add(record, _batch));
            pipeline.Answer(_batch);
            return [.. records.Select((record, index) => _layout.Result(_batch, index, record, reasons[index]))];
        }
    }
}
