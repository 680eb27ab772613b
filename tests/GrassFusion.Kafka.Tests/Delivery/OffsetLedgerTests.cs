using Confluent.Kafka;
using GrassFusion.Kafka.Delivery;

namespace GrassFusion.Kafka.Tests.Delivery;

public class OffsetLedgerTests
{
    [Fact]
    public void NoOffsetIsReleasedAheadOfAnUnacknowledgedBatch()
    {
        var (ledger, first, second, stored) =
            (new OffsetLedger(), new PendingAcks(), new PendingAcks(), new List<(int, long)>());
        void Release() => ledger.Release(next => stored.Add((next.Partition, next.Offset)));
        first.Expect();
        ledger.Add(first, [Input(0, 5), Input(0, 6), Input(1, 9)]);
        ledger.Add(second, [Input(0, 7), Input(2, 3)]);

        Release();
        Assert.Empty(stored);
        ledger.Forget(new HashSet<TopicPartition> { new("in", 1) });
        first.Settle();
        Release();
        Assert.Equal([(0, 7), (0, 8), (2, 4)], stored);
    }

    [Fact]
    public void AcknowledgedBatchesBehindAStuckOneFillTheLedger()
    {
        var (ledger, stuck, last) = (new OffsetLedger(), new PendingAcks(), 0L);
        stuck.Expect();
        for (var offset = 0; offset < OffsetLedger.MostBatches; offset++)
        {
            Assert.False(ledger.IsFull);
            ledger.Add(offset == 0 ? stuck : new PendingAcks(), [Input(0, offset)]);
            ledger.Release(next => last = next.Offset);
        }

        Assert.Equal((true, 0), (ledger.IsFull, last));
        stuck.Settle();
        ledger.Release(next => last = next.Offset);
        Assert.Equal((false, OffsetLedger.MostBatches), (ledger.IsFull, last));
    }

    private static ConsumeResult<byte[], byte[]> Input(int partition, long offset) =>
        new() { Topic = "in", Partition = partition, Offset = offset };
}
