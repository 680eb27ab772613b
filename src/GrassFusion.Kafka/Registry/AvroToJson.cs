using System.Buffers.Binary;
using System.Globalization;
using System.Numerics;
using System.Text;
using Avro;
using GrassFusion.Formats.Messages;
using GrassFusion.Shared.Text;

namespace GrassFusion.Kafka.Registry;

/// <summary>
/// Writes an Avro record as JSON, by the schema that it was written with. Apache's reader, which Confluent's
/// deserializer uses, trusts its input: six damaged bytes make it allocate a gigabyte, and a deep record ends the
/// process. It serves one caller at a time.
/// </summary>
/// <remarks>
/// Records and maps become objects, and so dotted names. An array called <c>values</c> gives features by position.
/// Dates and times become ISO 8601 text, and bytes become Base64. Null, NaN and infinities are gaps.
/// </remarks>
/// <param name="maxBytes">The most JSON that one record may become.</param>
internal sealed class AvroToJson(int maxBytes)
{
    /// <summary>More digits than any database column holds.</summary>
    private const int LongestDecimal = 64;

    private readonly ByteBuffer _json = new();
    private readonly Dictionary<Field, byte[]> _keys = new(ReferenceEqualityComparer.Instance);
    private (Schema? Schema, MessageFeatures? Features) _keysAreFor;
    private ReadOnlyMemory<byte> _rest;

    /// <param name="schema">The writer's.</param>
    /// <param name="avro">The record, without the schema's id.</param>
    /// <param name="features">The model's. A field that was renamed goes by the alias that is one of them.</param>
    /// <exception cref="InvalidDataException">The bytes do not fit the schema, or are past a limit.</exception>
    public byte[] Convert(Schema schema, ReadOnlyMemory<byte> avro, MessageFeatures features)
    {
        if (!ReferenceEquals(_keysAreFor.Schema, schema) || _keysAreFor.Features != features)
        {
            _keys.Clear();
            _keysAreFor = (schema, features);
        }

        (_rest, _json.Length) = (avro, 0);
        Write(schema, depth: 0);
        return _rest.IsEmpty ? _json.Written.ToArray() : throw Damaged($"{_rest.Length} bytes follow its end");
    }

    private static InvalidDataException Damaged(string fault) => new($"The Avro record cannot be read: {fault}.");

    private void Write(Schema schema, int depth)
    {
        if (depth > JsonPayload.MaxDepth || _json.Length > maxBytes)
        {
            throw Damaged(depth > JsonPayload.MaxDepth
                ? $"it is nested more than {JsonPayload.MaxDepth} levels deep"
                : $"as JSON it has more than {maxBytes} bytes");
        }

        switch (schema)
        {
            case UnionSchema union:
                Write(union[ReadIndex(union.Count)], depth);
                break;
            case RecordSchema record:
                WriteRecord(record, depth + 1);
                break;
            case ArraySchema array:
                WriteItems(array.ItemSchema, hasKeys: false, depth + 1);
                break;
            case MapSchema map:
                WriteItems(map.ValueSchema, hasKeys: true, depth + 1);
                break;
            case EnumSchema choice:
                _json.Append(JsonText.Quoted(choice[ReadIndex(choice.Count)]));
                break;
            case LogicalSchema logical:
                WriteLogical(logical, depth);
                break;
            default:
                WritePrimitive(schema);
                break;
        }
    }

    private void WriteRecord(RecordSchema record, int depth)
    {
        var opening = _json.Length;
        foreach (var field in record.Fields)
        {
            _json.Append(_keys.TryGetValue(field, out var key) ? key : _keys[field] = JsonText.Key(NameOf(field)));
            Write(field.Schema, depth);
        }

        _json.CloseObject(opening);
    }

    private string NameOf(Field field) => _keysAreFor.Features!.Has(field.Name)
        ? field.Name
        : field.Aliases?.FirstOrDefault(_keysAreFor.Features.Has) ?? field.Name;

    private void WriteItems(Schema item, bool hasKeys, int depth)
    {
        var opening = _json.Length;
        for (long count; (count = ReadLong()) != 0;)
        {
            // A negative count is followed by its block's size, for readers that skip.
            _ = count < 0 ? ReadLong() : 0;
            for (var step = Math.Sign(count); count != 0; count -= step)
            {
                _json.Append(hasKeys ? JsonText.Key(ReadString()) : ","u8);
                Write(item, depth);
            }
        }

        _json.CloseObject(opening);
        (_json.Bytes[opening], _json.Written[^1]) = hasKeys ? ((byte)'{', (byte)'}') : ((byte)'[', (byte)']');
    }

    /// <summary>Dates and times become text, so that none is taken for a feature.</summary>
    private void WriteLogical(LogicalSchema schema, int depth)
    {
        var (name, type) = (schema.LogicalTypeName, schema.BaseSchema.Tag);
        if (name == "decimal")
        {
            var digits = ReadBytes(schema.BaseSchema);
            _ = short.TryParse(schema.GetProperty("scale"), CultureInfo.InvariantCulture, out var scale);
            _json.Append(digits.Length <= LongestDecimal
                ? FormattableString.Invariant($"{new BigInteger(digits, isBigEndian: true)}e{-scale}")
                : throw Damaged($"a decimal has more than {LongestDecimal} bytes"));
        }
        else if (type is Schema.Type.Int or Schema.Type.Long
            && (name == "date" || name.Contains("time", StringComparison.Ordinal)))
        {
            _json.Append(JsonText.Quoted(TimeText(name, ReadLong())));
        }
        else
        {
            Write(schema.BaseSchema, depth);
        }
    }

    private static string TimeText(string type, long count)
    {
        var ticks = type == "date" ? (Int128)count * TimeSpan.TicksPerDay
            : type.EndsWith("millis", StringComparison.Ordinal) ? (Int128)count * TimeSpan.TicksPerMillisecond
            : type.EndsWith("micros", StringComparison.Ordinal) ? (Int128)count * TimeSpan.TicksPerMicrosecond
            : count / TimeSpan.NanosecondsPerTick;
        ticks += DateTime.UnixEpoch.Ticks;
        var format = type == "date" ? "yyyy-MM-dd"
            : type.StartsWith("time-", StringComparison.Ordinal) ? "HH:mm:ss.FFFFFFF"
            : type.StartsWith("local-", StringComparison.Ordinal) ? "yyyy-MM-ddTHH:mm:ss.FFFFFFF"
            : "yyyy-MM-ddTHH:mm:ss.FFFFFFFZ";
        return ticks >= 0 && ticks <= DateTime.MaxValue.Ticks
            ? new DateTime((long)ticks, DateTimeKind.Utc).ToString(format, CultureInfo.InvariantCulture)
            : count.ToString(CultureInfo.InvariantCulture);
    }

    private void WritePrimitive(Schema schema)
    {
        switch (schema.Tag)
        {
            case Schema.Type.Null:
                _json.Append(JsonText.Null);
                break;
            case Schema.Type.Boolean:
                _json.Append(Take(1)[0] == 0 ? "false"u8 : "true"u8);
                break;
            case Schema.Type.Int or Schema.Type.Long:
                _json.AppendWhole(ReadLong());
                break;
            case Schema.Type.Float:
                _json.AppendExact(BinaryPrimitives.ReadSingleLittleEndian(Take(sizeof(float))));
                break;
            case Schema.Type.Double:
                _json.AppendExact(BinaryPrimitives.ReadDoubleLittleEndian(Take(sizeof(double))));
                break;
            case Schema.Type.String:
                _json.Append(JsonText.Quoted(ReadString()));
                break;
            default:
                _json.Append($"\"{System.Convert.ToBase64String(ReadBytes(schema))}\"");
                break;
        }
    }

    private ReadOnlySpan<byte> ReadBytes(Schema schema) => Take(schema is FixedSchema sized ? sized.Size : ReadLong());

    private string ReadString() => Encoding.UTF8.GetString(Take(ReadLong()));

    private int ReadIndex(int count) => ReadLong() is >= 0 and var index && index < count
        ? (int)index
        : throw Damaged("it picks a branch or a symbol that its schema lacks");

    /// <summary>Seven bits in each byte, lowest first, with the sign in the lowest bit of all.</summary>
    private long ReadLong()
    {
        var bits = 0UL;
        for (var shift = 0; shift < 64; shift += 7)
        {
            var next = Take(1)[0];
            bits |= (ulong)(next & 0x7F) << shift;
            if (next < 0x80)
            {
                return (long)(bits >> 1) ^ -(long)(bits & 1);
            }
        }

        throw Damaged("a number is too long");
    }

    private ReadOnlySpan<byte> Take(long count)
    {
        var taken = (ulong)count <= (ulong)_rest.Length ? _rest.Span[..(int)count] : throw Damaged("it is cut short");
        _rest = _rest[taken.Length..];
        return taken;
    }
}
