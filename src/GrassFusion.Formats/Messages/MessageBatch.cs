using System.Globalization;
using System.Text;

namespace GrassFusion.Formats.Messages;

/// <summary>
/// Messages read into the engine's batch, with what their results must repeat. It can be cleared and used again.
/// </summary>
/// <param name="reader">Reads each message.</param>
/// <param name="uncertainty">Whether each fill gets a standard deviation.</param>
public sealed class MessageBatch(MessageReader reader, bool uncertainty)
{
    /// <summary>
    /// The most values for <see cref="Of"/>. Sparse records are small, but each takes room for every feature.
    /// </summary>
    public const int MostValues = 4_000_000;

    private readonly List<ParsedMessage> _messages = [];

    /// <summary>The reader's features.</summary>
    public MessageFeatures Features => reader.Features;

    /// <summary>One record for each message, to be answered.</summary>
    public RecordBatch Records { get; } =
        new((reader ?? throw new ArgumentNullException(nameof(reader))).Features.Count, uncertainty);

    /// <summary>What each message holds besides its values.</summary>
    public IReadOnlyList<ParsedMessage> Messages => _messages;

    /// <summary>Reads messages into a new batch.</summary>
    /// <exception cref="TooManyRecordsException">
    /// The messages would take more than <see cref="MostValues"/> values.
    /// </exception>
    public static MessageBatch Of(IReadOnlyList<byte[]> payloads, MessageReader reader, bool uncertainty)
    {
        ArgumentNullException.ThrowIfNull(payloads);
        ArgumentNullException.ThrowIfNull(reader);
        if ((long)payloads.Count * reader.Features.Count > MostValues)
        {
            throw new TooManyRecordsException(
                $"With {reader.Features.Count} features, "
                + $"at most {MostValues / reader.Features.Count} records can be sent at once.");
        }

        var batch = new MessageBatch(reader, uncertainty);
        foreach (var payload in payloads)
        {
            batch.Add(payload);
        }

        return batch;
    }

    /// <summary>Reads one more message. One that is unreadable is rejected.</summary>
    /// <param name="payload">The message.</param>
    /// <param name="unit">Its unit, unless it names one.</param>
    public void Add(byte[]? payload, ulong unit = Stamp.NoUnit)
    {
        _messages.Add(reader.Read(payload, Records.Add()));
        Records.Stamps[Records.Count - 1] = _messages[^1].StampOr(unit);
        if (_messages[^1].Error is not null)
        {
            Records.Reject(Records.Count - 1);
        }
    }

    /// <summary>Rejects a message after all. One that was unreadable keeps its own reason.</summary>
    internal void Reject(int index, string reason)
    {
        _messages[index] = _messages[index] with { Error = _messages[index].Error ?? reason };
        Records.Reject(index);
    }

    /// <summary>Gives a rejected message the reason that only its sender knows.</summary>
    public void Explain(int index, string reason) => _messages[index] = _messages[index] with { Error = reason };

    /// <summary>Gives a JSON record without an id its number as one.</summary>
    public void NameIfAnonymous(int index, long number)
    {
        if (_messages[index].Id.IsEmpty)
        {
            _messages[index] =
                _messages[index] with { Id = Encoding.UTF8.GetBytes(number.ToString(CultureInfo.InvariantCulture)) };
        }
    }

    /// <summary>A message as events name it.</summary>
    /// <param name="index">The message's place.</param>
    /// <param name="unit">The unit's name, unless the message has one.</param>
    public RecordName NameOf(int index, string? unit = null) => reader.NameOf(_messages[index], unit);

    /// <summary>Removes the messages, and keeps their room.</summary>
    public void Clear()
    {
        Records.Clear();
        _messages.Clear();
    }
}
