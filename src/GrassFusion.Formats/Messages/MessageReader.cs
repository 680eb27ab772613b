using GrassFusion.Formats.Numbers;

namespace GrassFusion.Formats.Messages;

/// <summary>Reads a record from a message in any form. It never throws on bad input. Not thread-safe.</summary>
internal sealed class MessageReader
{
    private const string NeedsRegistry =
        "The message begins like one from a Schema Registry's serializer, which needs --schema-registry.";

    private readonly int _maxBytes;
    private readonly Gaps _gaps;
    private readonly JsonRecordReader _json;

    /// <param name="features">The features, in the order that arrays and the binary form follow.</param>
    /// <param name="options">The id field, gaps and size limit.</param>
    /// <param name="onUnknownFeature">Told of each numeric field that is not a feature.</param>
    public MessageReader(MessageFeatures features, MessageOptions options, Action<string>? onUnknownFeature = null)
    {
        Features = features;
        _maxBytes = options.MaxBytes;
        _gaps = new([.. options.Missing]);
        _json = new(features, options, _gaps, onUnknownFeature);
    }

    public MessageFeatures Features { get; }

    /// <summary>Fills <paramref name="values"/>, with NaN for gaps; all are gaps if the message is unreadable.</summary>
    public ParsedMessage Read(byte[]? payload, Span<double> values)
    {
        values.Fill(double.NaN);
        var message = payload is null ? ParsedMessage.Unreadable("The message has no value.")
            : payload.Length > _maxBytes ? ParsedMessage.Unreadable($"The message has {payload.Length} bytes; the limit is {_maxBytes}.")
            : BinaryRecord.IsBinary(payload) ? BinaryRecord.Read(payload, values)
            : payload is [0, _, _, _, _, ..] ? ParsedMessage.Unreadable(NeedsRegistry)
            : _json.Read(payload, values);
        if (message.Error is not null)
        {
            values.Fill(double.NaN);
        }
        else if (_gaps.HasNumbers)
        {
            foreach (ref var value in values)
            {
                value = _gaps.Contains(value) ? double.NaN : value;
            }
        }

        return message;
    }
}
