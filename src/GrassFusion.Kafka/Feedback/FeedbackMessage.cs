using Confluent.Kafka;
using GrassFusion.Kafka.Clients;
using GrassFusion.Kafka.Delivery;

namespace GrassFusion.Kafka.Feedback;

/// <summary>
/// A record that a worker forwards to the learner. It travels as it came, because before the first model a worker does
/// not know the features, and because a revision repeats its id and carried fields.
/// </summary>
/// <remarks>
/// Its bytes are: the byte 1; a byte of <see cref="FeedbackReasons"/>; the source's topic, partition (i32), offset and
/// timestamp (i64); the key; the number of headers (i32), with each one's name and value; the record as it came; its
/// unit (u64), the XXH3 hash of the unit's name; and the run (u32). The last two may be absent. Numbers are
/// little-endian, text has a 7-bit encoded length, and bytes have an i32 length, which is -1 for null.
/// </remarks>
/// <param name="Reasons">Why it was forwarded.</param>
/// <param name="Input">The input message. One that came over HTTP has an empty topic.</param>
internal sealed record FeedbackMessage(FeedbackReasons Reasons, Consumed Input)
{
    private const byte Format = 1;
    private const int Absent = -1;

    /// <summary>The other half of the envelope is for the topic's name, the fixed fields and Kafka's framing.</summary>
    private const int MostKeyAndHeaderBytes = ClientSettings.EnvelopeBytes / 2;

    /// <summary>Room for the fields before the record, so that the buffer seldom grows.</summary>
    private const int UsualEnvelope = 128;

    /// <summary>The key of its unit, unless the record itself names one.</summary>
    public ulong Unit { get; init; }

    /// <summary>Changes whenever the worker has left out records of the units that it follows.</summary>
    public uint Run { get; init; }

    public bool HasSource => Input.Topic.Length > 0;

    /// <summary>The kind of schema that the record came under, if any.</summary>
    public SchemaForm? Form =>
        Has(FeedbackReasons.FromAvro) ? SchemaForm.Avro : Has(FeedbackReasons.FromJsonSchema) ? SchemaForm.Json : null;

    public byte[] Payload => Input.Message.Value!;

    public static FeedbackMessage Of(Consumed input, FeedbackReasons reasons, ulong unit = 0)
    {
        var mayBeRevised = (reasons & (FeedbackReasons.Outlier | FeedbackReasons.Waiting)) != 0;
        var fits = OutgoingMessage.KeyAndHeaderBytes(input.Message) <= MostKeyAndHeaderBytes;
        reasons |= input is not DecodedInput decoded ? FeedbackReasons.None
            : decoded.Form == SchemaForm.Avro ? FeedbackReasons.FromAvro
            : FeedbackReasons.FromJsonSchema;
        return new(mayBeRevised && fits ? reasons | FeedbackReasons.Revisable : reasons, input) { Unit = unit };
    }

    public static FeedbackMessage WithoutSource(byte[] payload, FeedbackReasons reasons) =>
        new(reasons, new Consumed { Topic = "", Message = new KafkaMessage { Value = payload } });

    /// <summary>Null if the bytes are no feedback of a format that this version knows.</summary>
    public static FeedbackMessage? Read(byte[]? value)
    {
        if (value is not [Format, ..])
        {
            return null;
        }

        try
        {
            using var reader = new BinaryReader(new MemoryStream(value, 1, value.Length - 1));
            var reasons = (FeedbackReasons)reader.ReadByte();
            var input = new Consumed
            {
                Topic = reader.ReadString(),
                Partition = reader.ReadInt32(),
                Offset = reader.ReadInt64(),
            };
            input.Message = new KafkaMessage
            {
                Timestamp = new Timestamp(reader.ReadInt64(), TimestampType.CreateTime),
                Key = ReadBytes(reader),
                Headers = [],
            };
            for (var headers = reader.ReadInt32(); headers > 0; headers--)
            {
                input.Message.Headers.Add(reader.ReadString(), ReadBytes(reader));
            }

            input.Message.Value = ReadBytes(reader);

            // A worker of the first release ends its feedback here.
            var (unit, run) = reader.BaseStream.Position < reader.BaseStream.Length
                ? (reader.ReadUInt64(), reader.ReadUInt32())
                : (0, 0);
            return input.Message.Value is null || input.Partition.Value < 0
                ? null
                : new FeedbackMessage(reasons, input) { Unit = unit, Run = run };
        }
        catch (Exception error) when (error is IOException or FormatException)
        {
            return null;
        }
    }

    public bool Has(FeedbackReasons reason) => (Reasons & reason) != 0;

    public byte[] ToBytes()
    {
        using var stream = new MemoryStream(Payload.Length + UsualEnvelope);
        using var writer = new BinaryWriter(stream);
        var revisable = Has(FeedbackReasons.Revisable);
        writer.Write(Format);
        writer.Write((byte)Reasons);
        writer.Write(Input.Topic);
        writer.Write(Input.Partition.Value);
        writer.Write(Input.Offset.Value);
        writer.Write(Input.Message.Timestamp.UnixTimestampMs);
        WriteBytes(writer, revisable ? Input.Message.Key : null);
        var headers = (revisable ? Input.Message.Headers : null) ?? [];
        writer.Write(headers.Count);
        foreach (var header in headers)
        {
            writer.Write(header.Key);
            WriteBytes(writer, header.GetValueBytes());
        }

        WriteBytes(writer, Payload);
        writer.Write(Unit);
        writer.Write(Run);
        return stream.ToArray();
    }

    private static void WriteBytes(BinaryWriter writer, byte[]? bytes)
    {
        writer.Write(bytes?.Length ?? Absent);
        writer.Write(bytes ?? []);
    }

    private static byte[]? ReadBytes(BinaryReader reader)
    {
        var length = reader.ReadInt32();
        return length == Absent ? null
            : length < 0 || length > reader.BaseStream.Length
            - reader.BaseStream.Position ? throw new EndOfStreamException()
            : reader.ReadBytes(length);
    }
}
