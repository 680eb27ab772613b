using System.Globalization;
using GrassFusion.Formats.Messages;
using GrassFusion.Kafka.Delivery;
using GrassFusion.Kafka.Node;
using GrassFusion.Kafka.Registry;
using GrassFusion.Shared.Episodes;
using GrassFusion.Streaming;

namespace GrassFusion.Kafka.Working;

/// <summary>
/// The arithmetic for one batch at a time, from input bytes to result bytes. It touches no client, so any thread can
/// run it.
/// </summary>
internal sealed class AnswerLane
{
    private readonly MessageAnswerer _answerer;
    private readonly MessageBatch _batch;
    private readonly MessageWriter _writer;
    private readonly WorkerUnits _units;
    private readonly ResultEncoder? _encoder;

    public AnswerLane(NodeContext context, SubspaceModel? model, WorkerUnits units)
    {
        (_answerer, _units, _encoder) = (new MessageAnswerer(context, model, units.Memory), units, context.Results);
        (_batch, _writer) = (_answerer.Read([]), new MessageWriter(_answerer.Features));
    }

    public SubspaceModel? Model => _answerer.Model;

    /// <summary>Reads and projects, which lanes do side by side.</summary>
    public void Project(Consumed[] inputs)
    {
        _batch.Clear();
        var (last, unit) = (default(Consumed), 0UL);
        foreach (var input in inputs)
        {
            var isAlike = input.Message.Key is null && last is { Message.Key: null }
                && last.Partition == input.Partition && last.Topic == input.Topic;
            (last, unit) = (input, isAlike ? unit : WorkerUnits.KeyOf(input));
            _batch.Add(input.Message.Value, unit);
        }

        if (!_answerer.Pipeline.ProjectsInOrder)
        {
            _answerer.Pipeline.Project(_batch.Records, 0, inputs.Length);
        }
    }

    /// <summary>Goes on from the units' pasts, which lanes must do one after another.</summary>
    public void Follow(Consumed[] inputs)
    {
        if (_answerer.Pipeline.ProjectsInOrder)
        {
            _answerer.Pipeline.Project(_batch.Records, 0, inputs.Length);
        }

        for (var index = 0; Model is not null && index < inputs.Length; index++)
        {
            _units.Enter(inputs[index]);
            _answerer.Pipeline.Follow(_batch.Records, index, index + 1);
        }
    }

    public Reply[] Write(Consumed[] inputs)
    {
        _answerer.Answered(_batch, index => _batch.Messages[index].IdText
            ?? FormattableString.Invariant($"{inputs[index].Partition.Value}:{inputs[index].Offset.Value}"));
        var replies = new Reply[inputs.Length];
        for (var index = 0; index < inputs.Length; index++)
        {
            var message = _batch.Messages[index];
            var (records, source) = (_batch.Records, OutgoingFactory.SourceOf(inputs[index]));
            var bytes = message.Error is null ? _writer.WriteResult(message, records, index, source) : null;
            if (bytes is not null && inputs[index] is DecodedInput decoded)
            {
                bytes = _encoder!.Encode(decoded.Form, bytes, _answerer.Features.Names);
            }

            replies[index] = new Reply(records.Placements[index].Status, records.Stamps[index], bytes, message.Error)
            {
                HasUnknownFields = message.UnknownFields is not null,
            };
        }

        return replies;
    }

    /// <summary>The episodes that the batch opened or ended. Batches must come in their order.</summary>
    public StreamEvent[] FindEvents(MessageEpisodes episodes, Consumed[] inputs) => episodes.Observe(_batch, index =>
    {
        var name = _batch.NameOf(index, WorkerUnits.NameOf(inputs[index]));
        return name with { Id = name.Id ?? inputs[index].Offset.Value.ToString(CultureInfo.InvariantCulture) };
    });

    /// <summary>A message's result, or else the reason for its dead letter.</summary>
    public readonly record struct Reply(RecordStatus Status, Stamp Stamp, byte[]? Result, string? Reason)
    {
        /// <summary>Whether it has numeric fields that could join the features.</summary>
        public bool HasUnknownFields { get; init; }
    }
}
