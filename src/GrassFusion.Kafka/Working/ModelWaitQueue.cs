using Confluent.Kafka;
using GrassFusion.Kafka.Delivery;

namespace GrassFusion.Kafka.Working;

/// <summary>
/// The messages that wait at a worker for the next model. Their offsets are not committed, so after a crash or a
/// rebalance they simply wait at another worker.
/// </summary>
internal sealed class ModelWaitQueue(int warmUpRecords, TimeProvider time)
{
    /// <summary>A warm-up of very large records then ends by its time, and not by its count.</summary>
    private const long MostBytes = 64 << 20;

    /// <summary>
    /// Unreadable messages wait too, to keep their place, and must not crowd out the records that end the warm-up.
    /// </summary>
    private const int MostHeldForEachWanted = 2;

    /// <summary>Well past a usual warm-up and its solve.</summary>
    private static readonly TimeSpan ReminderInterval = TimeSpan.FromSeconds(30);

    private readonly List<Consumed> _messages = [];
    private long _bytes;
    private long _firstArrival;
    private long _lastReminder;
    private MessageAnswerer? _onArrival;

    public IReadOnlyList<Consumed> Messages => _messages;

    public bool IsEmpty => _messages.Count == 0;

    public bool IsFull => _messages.Count >= MostHeldForEachWanted * warmUpRecords || _bytes >= MostBytes;

    public TimeSpan Waited => IsEmpty ? TimeSpan.Zero : time.GetElapsedTime(_firstArrival);

    /// <summary>
    /// Any new model ends the wait, even one without clusters: a slow stream must still get its answers.
    /// </summary>
    public bool IsOver(MessageAnswerer answerer) => !IsEmpty && answerer != _onArrival;

    /// <summary>Whether the first model is of a trial that ended before some of these messages were heard of.</summary>
    public bool WasOvertaken(MessageAnswerer answerer) => _onArrival is { Model: null }
        && answerer.IsProvisional && _messages.Exists(message => answerer.ChallengesFeatures(message.Message.Value));

    public void Add(Consumed message, MessageAnswerer answerer)
    {
        if (IsEmpty)
        {
            _onArrival = answerer;
            _firstArrival = _lastReminder = time.GetTimestamp();
        }

        _messages.Add(message);
        _bytes += OutgoingMessage.SizeOf(message.Message);
    }

    public Consumed[] Take(int most)
    {
        Consumed[] first = [.. _messages.Take(most)];
        _messages.RemoveRange(0, first.Length);
        _bytes -= first.Sum(message => (long)OutgoingMessage.SizeOf(message.Message));
        return first;
    }

    public void Drop(IReadOnlySet<TopicPartition> partitions)
    {
        _messages.RemoveAll(message => partitions.Contains(message.TopicPartition));
        _bytes = _messages.Sum(message => (long)OutgoingMessage.SizeOf(message.Message));
    }

    /// <summary>
    /// True now and then during a long wait. The feedback may have expired, or the learner's solve failed.
    /// </summary>
    public bool IsReminderDue()
    {
        if (IsEmpty || time.GetElapsedTime(_lastReminder) < ReminderInterval)
        {
            return false;
        }

        _lastReminder = time.GetTimestamp();
        return true;
    }
}
