using GrassFusion.Cli.Report.Findings;
using GrassFusion.Cli.Tests.Support;
using GrassFusion.Inspection;
using GrassFusion.Testing;

namespace GrassFusion.Cli.Tests.Report;

public sealed class ReportFileTests : IDisposable
{
    private readonly Tool _tool = new();

    [Fact]
    public async Task TheReportAgreesWithTheResultsAndChangesNone()
    {
        const string Replay = "replay in.csv --label-column label --hide 0.1";
        File.Copy(Tool.Sample, _tool.PathOf("in.csv"));

        Outcome with = await _tool.SucceedAsync(
            $"{Replay} --summary summary.json --report report.html --revisions with.csv");
        Outcome without = await _tool.SucceedAsync($"{Replay} --revisions without.csv");

        Assert.Equal(without.Output, with.Output);
        Assert.Equal(_tool.Read("without.csv"), _tool.Read("with.csv"));
        var (report, summary, results) =
            (PageData.Of(_tool.Read("report.html")), _tool.ReadJson("summary.json"), with.Table);
        Assert.Equal(
            summary.GetProperty("clusters").EnumerateArray()
                .Select(cluster => (cluster.GetProperty("id").GetInt32(), cluster.GetProperty("records").GetInt64())),
            report.Clusters.Select(cluster => (cluster.Id, cluster.Counts.Sum())).Order());
        Assert.Equal(
            results["status"].Chunk((int)report.Timeline.PeriodRecords)
                .Select(period => period.LongCount(status => status == "outlier")), report.Timeline.Outliers);
        Assert.Equal(1 - summary.GetProperty("observed_share").GetDouble(), report.Timeline.GapShare, tolerance: 0.001);
        Assert.Equal(
            summary.GetProperty("fill_error_sd").GetDouble(),
            Math.Sqrt(report.Fills.Features.Average(feature => feature.Error * feature.Error)),
            tolerance: 0.02);
        Assert.All(report.Strangest, record => Assert.Equal(
            results.Numbers("outlier_score")[int.Parse(record.Id) - 1], record.Score, tolerance: 0.01 * record.Score));

        EventsView events = report.Events;
        Assert.Equal(summary.GetProperty("event_count").GetInt64(), events.Episodes + events.ChangeCount);
        Assert.Equal($"{summary.GetProperty("events")[0].GetProperty("first_id")}", $"{events.Largest[0].First}");

        // Labels against clusters are the same in the results, both summaries and the page.
        var pairs = results["label"].Zip(results["cluster"]).Where(pair => pair is { First: not "", Second: not "" })
            .CountBy(pair => pair).Select(pair => (pair.Key.First, int.Parse(pair.Key.Second), (long)pair.Value));
        Assert.Equal(pairs.Order(), summary.GetProperty("labels").EnumerateArray().SelectMany(label =>
            label.GetProperty("clusters").EnumerateArray().Select(count => (
                label.GetProperty("label").GetString(),
                count.GetProperty("id").GetInt32(),
                count.GetProperty("records").GetInt64()))).Order());
        Assert.Equal(pairs.Order(), report.Labels.Commonest.SelectMany(label =>
            label.Clusters.Select(count => (label.Label, count.Cluster, count.Records))).Order());
        int steady = report.Labels.Commonest[0].Clusters[0].Cluster;
        Assert.Matches($@"'steady' \(2,743\): \S+% in cluster {steady}", with.Error);

        // The late cluster is born exactly where a new model takes over, and is not in use before.
        ClusterView late = report.Clusters.Where(cluster => cluster.Events[0].Kind == "born")
            .MaxBy(cluster => cluster.Records);
        int birth = (int)late.Events[0].After;
        Assert.NotEqual(results["model_version"][birth - 1], results["model_version"][birth]);
        Assert.InRange(Array.IndexOf(results["cluster"], $"{late.Id}"), birth, birth + 100);
    }

    [Fact]
    public async Task ItNamesTheMarkingFeatureTheDeadSensorAndTheWrongValue()
    {
        var stream = new SyntheticStream(seed: 4);
        double[][] records = stream.Take(600, subspaces: 2);
        for (int row = 0; row < records.Length; row++)
        {
            records[row][2] += row % 2 == 0 ? 50 : 0;
            records[row][9] = row >= 400 ? double.NaN : records[row][9];
        }

        _tool.Write("in.csv", Csv.Of(records));
        await _tool.SucceedAsync("fit in.csv --save-model model");
        records[101] = stream.Whole(1);
        double truth = records[101][5];
        records[101][5] += 3;
        _tool.Write("in.csv", Csv.Of(records));

        Csv results = (await _tool.SucceedAsync("assign in.csv --model model --report report.html")).Table;

        ReportData report = PageData.Of(_tool.Read("report.html"));
        FeatureMark mark = report.Clusters.Single(cluster => $"{cluster.Id}" == results["cluster"][0]).Marks[0];
        Assert.Equal(("f3", "high", 50, 25), (mark.Name, mark.Kind, Math.Round(mark.Here), Math.Round(mark.Overall)));
        Assert.Equal("f10", report.Timeline.Gappiest[0].Name);
        Assert.Equal(
            400, report.Timeline.PeriodRecords
                * (report.Timeline.Bands[9].Percents.ToList().FindLastIndex(percent => percent < 100) + 1));
        Assert.Equal(("102", "f6"), (report.Strangest[0].Id, report.Strangest[0].Misfits[0].Name));
        Assert.Equal(truth, report.Strangest[0].Misfits[0].Expected, tolerance: 0.1);
    }

    [Fact]
    public async Task NumbersGoOnFromAnEarlierRun()
    {
        _tool.Write("in.csv", Csv.Of(new SyntheticStream(seed: 5).Take(300, subspaces: 2)));
        await _tool.SucceedAsync("replay in.csv --state state");

        await _tool.SucceedAsync("replay in.csv --state state --report report.html");

        Assert.Equal(300, PageData.Of(_tool.Read("report.html")).RecordsBefore);
    }

    [Theory]
    [InlineData("in.csv", "--report")]
    [InlineData("nowhere/report.html", "its folder does not exist")]
    public async Task ABadPathIsRefusedBeforeAnythingIsWritten(string path, string words)
    {
        _tool.Write("in.csv", "a,b\n1,2\n3,5\n");

        (await _tool.RunAsync($"replay in.csv --output out.csv --report {path}")).AssertFailed(2, words);

        Assert.Equal(["in.csv"], _tool.Files);
    }

    public void Dispose() => _tool.Dispose();
}
