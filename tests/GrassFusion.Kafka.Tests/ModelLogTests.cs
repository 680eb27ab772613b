using GrassFusion.Kafka.Models;
using GrassFusion.Streaming;

namespace GrassFusion.Kafka.Tests;

public class ModelLogTests
{
    private readonly List<(string Key, byte[]? Value)> _topic = [];

    [Fact]
    public void AChunkIsWrittenAsDocumented()
    {
        var chunk = new ModelChunk(5, 2, 9, 0, 1, new byte[] { 0xAB });
        Assert.Equal(
            ("model/5/2/0", "01 0500000000000000 02000000 0900000000000000 00000000 01000000 AB".Replace(" ", "")),
            (chunk.Key, Convert.ToHexString(chunk.ToBytes())));
    }

    [Fact]
    public void ChangesAreWrittenAsDocumentedAndUnknownOnesSkipped()
    {
        ClusterChange[] changes = [new(ClusterChangeKind.Split, 3, 1, 7), new(ClusterChangeKind.Retired, 2, null, 7)];
        var headers = ChangesHeader.Write(changes);
        var value = headers.GetLastBytes("grassfusion.changes");

        Assert.Equal("01 03000000 01000000 03 02000000 FFFFFFFF".Replace(" ", ""), Convert.ToHexString(value));
        Assert.Equal(changes, ChangesHeader.Read(headers, modelVersion: 7));
        Assert.Equal(
            [changes[1]],
            ChangesHeader.Read(new() { { "grassfusion.changes", [200, .. value[1..], 0] } }, modelVersion: 7));
        Assert.Empty(ChangesHeader.Read(null, modelVersion: 7));
        Assert.Equal(
            ChangesHeader.MostChanges,
            ChangesHeader.Read(ChangesHeader.Write([.. Enumerable.Repeat(changes[0], 1000)]), modelVersion: 7).Count);
    }

    [Fact]
    public void AModelCountsOnlyWhenWholeAndRepeatsDoNoHarm()
    {
        var term = Claim();
        Publish(term, 1, "first model");
        var start = _topic.Count;
        Publish(term, 2, "second model");
        _topic.Insert(start + 1, _topic[start]);

        Assert.Equal("first model", Newest(Numbered().SkipLast(1)));
        Assert.Equal("second model", Newest(Numbered()));
        Publish(term, 1, "first model");
        Assert.Equal("second model", Newest(Numbered()));
    }

    [Fact]
    public void NobodyListensToAReplacedLearner()
    {
        var old = Claim();
        Publish(old, 1, "before the claim");
        var current = Claim();
        Publish(old, 2, "after the claim");
        Assert.Equal("before the claim", Newest(Numbered()));

        Publish(current, 1, "the successor's");
        Publish(old, 3, "later still");
        Assert.Equal("the successor's", Newest(Numbered()));
    }

    [Fact]
    public void AReaderOfTheCompactedTopicComesToTheSameModel()
    {
        var random = new Random(1);
        var compacted = 0;
        for (var trial = 0; trial < 300; trial++)
        {
            _topic.Clear();
            List<long> terms = [Claim()];
            for (var serial = 1; serial < 12; serial++)
            {
                if (random.Next(3) == 0)
                {
                    terms.Add(Claim());
                }

                var term = random.Next(2) == 0 ? terms[^1] : terms[random.Next(terms.Count)];
                Publish(term, serial, $"model {serial} of {term}");
                if (random.Next(4) == 0)
                {
                    _topic.RemoveAt(_topic.Count - 1);
                }
                else if (term == terms[^1])
                {
                    _topic.AddRange(Read(Numbered()).KeysBefore(term).Select(key => (key, (byte[])null)));
                }
            }

            var deleted = _topic.Where(message => message.Value is null).Select(message => message.Key).ToHashSet();
            var cleanedUpTo = random.Next(_topic.Count + 1);
            var left = Numbered().Where(message => message.Offset >= cleanedUpTo || !deleted.Contains(message.Key))
                .ToList();
            compacted += _topic.Count - left.Count;
            Assert.Equal(Newest(Numbered()), Newest(left));
        }

        Assert.True(compacted > 1000);
    }

    [Fact]
    public void OfTwoClaimsToOneTermTheFirstWins()
    {
        var (first, second) = (ModelLog.ClaimKey(7), ModelLog.ClaimKey(7));
        _topic.AddRange([(first, []), (second, [])]);

        Assert.Equal((7, first), (Read(Numbered()).Term, Read(Numbered()).Holder));
    }

    [Fact]
    public void ACopyOfATopicOfTheFirstReleaseReadsAsTheTopicDid()
    {
        // Its terms were the offsets of its claims, which the copy does not keep. A mirror may also repeat a message.
        _topic.Add(("claim/a1", []));
        Publish(term: 500, 1, "before the claim");
        _topic.Add(("claim/b2", []));
        Publish(term: 500, 2, "after the claim");
        Assert.Equal("before the claim", Newest(Numbered()));

        Publish(term: 620, 1, "the successor's");
        _topic.Add(("claim/b2", []));
        Publish(term: 620, 2, "its next");
        Assert.Equal("its next", Newest(Numbered()));
    }

    [Fact]
    public void ForeignMessagesAreSkipped()
    {
        Publish(Claim(), 1, "the model");
        var log = Read(Numbered());
        var random = new Random(2);
        for (var trial = 0; trial < 2000; trial++)
        {
            var bytes = new byte[random.Next(40)];
            random.NextBytes(bytes);
            log.Apply(trial % 2 == 0 ? "model/0/2/0" : "other", [(byte)(trial % 3), .. bytes]);
        }

        Assert.Equal((0, "the model"), (log.Term, System.Text.Encoding.UTF8.GetString(log.Newest.File)));
    }

    private static ModelLog Read(IEnumerable<(int Offset, string Key, byte[]? Value)> messages)
    {
        var log = new ModelLog();
        Assert.All(messages, message => Assert.True(log.Apply(message.Key, message.Value)));
        return log;
    }

    private static string? Newest(IEnumerable<(int, string, byte[]?)> messages) =>
        Read(messages).Newest is { } newest ? System.Text.Encoding.UTF8.GetString(newest.File) : null;

    private IEnumerable<(int Offset, string Key, byte[]? Value)> Numbered() =>
        _topic.Select((message, offset) => (offset, message.Key, message.Value));

    private long Claim()
    {
        _topic.Add((ModelLog.ClaimKey(_topic.Count), []));
        return _topic.Count - 1;
    }

    private void Publish(long term, int serial, string model) =>
        _topic.AddRange(ModelChunk.Split(System.Text.Encoding.UTF8.GetBytes(model), term, serial, 0, chunkBytes: 5)
            .Select(chunk => (chunk.Key, chunk.ToBytes())));
}
