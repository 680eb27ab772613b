using GrassFusion.Streaming.Learning;
using GrassFusion.Streaming.State;
using GrassFusion.Streaming.Tests.Support;

namespace GrassFusion.Streaming.Tests.Engine;

/// <summary>
/// One long stream, with junk, rejected records and a birth, run in ways that must all give the same bits.
/// </summary>
public sealed class DeterminismTests
{
    private const int Length = 40_000;
    private const int BirthAt = 3000;
    private const int JunkEvery = 97;
    private const int QueueCapacity = 256;

    private static readonly double[][] Stream = MakeStream();
    private static readonly Lazy<EngineRun> Whole = new(() => Run(Stream, batchSize: 1000, threads: 1));

    private static long Birth =>
        Whole.Value.Updates.First(update => update.AfterRecord > BirthAt && update.HasNewIds).AfterRecord;

    [Fact]
    public void AnswersDependOnNeitherBatchSizeNorThreads()
    {
        using var other = Run(Stream, batchSize: 4099, threads: 2);

        Assert.Equal(Whole.Value.First, other.First);
        Assert.Equal(Whole.Value.Revisions, other.Revisions);
    }

    [Fact]
    public void PiecesJoinedByCheckpointsEqualOneRun()
    {
        // Rejected records do not count towards the warm-up, so it ends a little after its count.
        var endOfWarmUp = (int)Whole.Value.Updates[0].AfterRecord;
        var birth = (int)Birth;
        int[] cuts =
            [endOfWarmUp, endOfWarmUp + 1, BirthAt + 20, birth - 1, birth, birth + 1, Length - 3000, Length - 1,
                Length];
        List<Answer> first = [], revisions = [];
        Checkpoint? checkpoint = null;
        foreach (var cut in cuts.Order())
        {
            using var piece = Run(Stream[first.Count..cut], batchSize: 7, threads: 1, checkpoint);
            first.AddRange(piece.First);
            revisions.AddRange(piece.Revisions);
            checkpoint = Checkpoint.FromBytes(piece.Engine.Capture().ToBytes().ToArray());
        }

        Assert.Equal(Whole.Value.First, first);
        Assert.Equal(Whole.Value.Revisions, revisions);
        Assert.Equal(Whole.Value.Engine.Capture().ToBytes().ToArray(), checkpoint.ToBytes().ToArray());

        // The late cuts are only a test of wrapped buffers if the stream outgrew them.
        Assert.InRange(checkpoint.Restore(new LearnerOptions()).Learner.ReservoirRecords, 1, Length - 4000);
        Assert.True(first.Count(answer => answer.Placement.Status == RecordStatus.Outlier) > QueueCapacity);
    }

    [Fact]
    public void OutliersOfANewSubspaceAreRevisedAfterTheirFirstAnswer()
    {
        var run = Whole.Value;
        var born = run.Updates.First(update => update.AfterRecord == Birth).Changes.Select(change => change.Cluster)
            .ToList();
        var first = run.First;
        HashSet<long> answered = [];

        Assert.Contains(run.Revisions, revision => born.Contains(revision.Placement.Cluster));
        Assert.Equal(run.Origins, run.Revisions.Select(revision => revision.Number));
        Assert.Distinct(run.Origins);
        Assert.All(run.Answers, answer => Assert.Equal(answer.Revision == 0, answered.Add(answer.Number)));
        Assert.All(run.Revisions, revision =>
        {
            var before = first[(int)revision.Number - 1];
            Assert.Equal(
                (RecordStatus.Outlier, RecordStatus.Assigned), (before.Placement.Status, revision.Placement.Status));
            Assert.True(revision.ModelVersion > before.ModelVersion);
        });
    }

    [Theory]
    [InlineData(1)]
    [InlineData(Small.WarmUp / 2)]
    public void ACutDuringTheWarmUpAnswersEveryRecord(int cut)
    {
        const int End = 1200;
        var records = Small.Source().Take(End, Small.Subspaces);
        using var before = Run(records[..cut], batchSize: 50, threads: 1);
        using var after = Run(records[cut..], batchSize: 50, threads: 1, before.Engine.Capture());

        Assert.Equal(
            Enumerable.Range(1, End).Select(number => (long)number),
            before.First.Concat(after.First).Select(answer => answer.Number));

        // The early model has given way to one that tells the subspaces apart.
        var clusters = after.First[^100..]
            .ToLookup(answer => answer.Number % Small.Subspaces, answer => answer.Placement.Cluster);
        Assert.NotEqual(Assert.Single(clusters[0].Distinct()), Assert.Single(clusters[1].Distinct()));
    }

    private static EngineRun Run(double[][] records, int batchSize, int threads, Checkpoint? from = null)
    {
        var options = Small.Options(options =>
            (options.Threads, options.Uncertainty, options.OutlierQueueCapacity) = (threads, true, QueueCapacity));
        var run = new EngineRun(options, from: from);
        run.Feed(records, batchSize);
        run.Engine.Flush();
        return run;
    }

    private static double[][] MakeStream()
    {
        var source = Small.Source();
        return [.. Enumerable.Range(0, Length).Select(index =>
            index % 151 < 2 ? null
            : index > Small.WarmUp && index % JunkEvery == 0 ? source.Junk()
            : source.Next(index % (index < BirthAt ? Small.Subspaces : Small.Subspaces + 1)))];
    }
}
