using GrassFusion.Streaming.Records;
using GrassFusion.Streaming.Stages;

namespace GrassFusion.Streaming;

/// <summary>Answers records with one model and learns nothing. Callers on several threads take turns; for speed, give each its own.</summary>
public sealed class ModelAssigner
{
    private readonly Lock _turn = new();
    private readonly RecordPipeline _pipeline;
    private readonly RecordLayout _layout;
    private readonly RecordBatch _batch;
    private long _records;

    /// <summary>Prepares to answer with a model.</summary>
    /// <param name="model">From <see cref="ModelFitter"/>, <see cref="ModelFile"/> or a running stream.</param>
    /// <param name="options">Only <see cref="GrassFusionOptions.Features"/> and <see cref="GrassFusionOptions.Uncertainty"/> have an effect.</param>
    /// <exception cref="ArgumentException">An option is out of range, or the features are not the model's in some order.</exception>
    public ModelAssigner(SubspaceModel model, GrassFusionOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(model);
        options = (options ?? new()).Snapshot();
        _layout = new(model.Features, options.Features);
        _pipeline = new() { Model = model };
        _batch = new(model.Features.Count, options.Uncertainty);
    }

    /// <summary>Answers one record. One that cannot be read gets a rejected result.</summary>
    public RecordResult Assign(StreamRecord record)
    {
        ArgumentNullException.ThrowIfNull(record);
        return AssignChunk([record])[0];
    }

    /// <summary>Answers a sequence of any length, in order, as it is enumerated. It reads a few hundred records ahead, which is faster.</summary>
    public IEnumerable<RecordResult> Process(IEnumerable<StreamRecord> records)
    {
        ArgumentNullException.ThrowIfNull(records);
        return records.Select(StreamRecord.OrRejected).Chunk(RecordProcessor.BatchRecords).SelectMany(AssignChunk);
    }

    private RecordResult[] AssignChunk(StreamRecord[] records)
    {
        lock (_turn)
        {
            _batch.Clear();
            _batch.FirstNumber = _records + 1;
            _records += records.Length;
            var reasons = Array.ConvertAll(records, record => _layout.Add(record, _batch));
            _pipeline.Answer(_batch);
            return [.. records.Select((record, index) => _layout.Result(_batch, index, record.Id, reasons[index]))];
        }
    }
}
