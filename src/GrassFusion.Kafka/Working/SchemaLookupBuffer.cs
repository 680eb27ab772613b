using Confluent.Kafka;
using GrassFusion.Formats.Messages;
using GrassFusion.Kafka.Registry;

namespace GrassFusion.Kafka.Working;

/// <summary>Holds a batch while the Schema Registry is asked about it, so that its worker stays in the group.</summary>
internal sealed class SchemaLookupBuffer(RecordDecoder decoder)
{
    private readonly HashSet<TopicPartition> _gone = [];
    private Task<Consumed[]>? _decoding;

    public bool IsOccupied => _decoding is not null;

    public void Enter(Consumed[] inputs, MessageFeatures features, CancellationToken stop)
    {
        _gone.Clear();
        _decoding = decoder.DecodeAsync(inputs, features, stop);
    }

    /// <summary>The batch, once it is decoded. One that a stop cut short is left to the next worker.</summary>
    public Consumed[]? TryLeave()
    {
        if (_decoding is not { IsCompleted: true, IsCanceled: false } decoded)
        {
            return null;
        }

        _decoding = null;
        var inputs = decoded.GetAwaiter().GetResult();
        return _gone.Count == 0 ? inputs : Array.FindAll(inputs, input => !_gone.Contains(input.TopicPartition));
    }

    public void Drop(IReadOnlySet<TopicPartition> partitions) => _gone.UnionWith(partitions);
}
