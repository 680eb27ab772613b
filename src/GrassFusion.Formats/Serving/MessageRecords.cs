using System.Runtime.InteropServices;
using GrassFusion.Formats.Messages;
using GrassFusion.Streaming;

namespace GrassFusion.Formats.Serving;

/// <summary>Turns one request's messages into the hosted service's records.</summary>
/// <param name="payloads">The messages.</param>
/// <param name="batch">The same, as they were read.</param>
/// <param name="options">How they were read.</param>
internal sealed class MessageRecords(IReadOnlyList<byte[]> payloads, MessageBatch batch, MessageOptions options)
{
    private readonly List<string> _names = [];
    private readonly List<double> _values = [];
    private MessageReader? _otherWidth;

    /// <summary>For features that were configured, and so never change.</summary>
    public StreamRecord Fixed(int index) => batch.Messages[index].Error is { } reason
        ? StreamRecord.Rejected(reason)
        : Record(index, batch.Messages[index], batch.Records.Record(index));

    /// <summary>For features that may change before its turn comes, and perhaps because of it.</summary>
    /// <param name="index">The message's place.</param>
    /// <param name="namesGaps">Whether gaps are named too, so that they become features.</param>
    public StreamRecord Open(int index, bool namesGaps)
    {
        var message = batch.Messages[index];
        return message switch
        {
            { Error: not null, UnknownFields: null, Width: > 0 } => OfOtherWidth(index, message),
            { Error: not null, UnknownFields: null } => StreamRecord.Rejected(message.Error),
            { Shape: MessageShape.Named } => ByName(index, message, namesGaps),
            { Width: > 0 } => Record(index, message, batch.Records.Record(index)[..message.Width]),
            _ => Fixed(index),
        };
    }

    private StreamRecord ByName(int index, in ParsedMessage message, bool namesGaps)
    {
        _names.Clear();
        _values.Clear();
        var known = batch.Records.Record(index);
        for (var feature = 0; feature < known.Length; feature++)
        {
            if (namesGaps || !double.IsNaN(known[feature]))
            {
                _names.Add(batch.Features.Names[feature]);
                _values.Add(known[feature]);
            }
        }

        _names.AddRange(message.UnknownFields?.Select(field => field.Name) ?? []);
        _values.AddRange(message.UnknownFields?.Select(field => field.Value) ?? []);
        return Record(index, message, CollectionsMarshal.AsSpan(_values), _names);
    }

    private StreamRecord OfOtherWidth(int index, in ParsedMessage message)
    {
        if (_otherWidth?.Features.Count != message.Width)
        {
            _otherWidth = new(new MessageFeatures(FeatureNames.Numbered(message.Width)), options);
        }

        var values = new double[message.Width];
        var read = _otherWidth.Read(payloads[index], values);
        return read.Error is null ? Record(index, read, values) : StreamRecord.Rejected(read.Error);
    }

    private StreamRecord Record(
        int index, in ParsedMessage message, ReadOnlySpan<double> values, List<string>? names = null)
    {
        var (id, unit, time) = batch.NameOf(index);
        var (stamp, isRead) = (message.StampOr(batch.Records.Stamps[index].Unit), message.Error is null);
        return names is null
            ? new(values, id) { Unit = unit, Time = time, GivenStamp = stamp, IgnoresUnknownNames = isRead }
            : new(CollectionsMarshal.AsSpan(names), values, id)
            {
                Unit = unit,
                Time = time,
                GivenStamp = stamp,
                IgnoresUnknownNames = isRead,
            };
    }
}
