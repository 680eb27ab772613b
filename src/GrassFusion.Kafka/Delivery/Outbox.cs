using System.Collections.Concurrent;
using Confluent.Kafka;
using GrassFusion.Kafka.Clients;
using GrassFusion.Kafka.Telemetry;
using Microsoft.Extensions.Logging;

namespace GrassFusion.Kafka.Delivery;

/// <summary>
/// Sees every message through to its acknowledgement. It never blocks and never drops: an owner that sends nothing
/// while <see cref="IsBlocked"/> keeps it bounded. It serves one thread, which must go on calling <see cref="Pump"/>.
/// </summary>
internal sealed class Outbox : IDisposable
{
    /// <summary>A tenth of a second of the fastest stream, which covers a broker's round trip many times.</summary>
    private const long MostWeight = 32 << 20;

    /// <summary>
    /// The client retries passing faults for ever. What it gives up on, such as a missing permission, gets this many
    /// tries.
    /// </summary>
    private const int MostFailures = 8;

    /// <summary>
    /// Spreads those tries over some seconds, in which a new permission or topic can reach the broker.
    /// </summary>
    private static readonly TimeSpan RetryPause = TimeSpan.FromMilliseconds(500);

    private readonly KafkaClients _clients;
    private readonly ILogger _logger;
    private readonly TimeProvider _time;
    private readonly WriteWatch _watch;
    private readonly IByteProducer _producer;
    private readonly HashSet<string> _topicsThatNeedKeys = [];
    private readonly ConcurrentQueue<(OutgoingMessage OutgoingMessage, Error Error)> _returned = new();
    private readonly Queue<OutgoingMessage> _waiting = new();
    private readonly RefusedMessages _refused = new();
    private long _weight;
    private int _inFlight;
    private long? _lastFailure;

    public Outbox(KafkaClients clients, ILogger logger, TimeProvider time)
    {
        (_clients, _logger, _time) = (clients, logger, time);
        _watch = new WriteWatch(clients.Progress, time);
        _producer = clients.Producer(_watch.Refused);
    }

    /// <summary>Gives what replaces a result or a dead letter that Kafka will never take, from the reason.</summary>
    public Func<OutgoingMessage, string, OutgoingMessage>? Replace { get; init; }

    public bool IsBlocked =>
        Volatile.Read(ref _weight) >= MostWeight || _waiting.Count > 0 || _refused.AreOpen || !_returned.IsEmpty;

    public bool IsEmpty => Volatile.Read(ref _weight) == 0;

    public int InFlight => Volatile.Read(ref _inFlight);

    public void Send(OutgoingMessage outgoing, PendingAcks? acks = null)
    {
        (outgoing.PendingAcks, outgoing.Period) = (acks, _watch.CountOf(outgoing.Destination.Topic));
        acks?.Expect();
        outgoing.Period.Expect();
        Interlocked.Add(ref _weight, outgoing.Weight);
        if (_waiting.Count > 0 || _refused.AreOpen || !TryProduce(outgoing))
        {
            _waiting.Enqueue(outgoing);
        }
    }

    /// <summary>Sends again what failed or found the client's queue full.</summary>
    /// <exception cref="IOException">A message cannot be delivered.</exception>
    public void Pump()
    {
        _watch.Check();
        while (_returned.TryDequeue(out var returned))
        {
            Reconsider(returned.OutgoingMessage, returned.Error);
        }

        if (_lastFailure is { } last && _time.GetElapsedTime(last) < RetryPause)
        {
            return;
        }

        if (_refused.AreOpen && InFlight == 0 && _returned.IsEmpty)
        {
            ResendRefused();
        }

        while (!_refused.AreOpen && _waiting.TryPeek(out var outgoing) && TryProduce(outgoing))
        {
            _waiting.Dequeue();
        }
    }

    /// <summary>Waits until everything is acknowledged.</summary>
    public void Drain(CancellationToken token)
    {
        for (Pump(); !IsEmpty; Pump())
        {
            _time.Sleep(Polling.Moment, token);
        }
    }

    /// <summary>Waits until everything is acknowledged, and says whether that happened in time.</summary>
    public bool TryDrain(TimeSpan patience)
    {
        var start = _time.GetTimestamp();
        for (Pump(); !IsEmpty && _time.GetElapsedTime(start) < patience; Pump())
        {
            _time.Sleep(Polling.Moment);
        }

        return IsEmpty;
    }

    public void Dispose()
    {
        _producer.Dispose();
        _clients.Progress.Forget(_watch);
    }

    private void ResendRefused()
    {
        foreach (var outgoing in _refused.TakeNextGroup())
        {
            if (!TryProduce(outgoing))
            {
                _refused.Add(outgoing);
            }
        }
    }

    private bool TryProduce(OutgoingMessage outgoing)
    {
        if (_topicsThatNeedKeys.Count > 0 && _topicsThatNeedKeys.Contains(outgoing.Destination.Topic))
        {
            outgoing.Message.Key ??= outgoing.StandInKey();
        }

        Interlocked.Increment(ref _inFlight);
        try
        {
            _producer.Produce(
                outgoing.Destination, outgoing.Message, report => Delivered(outgoing, report.Error, report.Offset));
            return true;
        }
        catch (KafkaException error) when (error.Error.Code == ErrorCode.Local_QueueFull)
        {
            Interlocked.Decrement(ref _inFlight);
            return false;
        }
        catch (KafkaException error)
        {
            outgoing.TravelledAlone = true;
            Delivered(outgoing, error.Error, Offset.Unset);
            return true;
        }
    }

    /// <summary>Runs on the client's thread.</summary>
    private void Delivered(OutgoingMessage outgoing, Error error, Offset offset)
    {
        if (error.IsError)
        {
            _returned.Enqueue((outgoing, error));
        }
        else
        {
            outgoing.Offset = offset;
            Settle(outgoing);
        }

        Interlocked.Decrement(ref _inFlight);
    }

    private void Settle(OutgoingMessage outgoing)
    {
        outgoing.PendingAcks?.Settle();
        outgoing.Period!.Settle();
        Interlocked.Add(ref _weight, -outgoing.Weight);
    }

    private void Reconsider(OutgoingMessage outgoing, Error error)
    {
        var refused =
            error.Code is ErrorCode.MsgSizeTooLarge or ErrorCode.RecordListTooLarge or ErrorCode.InvalidRecord;
        if (error.Code is ErrorCode.InvalidRecord or ErrorCode.InvalidMsg && outgoing.Message.Key is null)
        {
            // This is how a compacted topic answers. Among the refused, the message keeps its place in the order.
            if (_topicsThatNeedKeys.Add(outgoing.Destination.Topic))
            {
                _logger.KeysAdded(outgoing.Destination.Topic);
            }

            _refused.Add(outgoing);
        }
        else if (refused && !outgoing.TravelledAlone)
        {
            _refused.Add(outgoing);
        }
        else if (refused && outgoing.Kind != OutgoingKind.Essential)
        {
            GiveUp(outgoing, error.Reason);
        }
        else if (refused || ++outgoing.Failures >= MostFailures)
        {
            var reason = _clients.Settings.Redact(error.Reason);
            throw new IOException($"Cannot write to the topic {outgoing.Destination.Topic}: {reason}.");
        }
        else
        {
            _clients.Report(
                new(error.Code, $"Writing to the topic {outgoing.Destination.Topic} failed: {error.Reason}"));
            _watch.Refused(error.Code.GetReason());
            outgoing.TravelledAlone = false;
            _lastFailure = _time.GetTimestamp();
            _waiting.Enqueue(outgoing);
        }
    }

    private void GiveUp(OutgoingMessage outgoing, string reason)
    {
        if (outgoing.Kind == OutgoingKind.Extra)
        {
            _logger.ExtraDropped(outgoing.Destination.Topic, reason);
        }
        else
        {
            Send(Replace!(outgoing, reason), outgoing.PendingAcks);
        }

        Settle(outgoing);
    }
}
