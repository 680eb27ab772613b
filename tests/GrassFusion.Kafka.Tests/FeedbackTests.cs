using Confluent.Kafka;
using GrassFusion.Kafka.Feedback;
using GrassFusion.Kafka.Learning;
using Microsoft.Extensions.Time.Testing;

namespace GrassFusion.Kafka.Tests;

public class FeedbackTests
{
    [Fact]
    public void FeedbackIsWrittenAsDocumented() => Assert.Equal(
        "01 0A 02696E 03000000 2900000000000000 0700000000000000 010000006B 01000000 0168 FFFFFFFF 020000007B7D"
            .Replace(" ", "")
            + "0500000000000000" + "06000000",
        Convert.ToHexString(
            (FeedbackMessage.Of(Input(3, 41, 7), FeedbackReasons.Outlier, unit: 5) with { Run = 6 }).ToBytes()));

    [Fact]
    public void DamagedFeedbackIsSkippedOrReadWhole()
    {
        var random = new Random(1);
        var whole = FeedbackMessage.Of(Input(3, 41, 7), FeedbackReasons.Outlier).ToBytes();
        Assert.Equal(whole, FeedbackMessage.Read(whole).ToBytes());

        // The first release wrote neither a unit nor a run.
        var firstRelease = whole.Length - sizeof(ulong) - sizeof(uint);
        Assert.Equal(whole, FeedbackMessage.Read(whole[..firstRelease]).ToBytes());
        Assert.All(Enumerable.Range(0, whole.Length).Except([firstRelease]), length =>
            Assert.Null(FeedbackMessage.Read(whole[..length])));
        for (var trial = 0; trial < 5000; trial++)
        {
            var damaged = whole.ToArray();
            damaged[random.Next(damaged.Length)] = (byte)random.Next(256);
            if (FeedbackMessage.Read(damaged) is { } read)
            {
                Assert.Equal(read.Payload, FeedbackMessage.Read(read.ToBytes()).Payload);
            }
        }
    }

    [Fact]
    public void ARecordIsNewOnceUnlessItsTopicWasMadeAnew()
    {
        static FeedbackMessage At(int partition, long offset, long timestamp) =>
            FeedbackMessage.Of(Input(partition, offset, timestamp), FeedbackReasons.Sampled);
        var before = new FeedbackPosition { Next = 77 };
        Assert.True(before.IsNew(At(0, 10, 500)) && before.IsNew(At(0, 20, 400)));

        var position = FeedbackPosition.FromBytes(before.ToBytes());

        Assert.Equal(77, position.Next);
        Assert.Equal(
            [false, false, true, true, true, true],
            new[] { At(0, 10, 500), At(0, 20, 400), At(0, 21, 400), At(1, 10, 500), At(0, 0, 900), At(0, 1, 900) }
                .Select(position.IsNew));
        Assert.Throws<InvalidDataException>(() => FeedbackPosition.FromBytes(before.ToBytes()[..^1]));
    }

    [Fact]
    public void TheSampleIsBoundedAndSpreadOverEachSecond()
    {
        var time = new FakeTimeProvider();
        var sampler = new FeedbackSampler(rate: 1000, seed: 1, time, StreamOrder.None);
        FeedbackReasons[] Second(int records, RecordStatus status)
        {
            time.Advance(TimeSpan.FromSeconds(1));
            sampler.BeginBatch();
            return [.. Enumerable.Range(0, records).Select(_ => sampler.Choose(status, unit: 0))];
        }

        Assert.All(Second(900, RecordStatus.Assigned), reasons => Assert.Equal(FeedbackReasons.Sampled, reasons));
        Assert.InRange(
            Second(100_000, RecordStatus.Outlier).Count(reasons => reasons != FeedbackReasons.None), 2000, 12_000);
        var steady = Second(100_000, RecordStatus.Outlier);
        Assert.All(steady.Chunk(50_000), half =>
            Assert.InRange(half.Count(reasons => reasons.HasFlag(FeedbackReasons.Sampled)), 400, 600));
        Assert.InRange(steady.Count(reasons => reasons == FeedbackReasons.Outlier), 850, 1200);
    }

    private static ConsumeResult<byte[], byte[]> Input(int partition, long offset, long timestamp = 0) => new()
    {
        Topic = "in",
        Partition = partition,
        Offset = offset,
        Message = new()
        {
            Key = "k"u8.ToArray(),
            Value = "{}"u8.ToArray(),
            Headers = new() { { "h", null } },
            Timestamp = new(timestamp, TimestampType.CreateTime),
        },
    };
}
