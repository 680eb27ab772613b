using GrassFusion.Formats.Messages;
using GrassFusion.Kafka.Delivery;
using GrassFusion.Kafka.Node;

namespace GrassFusion.Kafka.Working;

/// <summary>The arithmetic for one batch at a time, from input bytes to result bytes. It touches no client, so any thread can run it.</summary>
internal sealed class AnswerLane
{
    private readonly MessageAnswerer _answerer;
    private readonly MessageBatch _batch;
    private readonly MessageWriter _writer;

    public AnswerLane(NodeContext context, SubspaceModel? model)
    {
        _answerer = new MessageAnswerer(context, model);
        (_batch, _writer) = (_answerer.Read([]), new MessageWriter(_answerer.Features));
    }

    public SubspaceModel? Model => _answerer.Model;

    public Reply[] Answer(Consumed[] inputs)
    {
        _batch.Clear();
        foreach (var input in inputs)
        {
            _batch.Add(input.Message.Value);
        }

        _answerer.Answer(_batch, index => _batch.Messages[index].IdText ?? FormattableString.Invariant($"{inputs[index].Partition.Value}:{inputs[index].Offset.Value}"));
        var replies = new Reply[inputs.Length];
        for (var index = 0; index < inputs.Length; index++)
        {
            var message = _batch.Messages[index];
            var result = MessageResult.Of(message, _batch.Records, index, Addresses.SourceOf(inputs[index]));
            replies[index] = new Reply(result.Placement.Status, message.Error is null ? _writer.WriteResult(result) : null, message.Error);
        }

        return replies;
    }

    /// <summary>A message's result, or else the reason for its dead letter.</summary>
    public readonly record struct Reply(RecordStatus Status, byte[]? Result, string? Reason);
}
