using System.Text;
using System.Text.Unicode;
using Confluent.Kafka;

namespace GrassFusion.Kafka.Working;

/// <summary>
/// The pasts of the units in a worker's partitions. Lanes take turns with it, in the order of their batches.
/// </summary>
internal sealed class WorkerUnits(int capacity)
{
    private readonly Dictionary<(string Topic, int Partition), int> _sources = [];

    public UnitMemory Memory { get; } = new(capacity);

    /// <summary>
    /// The unit of a message that names none: its key. Messages without a key are in order only within their partition,
    /// so that is their unit.
    /// </summary>
    public static ulong KeyOf(Consumed input) => input.Message.Key is [_, ..] key
        ? Stamp.KeyOf(key)
        : Stamp.KeyOf(FormattableString.Invariant($"{input.Topic}\0{input.Partition.Value}"));

    /// <summary>The same unit, for people to read.</summary>
    public static string NameOf(Consumed input) => input.Message.Key is [_, ..] key
        ? Utf8.IsValid(key) ? Encoding.UTF8.GetString(key) : Convert.ToHexString(key)
        : FormattableString.Invariant($"{input.Topic}/{input.Partition.Value}");

    /// <summary>The next record is this message's.</summary>
    public void Enter(Consumed input)
    {
        var source = (input.Topic, input.Partition.Value);
        Memory.Source = _sources.TryGetValue(source, out var number) ? number : _sources[source] = _sources.Count;
    }

    /// <summary>
    /// Another worker goes on with these partitions' units, so what is known of them here goes stale.
    /// </summary>
    public void Forget(IEnumerable<TopicPartition> partitions)
    {
        var gone = partitions.Select(lost => _sources.GetValueOrDefault((lost.Topic, lost.Partition.Value), -1))
            .ToHashSet();
        Memory.Forget(gone.Contains);
    }
}
