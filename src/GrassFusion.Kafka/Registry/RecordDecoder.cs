using Confluent.Kafka;
using Confluent.SchemaRegistry;
using GrassFusion.Formats.Messages;
using GrassFusion.Kafka.Delivery;
using GrassFusion.Shared.Text;

namespace GrassFusion.Kafka.Registry;

/// <summary>
/// Turns messages under a registry's schemas into plain JSON. Each is read by the schema that wrote it and matched to
/// the model by name, so versions may be mixed. It serves one caller at a time.
/// </summary>
/// <remarks>
/// Schemas may refer to others. Keys are not decoded, but carried through as bytes.
/// </remarks>
internal sealed class RecordDecoder(SchemaSource source, ResultEncoder results, int maxBytes)
{
    /// <summary>As many as the registry's client keeps.</summary>
    private const int MostSchemas = 1000;

    /// <summary>More than any schema refers to, directly or not.</summary>
    private const int MostReferences = 256;

    /// <summary>The registry's code for a schema that it lacks. Any other 404 means a wrong address.</summary>
    private const int SchemaNotFound = 40403;

    private readonly Dictionary<SchemaTag, Writer> _writers = [];
    private readonly AvroToJson _avro = new(maxBytes);

    /// <summary>Complete on return, unless the registry has to be asked. Other messages are left as they are.</summary>
    public async Task<Consumed[]> DecodeAsync(Consumed[] inputs, MessageFeatures features, CancellationToken token)
    {
        // An unknown id is asked about once in a batch, and again in the next, when the registry may have caught up.
        Dictionary<SchemaTag, Writer> unknown = [];
        for (var index = 0; index < inputs.Length; index++)
        {
            var input = inputs[index];
            if (SchemaTag.Of(input.Message) is not var (tag, start) || input.Message.Value!.Length > maxBytes)
            {
                continue;
            }

            if (!_writers.TryGetValue(tag, out var writer) && !unknown.TryGetValue(tag, out writer))
            {
                writer = await source.InsistAsync("a record's schema", () => FetchAsync(tag), token)
                    .ConfigureAwait(false);
                Remember(writer.IsKnown ? _writers : unknown, tag, writer);
            }

            if (writer.Problem is null)
            {
                await results.PrepareAsync(writer.Form, token).ConfigureAwait(false);
            }

            inputs[index] = Decode(input, input.Message.Value.AsMemory(start), writer, features);
        }

        return inputs;
    }

    private static void Remember(Dictionary<SchemaTag, Writer> writers, SchemaTag tag, Writer writer)
    {
        if (writers.Count >= MostSchemas)
        {
            writers.Clear();
        }

        writers[tag] = writer;
    }

    /// <summary>A result repeats its record's headers, and would then name the wrong schema.</summary>
    private static Headers WithoutTag(Headers? headers)
    {
        Headers others = [];
        foreach (var header in (headers ?? []).Where(header => header.Key != SchemaTag.Header))
        {
            others.Add(header.Key, header.GetValueBytes());
        }

        return others;
    }

    private DecodedInput Decode(Consumed input, ReadOnlyMemory<byte> record, Writer writer, MessageFeatures features)
    {
        var (original, json, problem) = (input.Message, default(byte[]), writer.Problem);
        try
        {
            json = problem is not null ? null
                : writer.Avro is { } schema ? _avro.Convert(schema, record, features)
                : record.ToArray();
        }
        catch (InvalidDataException error)
        {
            problem = error.Message;
        }

        var headers = WithoutTag(original.Headers);
        return new DecodedInput
        {
            TopicPartitionOffset = input.TopicPartitionOffset,
            Message = new() { Key = original.Key, Value = json, Timestamp = original.Timestamp, Headers = headers },
            Form = writer.Form,
            Original = original,
            Problem = problem,
        };
    }

    private async Task<Writer> FetchAsync(SchemaTag tag)
    {
        try
        {
            var asked = tag.Guid is null
                ? source.Client.GetSchemaAsync(tag.Id)
                : source.Client.GetSchemaByGuidAsync($"{tag}");
            var schema = await asked.ConfigureAwait(false);
            return schema.SchemaType switch
            {
                SchemaType.Json => new(),
                SchemaType.Avro => new(await ParseAsync(schema, new(), []).ConfigureAwait(false)),
                _ => new(Problem: $"The schema {tag} is {schema.SchemaType}; only Avro and JSON Schema are read."),
            };
        }
        catch (SchemaRegistryException error) when (error.ErrorCode == SchemaNotFound)
        {
            return new(Problem: $"The Schema Registry has no schema {tag}.", IsKnown: false);
        }
        catch (Avro.AvroException error)
        {
            return new(Problem: $"The Avro schema {tag} cannot be read: {UserText.Quote(error.Message)}.");
        }
    }

    private async Task<Avro.Schema> ParseAsync(Schema schema, Avro.SchemaNames names, HashSet<string> parsed)
    {
        foreach (var reference in (schema.References ?? []).Where(reference => parsed.Add(reference.Name)))
        {
            var asked = parsed.Count <= MostReferences
                ? source.Client.GetRegisteredSchemaAsync(reference.Subject, reference.Version, false)
                : throw new Avro.AvroException($"it refers to more than {MostReferences} others");
            await ParseAsync(await asked.ConfigureAwait(false), names, parsed).ConfigureAwait(false);
        }

        return Avro.Schema.Parse(schema.SchemaString, names);
    }

    /// <summary>What is known of a schema. A JSON Schema's text is not needed.</summary>
    private sealed record Writer(Avro.Schema? Avro = null, string? Problem = null, bool IsKnown = true)
    {
        public SchemaForm Form => Avro is null ? SchemaForm.Json : SchemaForm.Avro;
    }
}
