using GrassFusion.Cli.Tests.Support;
using GrassFusion.Testing;

namespace GrassFusion.Cli.Tests.Commands;

public sealed class TimeAndKindTests : IDisposable
{
    private readonly Tool _tool = new();
    private readonly Plant _plant = new(seed: 1, features: 3);

    [Fact]
    public async Task FitUsesWhatFollowsAndReadsANewestFirstFileAsTheSortedOne()
    {
        double[][] truth = _plant.Loners(1200), gappy = _plant.WithGaps(truth);
        string[] lines = Lines(gappy);
        _tool.Write("newest.csv", [lines[0], .. lines[1..].Reverse()]);

        double[][] fitted = await FillAsync("fit", gappy), replayed = await FillAsync("replay --warm-up 300", gappy);
        double[][] reversed = (await _tool.SucceedAsync("fit newest.csv")).Table.Records();

        Assert.InRange(Plant.Error(truth, gappy, fitted), 0, 0.85 * Plant.Error(truth, gappy, replayed));
        Assert.Equal(fitted, reversed.Reverse());
    }

    [Fact]
    public async Task ASingleSeriesIsFilledFromItsNeighbours()
    {
        double[][] truth = new Plant(seed: 2, features: 1).Loners(800), gappy = _plant.WithGaps(truth);

        Assert.InRange(Plant.Error(truth, gappy, await FillAsync("fit", gappy)), 0, 0.14);
    }

    [Fact]
    public async Task FitTiesACounterToItsNextReading()
    {
        var total = 500.0;
        double[][] truth = [.. _plant.Loners(900, memory: 0.5).Select(r => (double[])[total += 6 + r[0], r[1], r[2]])];
        double[][] gappy =
            [.. truth.Select((r, row) => row is < 3 or (>= 400 and < 440) ? [double.NaN, r[1], r[2]] : r)];

        double[] filled = [.. (await FillAsync("fit --summary summary.json", gappy)).Select(record => record[0])];

        Assert.Equal("counter", _tool.ReadJson("summary.json").GetProperty("kinds").GetProperty("f1").GetString());
        Assert.Equal(filled.Order(), filled);
        Assert.Equal(truth[439][0], filled[439], tolerance: 3);
        Assert.Equal(truth[0][0], filled[0], tolerance: 6);
    }

    [Theory]
    [InlineData("", "time", "real")]
    [InlineData("--order none --kind f2=bounded", "none", "bounded")]
    public async Task TheSummarySaysWhatWasFound(string flags, string order, string kind)
    {
        string[] lines = Lines(_plant.Loners(400));
        _tool.Write(
            "in.csv", ["unit," + lines[0], .. lines[1..].SelectMany(line => new[] { "a," + line, "b," + line })]);

        await _tool.SucceedAsync($"fit in.csv --summary summary.json {flags}");

        var summary = _tool.ReadJson("summary.json");
        Assert.Equal(
            [order, "time", "unit"],
            new[] { "order", "time_column", "unit_column" }.Select(name => summary.GetProperty(name).GetString()));
        Assert.Equal(kind, summary.GetProperty("kinds").GetProperty("f2").GetString());
    }

    [Fact]
    public async Task AUnitColumnIsCarriedAlikeWhetherFoundOrNamedByTheModel()
    {
        string[] lines = Lines(_plant.Loners(200));
        _tool.Write(
            "in.csv", ["unit," + lines[0], .. lines[1..].SelectMany(line => new[] { "a," + line, "b," + line })]);

        await _tool.SucceedAsync("fit in.csv --save-model model --summary fit.json");
        await _tool.SucceedAsync("assign in.csv --model model --summary assign.json");

        Assert.Equal("unit", _tool.ReadJson("assign.json").GetProperty("unit_column").GetString());
        Assert.Equal(
            _tool.ReadJson("fit.json").GetProperty("carried").GetRawText(),
            _tool.ReadJson("assign.json").GetProperty("carried").GetRawText());
    }

    [Theory]
    [InlineData("f9=angle", "'f9', which is no feature")]
    [InlineData("f1=round", "one of real, positive")]
    [InlineData("angle", "COLUMN=KIND")]
    public async Task AWrongKindIsRefused(string kind, string words)
    {
        _tool.Write("in.csv", Lines(_plant.Loners(20)));

        (await _tool.RunAsync($"fit in.csv --kind {kind}")).AssertFailed(2, words);
    }

    public void Dispose() => _tool.Dispose();

    private static string[] Lines(double[][] records) =>
    [
        "time," + string.Join(",", records[0].Select((_, j) => $"f{j + 1}")),
        .. records.Select(
            (record, row) => $"{Plant.Start.AddMinutes(row):s}," + string.Join(",", record.Select(Csv.Cell))),
    ];

    private async Task<double[][]> FillAsync(string command, double[][] records)
    {
        _tool.Write("in.csv", Lines(records));
        return (await _tool.SucceedAsync($"{command} in.csv")).Table.Records();
    }
}
