namespace GrassFusion.Kafka.Delivery;

/// <summary>Counts the messages of one batch that Kafka has not acknowledged. Ask only after all were sent.</summary>
internal sealed class PendingAcks
{
    private int _outstanding;

    public bool IsComplete => Volatile.Read(ref _outstanding) == 0;

    public void Expect() => Interlocked.Increment(ref _outstanding);

    public void Settle() => Interlocked.Decrement(ref _outstanding);
}
