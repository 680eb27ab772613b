using System.Buffers.Binary;
using Confluent.Kafka;
using GrassFusion.Streaming;

namespace GrassFusion.Kafka.Models;

/// <summary>
/// Why clusters came and went, which a model file does not say, as a header of the model's last chunk. Only the live
/// page needs it, so a reader does without whatever is absent or unknown.
/// </summary>
/// <remarks>
/// Each change is a byte (0 born, 1 split, 2 merged, 3 retired, 4 returned), the cluster (i32), and the other cluster
/// or -1 (i32). A worker that skips a model shows a split in it as a birth, and an end as "merged or retired".
/// </remarks>
internal static class ChangesHeader
{
    /// <summary>So many fit the room that a chunk leaves for its framing.</summary>
    public const int MostChanges = 24;

    private const string Name = "grassfusion.changes";
    private const int ClusterAt = 1, OtherAt = 5, EntrySize = 9;
    private const int NoOther = -1;

    public static Headers? Write(IReadOnlyList<ClusterChange> changes)
    {
        var value = new byte[Math.Min(changes.Count, MostChanges) * EntrySize];
        foreach (var (index, change) in changes.Take(MostChanges).Index())
        {
            var entry = value.AsSpan(index * EntrySize);
            entry[0] = (byte)change.Kind;
            BinaryPrimitives.WriteInt32LittleEndian(entry[ClusterAt..], change.Cluster);
            BinaryPrimitives.WriteInt32LittleEndian(entry[OtherAt..], change.Other ?? NoOther);
        }

        return value.Length == 0 ? null : new Headers { { Name, value } };
    }

    public static List<ClusterChange> Read(Headers? headers, long modelVersion)
    {
        List<ClusterChange> changes = [];
        var rest = headers is not null && headers.TryGetLastBytes(Name, out var value) ? value.AsSpan() : [];
        for (; rest.Length >= EntrySize; rest = rest[EntrySize..])
        {
            var (kind, other) = ((ClusterChangeKind)rest[0], BinaryPrimitives.ReadInt32LittleEndian(rest[OtherAt..]));
            if (Enum.IsDefined(kind))
            {
                changes.Add(new ClusterChange(
                    kind,
                    BinaryPrimitives.ReadInt32LittleEndian(rest[ClusterAt..]),
                    other == NoOther ? null : other,
                    modelVersion));
            }
        }

        return changes;
    }
}
