using System.Collections.Concurrent;
using Confluent.Kafka;
using GrassFusion.Kafka.Clients;
using GrassFusion.Kafka.Telemetry;
using Microsoft.Extensions.Logging;

namespace GrassFusion.Kafka.Delivery;

/// <summary>
/// Sees every parcel through to its acknowledgement. It never blocks and never drops: an owner that sends nothing while
/// <see cref="IsBlocked"/> keeps it bounded. It serves one thread, which must go on calling <see cref="Pump"/>.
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
    private readonly ConcurrentQueue<(Parcel Parcel, Error Error)> _returned = new();
    private readonly Queue<Parcel> _waiting = new();
    private readonly Suspects _suspects = new();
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
    public Func<Parcel, string, Parcel>? Replace { get; init; }

    public bool IsBlocked =>
        Volatile.Read(ref _weight) >= MostWeight || _waiting.Count > 0 || _suspects.AreOpen || !_returned.IsEmpty;

    public bool IsEmpty => Volatile.Read(ref _weight) == 0;

    public int InFlight => Volatile.Read(ref _inFlight);

    public void Send(Parcel parcel, Receipt? receipt = null)
    {
        (parcel.Receipt, parcel.Period) = (receipt, _watch.CountOf(parcel.Destination.Topic));
        receipt?.Expect();
        parcel.Period.Expect();
        Interlocked.Add(ref _weight, parcel.Weight);
        if (_waiting.Count > 0 || _suspects.AreOpen || !TryProduce(parcel))
        {
            _waiting.Enqueue(parcel);
        }
    }

    /// <summary>Sends again what failed or found the client's queue full.</summary>
    /// <exception cref="IOException">A parcel cannot be delivered.</exception>
    public void Pump()
    {
        _watch.Check();
        while (_returned.TryDequeue(out var returned))
        {
            Reconsider(returned.Parcel, returned.Error);
        }

        if (_lastFailure is { } last && _time.GetElapsedTime(last) < RetryPause)
        {
            return;
        }

        if (_suspects.AreOpen && InFlight == 0 && _returned.IsEmpty)
        {
            SendSuspects();
        }

        while (!_suspects.AreOpen && _waiting.TryPeek(out var parcel) && TryProduce(parcel))
        {
            _waiting.Dequeue();
        }
    }

    /// <summary>Waits until everything is acknowledged.</summary>
    public void Drain(CancellationToken token)
    {
        for (Pump(); !IsEmpty; Pump())
        {
            _time.Sleep(Waiting.Moment, token);
        }
    }

    /// <summary>Waits until everything is acknowledged, and says whether that happened in time.</summary>
    public bool TryDrain(TimeSpan patience)
    {
        var start = _time.GetTimestamp();
        for (Pump(); !IsEmpty && _time.GetElapsedTime(start) < patience; Pump())
        {
            _time.Sleep(Waiting.Moment);
        }

        return IsEmpty;
    }

    public void Dispose()
    {
        _producer.Dispose();
        _clients.Progress.Forget(_watch);
    }

    private void SendSuspects()
    {
        foreach (var suspect in _suspects.TakeLot())
        {
            if (!TryProduce(suspect))
            {
                _suspects.Add(suspect);
            }
        }
    }

    private bool TryProduce(Parcel parcel)
    {
        if (_topicsThatNeedKeys.Count > 0 && _topicsThatNeedKeys.Contains(parcel.Destination.Topic))
        {
            parcel.Message.Key ??= parcel.StandInKey();
        }

        Interlocked.Increment(ref _inFlight);
        try
        {
            _producer.Produce(
                parcel.Destination, parcel.Message, report => Delivered(parcel, report.Error, report.Offset));
            return true;
        }
        catch (KafkaException error) when (error.Error.Code == ErrorCode.Local_QueueFull)
        {
            Interlocked.Decrement(ref _inFlight);
            return false;
        }
        catch (KafkaException error)
        {
            parcel.TravelledAlone = true;
            Delivered(parcel, error.Error, Offset.Unset);
            return true;
        }
    }

    /// <summary>Runs on the client's thread.</summary>
    private void Delivered(Parcel parcel, Error error, Offset offset)
    {
        if (error.IsError)
        {
            _returned.Enqueue((parcel, error));
        }
        else
        {
            parcel.Offset = offset;
            Settle(parcel);
        }

        Interlocked.Decrement(ref _inFlight);
    }

    private void Settle(Parcel parcel)
    {
        parcel.Receipt?.Settle();
        parcel.Period!.Settle();
        Interlocked.Add(ref _weight, -parcel.Weight);
    }

    private void Reconsider(Parcel parcel, Error error)
    {
        var refused =
            error.Code is ErrorCode.MsgSizeTooLarge or ErrorCode.RecordListTooLarge or ErrorCode.InvalidRecord;
        if (error.Code is ErrorCode.InvalidRecord or ErrorCode.InvalidMsg && parcel.Message.Key is null)
        {
            // This is how a compacted topic answers. As a suspect, the parcel keeps its place in the order.
            if (_topicsThatNeedKeys.Add(parcel.Destination.Topic))
            {
                _logger.KeysAdded(parcel.Destination.Topic);
            }

            _suspects.Add(parcel);
        }
        else if (refused && !parcel.TravelledAlone)
        {
            _suspects.Add(parcel);
        }
        else if (refused && parcel.Kind != ParcelKind.Essential)
        {
            GiveUp(parcel, error.Reason);
        }
        else if (refused || ++parcel.Failures >= MostFailures)
        {
            var reason = _clients.Settings.Redact(error.Reason);
            throw new IOException($"Cannot write to the topic {parcel.Destination.Topic}: {reason}.");
        }
        else
        {
            _clients.Report(new(error.Code, $"Writing to the topic {parcel.Destination.Topic} failed: {error.Reason}"));
            _watch.Refused(error.Code.GetReason());
            parcel.TravelledAlone = false;
            _lastFailure = _time.GetTimestamp();
            _waiting.Enqueue(parcel);
        }
    }

    private void GiveUp(Parcel parcel, string reason)
    {
        if (parcel.Kind == ParcelKind.Extra)
        {
            _logger.ExtraDropped(parcel.Destination.Topic, reason);
        }
        else
        {
            Send(Replace!(parcel, reason), parcel.Receipt);
        }

        Settle(parcel);
    }
}
