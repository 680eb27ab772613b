using GrassFusion.Shared.Text;

namespace GrassFusion.Formats.Messages;

/// <summary>Writes whole messages, reusing its buffer. Not thread-safe.</summary>
/// <param name="features">The features, in the order of a record's values.</param>
public sealed class MessageWriter(MessageFeatures features)
{
    private static readonly HashSet<string> RecordFields = [ResultFields.Id, ResultFields.Values];

    private static readonly HashSet<string> AnswerFields =
    [
        ResultFields.Id, ResultFields.Cluster, ResultFields.Status, ResultFields.Confidence, ResultFields.OutlierScore,
        ResultFields.ModelVersion,
        ResultFields.Revision, ResultFields.Reason, ResultFields.Values, ResultFields.Deviations, "source",
    ];

    private static readonly HashSet<string> ExplainedFields = [.. AnswerFields, "suspects", "expected"];

    private readonly ByteBuffer _json = new();
    private readonly NumberListWriter _numbers = new(features ?? throw new ArgumentNullException(nameof(features)));
    private (string? Name, byte[] Quoted) _lastTopic;

    /// <summary>A record in the binary form, which has its values by position.</summary>
    /// <param name="id">Comes back in its results.</param>
    /// <param name="values">NaN marks a gap.</param>
    /// <param name="time">Seconds since 1970, or NaN.</param>
    /// <param name="unit">The unit's name.</param>
    /// <exception cref="InvalidDataException">The id or the unit is longer than 65,535 bytes.</exception>
    public static byte[] WriteBinaryRecord(
        string? id, ReadOnlySpan<double> values, double time = double.NaN, string? unit = null)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(values.Length, SubspaceModel.MostFeatures, nameof(values));
        return BinaryRecord.Write(id, values, time, unit);
    }

    /// <summary>
    /// A result in the form of its record: binary, or JSON with <c>values</c> as an array or by name.
    /// </summary>
    /// <param name="message">The record's message, as it was read.</param>
    /// <param name="batch">Holds the answer.</param>
    /// <param name="index">The record's place in the batch.</param>
    /// <param name="source">Where the message was read, if that was a log.</param>
    /// <param name="revision">Zero for a first result, and 1 for a second.</param>
    public byte[] WriteResult(
        in ParsedMessage message, RecordBatch batch, int index, MessageSource? source = null, int revision = 0)
    {
        ArgumentNullException.ThrowIfNull(batch);
        ArgumentOutOfRangeException.ThrowIfNotEqual(batch.Features, features.Count);
        return WriteResult(MessageResult.Of(message, batch, index, source, revision));
    }

    internal byte[] WriteResult(in MessageResult result)
    {
        var message = result.Message;
        if (message.IsBinary)
        {
            return BinaryResult.Write(result);
        }

        _json.Length = 0;
        _json.Append("{\"id\":"u8);
        _json.AppendWhole(message.Id.IsEmpty ? result.Number : null, message.Id.Span);
        _json.AppendAnswer(result.Placement, result.ModelVersion, result.Revision);
        WriteSource(result.Source);
        if (message.Error is not null)
        {
            _json.Append(",\"reason\":"u8);
            _json.Append(JsonText.QuotedPlainly(message.Error));
        }
        else
        {
            WriteNumbers(",\"values\":"u8, result.Values, result.Observed, message);
            if (!result.Deviations.IsEmpty)
            {
                WriteNumbers(",\"sd\":"u8, result.Deviations, [], message with { Carried = null });
            }

            if (!result.Expected.IsEmpty)
            {
                _json.AppendSuspects(result.Placement, features.Names);
                WriteNumbers(",\"expected\":"u8, result.Expected, [], message with { Carried = null });
            }
        }

        WriteCarried(message.Carried, inValues: false, result.Expected.IsEmpty ? AnswerFields : ExplainedFields);
        return Close();
    }

    /// <summary>
    /// A JSON record that names every feature, gaps too, so that a reader learns the whole list from it.
    /// </summary>
    public byte[] WriteRecord(
        string id, ReadOnlySpan<double> values, IReadOnlyList<KeyValuePair<string, string>> carried)
    {
        ArgumentNullException.ThrowIfNull(id);
        ArgumentNullException.ThrowIfNull(carried);
        ArgumentOutOfRangeException.ThrowIfNotEqual(values.Length, features.Count, nameof(values));
        _json.Length = 0;
        _json.Append("{\"id\":"u8);
        _json.Append(JsonText.Quoted(id));
        WriteNumbers(",\"values\":"u8, values, values, new ParsedMessage(MessageShape.Named));
        Dictionary<string, string>? renamed = null;
        foreach (var (name, text) in carried)
        {
            if (RecordFields.Contains(name))
            {
                renamed ??= Rename(RecordFields, carried.Select(other => other.Key));
            }

            _json.Append(JsonText.Key(renamed?.GetValueOrDefault(name) ?? name));
            _json.Append(JsonText.Quoted(text));
        }

        return Close();
    }

    /// <summary>
    /// For each of a message's own fields, the name under which a carried one of that name meets no other.
    /// </summary>
    private static Dictionary<string, string> Rename(HashSet<string> ownFields, IEnumerable<string> carried)
    {
        HashSet<string> taken = [.. carried];
        string Free(string name)
        {
            do
            {
                name = ResultFields.CollisionPrefix + name;
            }
            while (taken.Contains(name));
            return name;
        }

        return ownFields.Where(taken.Contains).ToDictionary(name => name, Free);
    }

    private byte[] Close()
    {
        _json.Append((byte)'}');
        return _json.Written.ToArray();
    }

    private void WriteSource(MessageSource? source)
    {
        if (source is not var (topic, partition, offset))
        {
            return;
        }

        _lastTopic = _lastTopic.Name == topic ? _lastTopic : (topic, JsonText.Quoted(topic));
        _json.Append(",\"source\":{\"topic\":"u8);
        _json.Append(_lastTopic.Quoted);
        _json.Append(",\"partition\":"u8);
        _json.AppendWhole(partition);
        _json.Append(",\"offset\":"u8);
        _json.AppendWhole(offset);
        _json.Append((byte)'}');
    }

    private void WriteNumbers(
        ReadOnlySpan<byte> key, ReadOnlySpan<double> numbers, ReadOnlySpan<double> observed, in ParsedMessage message)
    {
        var isArray = message.Shape == MessageShape.Positional;
        _json.Append(key);
        var opening = _json.Length;
        _numbers.Append(_json, numbers, observed, named: !isArray);

        // Every member began with a comma, and the first one becomes the bracket.
        WriteCarried(message.Carried, inValues: true, AnswerFields);
        _json.Append(_json.Length == opening ? ","u8 : []);
        _json.Bytes[opening] = (byte)(isArray ? '[' : '{');
        _json.Append((byte)(isArray ? ']' : '}'));
    }

    private void WriteCarried(List<CarriedField>? carried, bool inValues, HashSet<string> ownFields)
    {
        if (carried is null)
        {
            return;
        }

        Dictionary<string, string>? renamed = null;
        foreach (var field in carried.Where(field => field.InValues == inValues))
        {
            var name = field.Name;
            if (!inValues && ownFields.Contains(name))
            {
                renamed ??= Rename(ownFields, carried.Select(other => other.Name));
                name = renamed[name];
            }

            _json.Append(JsonText.Key(name));
            _json.Append(field.Json.Span);
        }
    }
}
