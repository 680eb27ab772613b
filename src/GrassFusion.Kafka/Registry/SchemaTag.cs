using System.Buffers.Binary;

namespace GrassFusion.Kafka.Registry;

/// <summary>How a message names its schema: by an id before its value, or by an id or a GUID in a header.</summary>
/// <param name="Id">The id, unless there is a GUID.</param>
/// <param name="Guid">The GUID, if any.</param>
internal readonly record struct SchemaTag(int Id, Guid? Guid)
{
    public const string Header = "__value_schema_id";

    /// <summary>A zero and the id.</summary>
    public const int PrefixBytes = 1 + sizeof(int);

    private const int GuidBytes = 16;

    /// <summary>The tag, and where the record begins in the value. Null for a message that has none.</summary>
    public static (SchemaTag Tag, int Start)? Of(KafkaMessage message) =>
        message.Value is null ? null
        : message.Headers is { } headers && headers.TryGetLastBytes(Header, out var header) && Read(header) is { } named
            ? (named, 0)
        : message.Value is [0, ..] && Read(message.Value) is { } prefixed ? (prefixed, PrefixBytes)
        : null;

    public override string ToString() => Guid?.ToString() ?? FormattableString.Invariant($"{Id}");

    private static SchemaTag? Read(ReadOnlySpan<byte> bytes) => bytes switch
    {
        [0, ..] when bytes.Length >= PrefixBytes => new(BinaryPrimitives.ReadInt32BigEndian(bytes[1..]), null),
        [1, ..] when bytes.Length > GuidBytes => new(0, new Guid(bytes.Slice(1, GuidBytes), bigEndian: true)),
        _ => null,
    };
}
