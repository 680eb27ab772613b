using System.Text;
using GrassFusion.Shared.Numbers;

namespace GrassFusion.Formats.Messages;

/// <summary>Reads a record from a message in any form. It never throws on bad input. Not thread-safe.</summary>
public sealed class MessageReader
{
    private const string NeedsRegistry =
        "The message begins like one from a Schema Registry's serializer, which needs --schema-registry.";

    /// <summary>Names come from outside, and thousands of events keep them.</summary>
    private const int LongestName = 256;

    /// <summary>The end of the year 9999, past which there are no dates.</summary>
    private const double LastSecond = 253_402_300_799;

    private readonly int _maxBytes;
    private readonly Gaps _gaps;
    private readonly JsonRecordReader _json;

    /// <summary>Prepares to read.</summary>
    /// <param name="features">The features, in the order that arrays and the binary form follow.</param>
    /// <param name="options">The id field, gaps and size limit.</param>
    /// <param name="onUnknownFeature">Told of each numeric field that is not a feature.</param>
    public MessageReader(MessageFeatures features, MessageOptions options, Action<string>? onUnknownFeature = null)
    {
        ArgumentNullException.ThrowIfNull(features);
        ArgumentNullException.ThrowIfNull(options);
        Features = features;
        _maxBytes = options.MaxBytes;
        _gaps = new([.. options.Missing]);
        _json = new(features, options, _gaps, onUnknownFeature);
    }

    /// <summary>The features that it reads.</summary>
    public MessageFeatures Features { get; }

    /// <summary>
    /// Fills <paramref name="values"/>, with NaN for gaps; all are gaps if the message is unreadable.
    /// </summary>
    public ParsedMessage Read(byte[]? payload, Span<double> values)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(values.Length, Features.Count, nameof(values));
        values.Fill(double.NaN);
        var message = payload is null ? ParsedMessage.Unreadable("The message has no value.")
            : payload.Length > _maxBytes ? ParsedMessage.Unreadable(
                $"The message has {payload.Length} bytes; the limit is {_maxBytes}.")
            : BinaryRecord.IsBinary(payload) ? ReadBinary(payload, values)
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

    /// <summary>A message that this reader has read, as events name it.</summary>
    /// <param name="message">The message.</param>
    /// <param name="unit">The unit's name, unless the message has one.</param>
    public RecordName NameOf(in ParsedMessage message, string? unit = null)
    {
        var own = message.Unit is null ? null
            : message.Carried is { } carried ? _json.UnitNameOf(carried)
            : Encoding.UTF8.GetString(message.UnitText.Span);

        // A time of day alone is no date.
        DateTimeOffset? time = message.Time is { } seconds and >= TimeSpan.SecondsPerDay and < LastSecond
            ? DateTimeOffset.FromUnixTimeMilliseconds((long)Math.Round(seconds * TimeSpan.MillisecondsPerSecond))
            : null;
        return new(Shorten(message.IdText), Shorten(message.Unit is null ? unit : own), time);
    }

    private static string? Shorten(string? name) => name is not { Length: > LongestName }
        ? name
        : name[..(char.IsLowSurrogate(name[LongestName]) ? LongestName - 1 : LongestName)];

    private ParsedMessage ReadBinary(byte[] payload, Span<double> values)
    {
        var width = BinaryRecord.FeatureCount(payload);
        var read = width == Features.FirstWidth ? values[..width] : values;
        return width == values.Length || width > SubspaceModel.MostFeatures
            ? BinaryRecord.Read(payload, values)
            : BinaryRecord.Read(payload, read) with { Width = width };
    }
}
