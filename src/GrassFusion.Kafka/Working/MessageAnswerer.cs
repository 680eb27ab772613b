using GrassFusion.Formats.Messages;
using GrassFusion.Kafka.Models;
using GrassFusion.Kafka.Node;

namespace GrassFusion.Kafka.Working;

/// <summary>The reader and the pipeline for one model, or for none yet. It serves one caller at a time.</summary>
internal sealed class MessageAnswerer
{
    private readonly NodeContext _context;
    private readonly UnitMemory _units;
    private readonly MessageReader _reader;

    public MessageAnswerer(NodeContext context, SubspaceModel? model, UnitMemory units)
    {
        (_context, _units, Model) = (context, units, model);

        // Lanes already share the cores between them.
        var options = context.Stream.Snapshot();
        options.Threads = 1;
        Pipeline = new RecordPipeline(model, options, units, isFrozen: context.Frozen is not null);
        _reader = context.ReaderFor(new MessageFeatures(model?.Features ?? context.Stream.Features ?? [], model));
    }

    public SubspaceModel? Model { get; }

    /// <inheritdoc cref="ModelState.IsProvisional"/>
    public bool IsProvisional { get; private init; }

    public RecordPipeline Pipeline { get; }

    public MessageFeatures Features => _reader.Features;

    /// <summary>
    /// As in the engine, a model without clusters can place nothing, so under it records wait for a better one.
    /// </summary>
    public bool IsWarmingUp => Model is not { Clusters.Count: > 0 };

    /// <summary>This one, unless the model is another. For other features, the units must be idle.</summary>
    public MessageAnswerer With(ModelState? state)
    {
        if (state is null || (state.Model == Model && state.IsProvisional == IsProvisional))
        {
            return this;
        }

        if (state.Model is { Features: var features } && !HasFeaturesOf(state.Model))
        {
            var haveJoined = !IsProvisional && features.Take(Features.Count).SequenceEqual(Features.Names);
            _units.Forget(_ => !haveJoined);
            _units.Widen(features.Count);
        }

        return new(_context, state.Model, _units) { IsProvisional = state.IsProvisional };
    }

    public bool HasFeaturesOf(SubspaceModel? model) =>
        model is null || model == Model || model.Features.SequenceEqual(Features.Names);

    /// <summary>Whether a message is to wait while the learner reconsiders a provisional model's features.</summary>
    public bool ChallengesFeatures(byte[]? payload) =>
        IsProvisional && _reader.Read(payload, new double[Features.Count]).ShowsOtherFeatures;

    /// <summary>
    /// Whether the learner can make anything of a message. Waiting for a model is of no use to any other.
    /// </summary>
    public bool IsLearnable(byte[]? payload) => Features.Count == 0
        ? payload is not null && MessageFeatures.Survey([payload], _context.Messages).Count > 0
        : _reader.Read(payload, new double[Features.Count]).Error is null || ChallengesFeatures(payload);

    public MessageBatch Read(IReadOnlyList<byte[]> messages) =>
        MessageBatch.Of(messages, _reader, _context.Stream.Uncertainty);

    /// <summary>Tells the report and the metrics of a batch that has been through the pipeline.</summary>
    /// <param name="batch">The messages.</param>
    /// <param name="idOf">A record's id for people to read, which only an observer asks for.</param>
    public void Answered(MessageBatch batch, Func<int, string> idOf)
    {
        if (Model is { } model)
        {
            _context.Observer?.Observe(model, batch.Records, idOf);
        }

        _context.Metrics.Answered(batch.Records);
    }
}
