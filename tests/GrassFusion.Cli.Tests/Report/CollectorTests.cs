using System.Text;
using GrassFusion.Cli.Report;
using GrassFusion.Cli.Report.Collecting;
using GrassFusion.Cli.Report.Findings;
using GrassFusion.Completion;
using GrassFusion.Inspection;
using GrassFusion.Stages;
using GrassFusion.Streaming;
using GrassFusion.Streaming.Engine;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Time.Testing;

namespace GrassFusion.Cli.Tests.Report;

public class CollectorTests
{
    private static readonly SubspaceModel Two = Models.OfLines(1, (0, 0), (1, 60));

    private readonly ReportCollector _collector = new(Two.Features);

    [Fact]
    public void ALongStreamNeedsNeitherMemoryNorPageForEachRecord()
    {
        RecordBatch batch = Two.Answer(
            Enumerable.Range(0, 1000).Select(row => Models.OnLine(row % 4 == 0 ? 60 : 0, 0.5 + (row / 1000.0))));
        _collector.Follow(Two);
        Enumerable.Range(0, 10).ToList().ForEach(_ => _collector.Add(batch));

        long before = GC.GetAllocatedBytesForCurrentThread();
        Enumerable.Range(0, 990).ToList().ForEach(_ => _collector.Add(batch));
        long allocated = GC.GetAllocatedBytesForCurrentThread() - before;

        Snapshot snapshot = _collector.Snapshot();
        Assert.InRange(allocated, 0, 300_000);
        Assert.InRange(ReportPage.Render(snapshot.Describe("long", snapshot.Geometry())).Length, 0, 400_000);
        Assert.Equal([750_000, 250_000], snapshot.Clusters.Select(cluster => cluster.Counts.Sum()));
        Assert.All(
            snapshot.Timeline.Assigned.SkipLast(1), records => Assert.Equal(snapshot.Timeline.PeriodRecords, records));
    }

    [Fact]
    public void ClustersThatComeAndGoForEverAreForgotten()
    {
        for (int version = 1; version <= 300; version++)
        {
            SubspaceModel model = Models.OfLines(version, (0, 0), (version % 2 == 0 ? 1 : version + 1, 60));
            _collector.Follow(model);
            _collector.Add(model.Answer([Models.OnLine(0), Models.OnLine(60)]));
        }

        ClusterView[] clusters = _collector.Snapshot().Clusters;
        Assert.Equal([(0, 300), (1, 150)], clusters.Take(2).Select(cluster => (cluster.Id, (int)cluster.Records)));
        Assert.InRange(clusters.Length, 3, 40);
        Assert.Equal(
            (16, "born", "returned"),
            (clusters[1].Events.Count, clusters[1].Events[0].Kind, clusters[1].Events[^1].Kind));
    }

    [Fact]
    public void ChangesTurnsAndAnglesAreTheKnownOnes()
    {
        _collector.Follow(Models.OfLines(1, (0, 0), (1, 60), (2, 5)));
        _collector.Add(_collector.Model.Answer([Models.OnLine(0), Models.OnLine(60), Models.OnLine(5)]));
        _collector.Follow(Models.OfLines(2, (0, 20), (1, 60)));
        _collector.Explain(new ClusterChange(ClusterChangeKind.Merged, 2, 0, 2));

        Snapshot snapshot = _collector.Snapshot();

        Assert.Equal(
            [20, 0], snapshot.Clusters.Where(cluster =>
                cluster.IsLive).Select(cluster => Math.Round(cluster.Turns[^1].Value, 3)));
        Assert.Equal(new ClusterEvent("merged", After: 3, Other: 0), snapshot.Clusters[^1].Events[^1]);
        Assert.Equal(40, Assert.Single(snapshot.Geometry().Pairs).Typical, tolerance: 1e-3);
    }

    [Fact]
    public void AWeakDirectionThatKeepsTheOldSubspaceHidesNoTurn()
    {
        Cluster before = Two.Clusters[0];
        Subspace grown = Two.Pieces[1].Subspace.WithRank(2);
        grown.Loading(1)[0] = 0.01;

        double turn = ModelInspector.TurnBetween(before, new Cluster(0, 1, [new Piece(0, grown, Two.Scaling)]));

        Assert.Equal(60, double.RadiansToDegrees(turn), tolerance: 0.1);
    }

    [Fact]
    public void ANewRegimeDoesNotHideAnEarlierOutlier()
    {
        _collector.Follow(Two);
        _collector.Add(Two.Answer([Models.OnLine(30, length: 0.5)]));
        _collector.Follow(Models.OfLines(2, (0, 0), (1, 60)));
        _collector.Add(Two.Answer(Enumerable.Repeat(Models.OnLine(120, length: 2), 500)));
        Assert.DoesNotContain(_collector.Snapshot().Strangest, record => record.Number == 1);

        _collector.Follow(Models.OfLines(3, (0, 0), (1, 60), (2, 120)));

        Assert.Equal(1, Assert.Single(_collector.Snapshot().Strangest).Number);
    }

    [Fact]
    public async Task TheLivePageCountsEveryThreadsRecordsAndIsKeptForAMoment()
    {
        var time = new FakeTimeProvider();
        using var live = new LiveReport(time);
        SubspaceModel newer = Models.OfLines(2, (0, 0), (1, 60));
        RecordBatch batch = Two.Answer([Models.OnLine(0), Models.OnLine(60)]);

        Assert.Null((await GetAsync(live)).Model);
        Parallel.For(0, 5000, index => live.Observe(index % 2 == 0 ? newer : Two, batch, _ => "id"));
        Assert.Null((await GetAsync(live)).Model);
        time.Advance(LiveReport.CacheLifetime);

        ReportData report = await GetAsync(live);
        Assert.Equal(2, report.Model.Version);
        Assert.Equal([5000, 5000], report.Clusters.Select(cluster => cluster.Records));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task TheLivePageNamesSplitsAndMergesWheneverItHearsOfThem(bool beforeTheModel)
    {
        using var live = new LiveReport(new FakeTimeProvider());
        SubspaceModel newer = Models.OfLines(2, (0, 0), (2, 20));
        void Tell()
        {
            live.ClusterChanged(new(ClusterChangeKind.Merged, 1, 0, newer.Version));
            live.ClusterChanged(new(ClusterChangeKind.Split, 2, 0, newer.Version));
        }

        void Answer() => live.Observe(newer, newer.Answer([Models.OnLine(20)]), _ => "id");

        live.ClusterChanged(new(ClusterChangeKind.Born, 0, null, Two.Version));
        live.Observe(Two, Two.Answer([Models.OnLine(0), Models.OnLine(60)]), _ => "id");
        Array.ForEach<Action>(beforeTheModel ? [Tell, Answer] : [Answer, Tell], step => step());

        Assert.Equal(
            [new("first", 0, null), new("merged", 2, 0), new("split", 2, 0)],
            (await GetAsync(live)).Clusters.OrderBy(cluster => cluster.Id).Select(cluster => cluster.Events[^1]));
    }

    [Fact]
    public async Task TheLivePageStartsAgainWithNewFeaturesAndPassesOverLateAnswers()
    {
        using var live = new LiveReport(new FakeTimeProvider());
        SubspaceModel wider = Models.OfLines(2, Models.Features + 1, (0, 0));
        RecordBatch old = Two.Answer([Models.OnLine(0), Models.OnLine(60)]);

        live.Observe(Two, old, _ => "id");
        live.Observe(wider, wider.Answer([[.. Models.OnLine(0), 0]]), _ => "id");
        live.Observe(Two, old, _ => "id");
        live.Observe(wider, old, _ => "id");

        ReportData report = await GetAsync(live);
        Assert.Equal((true, Models.Features + 1), (report.IsRestarted, report.Features));
        Assert.Equal([1], report.Timeline.Assigned);
    }

    [Fact]
    public async Task TheLivePageFindsSuspectsAndExpectedValuesThatTheAnswersLack()
    {
        using var live = new LiveReport(new FakeTimeProvider());
        double[] wrong = Models.OnLine(60);
        wrong[5] = 3;
        RecordBatch batch = Two.Answer([Models.OnLine(60), wrong, wrong]);
        for (int row = 0; row < batch.Count; row++)
        {
            batch.Stamps[row] = new(Unit: 7, Time: 1e9 + row);
            batch.Placements[row] = batch.Placements[row] with { Suspects = default };
        }

        live.Observe(Two, batch, _ => "id");

        EventView found = Assert.Single((await GetAsync(live)).Events.Largest);
        Assert.Equal((true, 2, 3, Two.Features[5]), (found.IsOpen, found.First, found.Last, found.Suspects[0]));
        CurvePoint last = PageData.Points(found.Excerpt.Curves[0])[^1];
        Assert.Equal((3, 0), (last.Low, Math.Round(last.Expected, 3)));
    }

    private static async Task<ReportData> GetAsync(LiveReport live)
    {
        var body = new MemoryStream();
        await live.HandleAsync(new DefaultHttpContext { Response = { Body = body } }, model: null);
        return PageData.Of(Encoding.UTF8.GetString(body.ToArray()));
    }
}
