using System.Buffers.Binary;
using Avro.Generic;
using Confluent.Kafka;
using Confluent.SchemaRegistry;
using Confluent.SchemaRegistry.Serdes;
using GrassFusion.Kafka.Delivery;

namespace GrassFusion.Kafka.Registry;

/// <summary>Writes results under a schema of the output topic's subject. Any thread may call it.</summary>
internal sealed class ResultEncoder(SchemaSource source, string topic)
{
    private readonly string _subject = $"{topic}-value";
    private readonly SerializationContext _context = new(MessageComponentType.Value, topic);
    private readonly AvroSerializer<GenericRecord> _avro = new(source.Client, new AvroSerializerConfig
    {
        AutoRegisterSchemas = source.Registers,
        SubjectNameStrategy = SubjectNameStrategy.Topic,
    });

    // What each form begins with: a zero and the schema's id. Null until the registry has given that.
    private readonly byte[]?[] _prefixes = new byte[Enum.GetValues<SchemaForm>().Length][];

    /// <summary>Gets the id of a form's schema, after which <see cref="Encode"/> needs no registry.</summary>
    public async ValueTask PrepareAsync(SchemaForm form, CancellationToken token) => _prefixes[(int)form] ??=
        await source.InsistAsync($"the subject {_subject}", () => PrefixAsync(form), token).ConfigureAwait(false);

    /// <param name="form">One that was prepared.</param>
    /// <param name="json">The result.</param>
    /// <param name="features">The names of its values.</param>
    public byte[] Encode(SchemaForm form, byte[] json, IReadOnlyList<string> features) => form == SchemaForm.Json
        ? [.. _prefixes[(int)form]!, .. json]
        : _avro.SerializeAsync(ResultSchemas.ToAvro(json, features), _context).GetAwaiter().GetResult();

    private async Task<byte[]> PrefixAsync(SchemaForm form)
    {
        if (form == SchemaForm.Avro)
        {
            var example = ResultSchemas.ToAvro(ResultSchemas.Example.ToArray(), []);
            return (await _avro.SerializeAsync(example, _context).ConfigureAwait(false))[..SchemaTag.PrefixBytes];
        }

        var schema = new Schema(ResultSchemas.Json, SchemaType.Json);
        var id = source.Registers
            ? await source.Client.RegisterSchemaAsync(_subject, schema).ConfigureAwait(false)
            : await source.Client.GetSchemaIdAsync(_subject, schema).ConfigureAwait(false);
        var prefix = new byte[SchemaTag.PrefixBytes];
        BinaryPrimitives.WriteInt32BigEndian(prefix.AsSpan(1), id);
        return prefix;
    }
}
