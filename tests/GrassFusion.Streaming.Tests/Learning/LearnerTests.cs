using GrassFusion.Streaming.Learning;
using GrassFusion.Testing;

namespace GrassFusion.Streaming.Tests.Learning;

public class LearnerTests
{
    private const int WarmUp = LearnerOptions.DefaultWarmUpRecords;

    private readonly SyntheticStream _stream = new(seed: 1, features: 24);

    [Fact]
    public void OutliersThatFormASubspaceBecomeAClusterAndAreRevised()
    {
        var run = Started(subspaces: 2);
        var old = ClusterOf(run, 0);

        var placements = run.Feed(2000, i => _stream.Next(i % 3));

        var birth = Assert.Single(run.Changes);
        var outliers = placements.Where((placement, i) => i % 3 == 2 && placement.Status == RecordStatus.Outlier)
            .Count();
        Assert.Equal(
            (ClusterChangeKind.Born, 2, 2, old), (birth.Kind, birth.Cluster, ClusterOf(run, 2), ClusterOf(run, 0)));
        Assert.InRange(outliers, 16, 100);
        Assert.InRange(
            run.Revisions.Count(revision => run.Answer(revision.Record).Placement.Cluster == 2),
            outliers - 2,
            outliers);
        Assert.Distinct(run.Revisions.Select(revision => BitConverter.ToInt64(revision.Origin)));
    }

    [Fact]
    public void JunkNeverBecomesAClusterEvenWhenItIsLooped()
    {
        var run = Started(subspaces: 2);
        var junk = Enumerable.Range(0, 120).Select(_ => _stream.Junk()).ToArray();

        var placements = run.Feed(12_000, i => i % 10 == 0 ? junk[i / 10 % junk.Length] : _stream.Next(i % 2));

        Assert.Empty(run.Changes);
        Assert.All(
            placements.Where((_, i) => i % 10 == 0), placement => Assert.Equal(RecordStatus.Outlier, placement.Status));
    }

    [Fact]
    public void SpikesDoNotDamageTheModel()
    {
        var run = Started(subspaces: 2);

        run.Feed(10_000, i =>
        {
            var record = _stream.Next(i % 2);
            record[i / 25 % 3] += i % 25 == 0 ? Math.Pow(10, i % 13) : 0;
            return record;
        });

        Assert.Empty(run.Changes);
        Assert.InRange(FillError(run, _stream.Whole(0), gaps: 6), 0, 0.06);
    }

    [Theory]
    [InlineData(null, 20_000, 0.15)]
    [InlineData(300.0, 20_000, 0.15)]
    [InlineData(null, 6000, 0.5)]
    public void SubspacesFollowDriftUnderTheirIds(double? halfLife, int records, double mostError)
    {
        var run = Started(subspaces: 2, new() { HalfLife = halfLife });
        var (from, to) = (new SyntheticStream(seed: 1, features: 24), new SyntheticStream(seed: 1, features: 24));

        // Equal seeds draw equal coefficients, so the blend of two streams is one subspace that turns.
        double[] Turned(int subspace, double angle) =>
            [.. from.Whole(subspace)
                .Zip(to.Whole(subspace + 2), (a, b) => (Math.Cos(angle) * a) + (Math.Sin(angle) * b))];
        var placements = run.Feed(records, i => _stream.WithGaps(Turned(i % 2, Math.PI / 2 * i / records)));

        Assert.Equal([0, 1], run.Ids);
        Assert.InRange(
            placements.Where((placement, i) => placement.Cluster != placements[i % 2].Cluster).Count(), 0, 20);
        Assert.InRange(FillError(run, Turned(0, Math.PI / 2), gaps: 6), 0, mostError);
    }

    [Fact]
    public void AShortHalfLifeKeepsFewerRecords()
    {
        int Kept(double halfLife) => Started(subspaces: 2, new() { HalfLife = halfLife }).Learner.ReservoirRecords;

        Assert.InRange(Kept(50), 1, Kept(5000) / 3);
    }

    [Fact]
    public void AStreamThatIsUnexplainedKeepsMoreRecords()
    {
        var noisy = new LearnerRun(_stream.Features).WarmUp(_stream.Take(WarmUp, 1)
            .Select(record => record.Zip(_stream.Junk(), (value, junk) => value + (0.2 * junk)).ToArray()));

        Assert.InRange(Started(subspaces: 1).Learner.ReservoirRecords, 1, noisy.Learner.ReservoirRecords / 2);
    }

    [Fact]
    public void TheThresholdRisesWithTheSpreadOfTheScores()
    {
        var learner = Started(subspaces: 1).Learner;
        for (var record = 0; record < 400; record++)
        {
            var score = record % 2 == 0 ? 1.4 : -1.4;
            learner.Observe(_stream.Next(0), new Placement(0, RecordStatus.Assigned, 1, score) { Piece = 0 }, null);
        }

        var model = learner.Complete(learner.BeginRefinement().Run(default)).Model;

        Assert.Equal(1.4 * SubspaceModel.LeastOutlierThreshold, model.OutlierThreshold, tolerance: 0.05);
    }

    [Fact]
    public void AnIdleClusterRetiresAndReturnsWithItsId()
    {
        var run = Started(subspaces: 3, new() { RetireAfter = 1000, RefineEvery = 512 });
        var idle = ClusterOf(run, 2);

        run.Feed(3000, i => _stream.Next(i % 2));
        Assert.DoesNotContain(idle, run.Ids);
        run.Feed(3000, i => _stream.Next(i % 4));

        Assert.Equal(
            [(ClusterChangeKind.Retired, idle), (ClusterChangeKind.Returned, idle), (ClusterChangeKind.Born, 3)],
            run.Changes.Select(change => (change.Kind, change.Cluster)));
        Assert.Equal((idle, 3), (ClusterOf(run, 2), ClusterOf(run, 3)));
    }

    [Fact]
    public void TwinsMergeAndTheLoserIsNamed()
    {
        var run = new LearnerRun(_stream.Features);
        var one = Started(subspaces: 1).Learner.Model;
        Piece Twin(int id, double shift)
        {
            var subspace = one.Pieces[0].Subspace.Clone();
            subspace.Share = 0.5;
            LinearAlgebra.Vectors.AddScaled(subspace.Loading(0), shift, subspace.Offset);
            return new Piece(id, subspace, one.Scaling);
        }

        run.Adopt(new SubspaceModel(
            1, one.Features, one.Scaling, [Twin(4, -1), Twin(7, 1)], one.Tail, one.OutlierThreshold, nextPieceId: 8));
        run.Feed(8000, _ => _stream.Next(0));

        var (survivor, merge) = (Assert.Single(run.Ids), Assert.Single(run.Changes));
        Assert.Equal(
            (ClusterChangeKind.Merged, survivor == 4 ? 7 : 4, survivor), (merge.Kind, merge.Cluster, merge.Other));
    }

    [Fact]
    public void AMixedClusterSplitsAndOneHalfKeepsItsId()
    {
        var run = new LearnerRun(_stream.Features);
        run.Adopt(Started(subspaces: 2, new() { Solver = new() { Clusters = 1 } }).Learner.Model);

        run.Feed(8000, i => _stream.Next(i % 2));

        var split = Assert.Single(run.Changes);
        Assert.Equal((ClusterChangeKind.Split, 1, 0), (split.Kind, split.Cluster, split.Other));
        Assert.NotEqual(ClusterOf(run, 0), ClusterOf(run, 1));
    }

    [Fact]
    public void ADeadSensorIsStillFilledLongAfterItsLastValue()
    {
        var run = Started(subspaces: 2, new() { HalfLife = 500 });

        run.Feed(15_000, i => [.. _stream.Next(i % 2).Select((value, j) => j < 4 ? double.NaN : value)]);

        Assert.InRange(FillError(run, _stream.Whole(0), gaps: 4), 0, 0.06);
    }

    [Theory]
    [InlineData(double.NaN)]
    [InlineData(0)]
    public void AFeatureThatWakesLateIsLearned(double asleep)
    {
        var run = new LearnerRun(_stream.Features)
            .WarmUp(_stream.Take(WarmUp, 2).Select(record => (double[])[asleep, .. record[1..]]));

        run.Feed(8000, i => _stream.Next(i % 2));

        Assert.InRange(FillError(run, _stream.Whole(0), gaps: 1), 0, 0.08);
    }

    [Fact]
    public void AClusterThatHasNotMetANewFeatureTakesAnyOrdinaryValueOfIt()
    {
        var run = Started(subspaces: 2);
        run.Widen("late");

        run.Feed(1536, i => [.. _stream.Next(0), i % 3]);

        Assert.True(run.Learner.Model.Scaling.IsModelled(24));
        Assert.Equal(RecordStatus.Assigned, run.Answer([.. _stream.Whole(1), 9]).Placement.Status);
    }

    [Fact]
    public void APoorFirstModelIsReplaced()
    {
        var run = new LearnerRun(_stream.Features).WarmUp(_stream.Take(5, 3));

        run.Feed(3000, i => _stream.Next(i % 3));

        Assert.Equal([2, 2, 2], run.Learner.Model.Clusters.Select(cluster => cluster.Rank));
        Assert.Distinct([ClusterOf(run, 0), ClusterOf(run, 1), ClusterOf(run, 2)]);
    }

    [Fact]
    public void TheScalesOfAPoorFirstModelAreReplacedToo()
    {
        var run = new LearnerRun(_stream.Features).WarmUp(_stream.Take(5, 3));
        var first = run.Learner.Model.Scaling.Scales;

        run.Feed(600, i => _stream.Next(i % 3));

        Assert.All(first.Zip(run.Learner.Model.Scaling.Scales), scale => Assert.NotEqual(scale.First, scale.Second));
    }

    [Fact]
    public void ARetiredClusterReturnsFromRecordsTooSparseForABirth()
    {
        var run = Started(subspaces: 2, new() { RetireAfter = 500, RefineEvery = 512 });
        var (idle, random) = (ClusterOf(run, 1), new Random(1));
        run.Feed(1536, _ => _stream.Next(0));

        run.Feed(256, i => i % 5 > 0
            ? _stream.Next(0)
            : [.. _stream.Whole(1).Select(value => random.Next(5) == 0 ? value : double.NaN)]);

        Assert.Equal([ClusterChangeKind.Retired, ClusterChangeKind.Returned], run.Changes.Select(one => one.Kind));
        Assert.Equal(idle, ClusterOf(run, 1));
    }

    [Fact]
    public void AGivenNumberOfClustersIsKeptWhenARegimeArrivesLate()
    {
        var run = Started(subspaces: 2, new() { Solver = new() { Clusters = 3 } });

        run.Feed(3000, i => _stream.Next(i % 3));

        Assert.Equal(3, run.Ids.Length);
        Assert.Distinct([ClusterOf(run, 0), ClusterOf(run, 1), ClusterOf(run, 2)]);
    }

    [Fact]
    public void AnAdoptedModelKeepsItsIdsAndItsUnseenClusters()
    {
        var first = Started(subspaces: 3);
        var second = new LearnerRun(_stream.Features);
        second.Adopt(first.Learner.Model);

        second.Feed(4000, i => _stream.Next(i % 2 * 3));

        Assert.Equal(
            [ClusterOf(first, 0), ClusterOf(first, 1), ClusterOf(first, 2), 3],
            Enumerable.Range(0, 4).Select(subspace => ClusterOf(second, subspace)));
    }

    [Fact]
    public void TheOutlierQueueAndTheReservoirAreBounded()
    {
        var run = Started(subspaces: 2, new() { OutlierQueueCapacity = 100 });

        run.Feed(8000, i => i % 2 == 0 ? _stream.Junk() : _stream.Next(i / 2 % 2));

        Assert.Equal(100, run.Learner.QueuedOutliers);
        Assert.InRange(run.Learner.ReservoirRecords, 1, 2000);
    }

    private static double FillError(LearnerRun run, double[] whole, int gaps) =>
        run.Answer([.. whole.Select((value, j) => j < gaps ? double.NaN : value)]).Filled.Zip(
            whole, (filled, truth) => Math.Abs(filled - truth)).Max();

    private LearnerRun Started(int subspaces, LearnerOptions options = null) =>
        new LearnerRun(_stream.Features, options).WarmUp(_stream.Take(WarmUp, subspaces));

    private int ClusterOf(LearnerRun run, int subspace)
    {
        var placement = run.Answer(_stream.Whole(subspace)).Placement;
        Assert.Equal(RecordStatus.Assigned, placement.Status);
        return placement.Cluster;
    }
}
