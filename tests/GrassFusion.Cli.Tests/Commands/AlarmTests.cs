using System.Text.Json;
using GrassFusion.Cli.Tests.Support;
using GrassFusion.Testing;

namespace GrassFusion.Cli.Tests.Commands;

public sealed class AlarmTests : IDisposable
{
    private readonly Tool _tool = new();
    private readonly double[][] _truth = new Plant(seed: 1).Run(1200);

    public AlarmTests()
    {
        _tool.Write("healthy.csv", Csv.Of(_truth[..1000]).Replace("f1,", "=f1,"));
        _tool.Write(
            "faulty.csv",
            Csv.Of([.. _truth[1000..].Select((record, row) => row < 100 ? record : [record[0] + 3, .. record[1..]])])
                .Replace("f1,", "=f1,"));
    }

    [Theory]
    [InlineData("fit")]
    [InlineData("replay")]
    public async Task ASavedModelNamesTheSuspectInResultsEventsAndSummary(string learn)
    {
        await _tool.SucceedAsync($"{learn} healthy.csv --save-model model");

        Outcome outcome = await _tool.SucceedAsync(
            "assign faulty.csv --model model --explain --events events.csv --summary summary.json");

        // A name that a spreadsheet would run stays text.
        Assert.All(outcome.Table["suspects"][100..], suspects => Assert.Equal("'=f1", suspects));
        Assert.All(outcome.Table.Numbers("'=f1_expected").Zip(_truth[1000..]), pair =>
            Assert.Equal(pair.Second[0], pair.First, tolerance: 0.3));
        Assert.Equal(
            ["outlier", "", "0", "101", "200", "", "", "100"],
            Assert.Single(Csv.Parse(_tool.Read("events.csv")).Rows)[..8]);
        Assert.Equal(
            "=f1", _tool.ReadJson("summary.json").GetProperty("events")[0].GetProperty("suspects")[0].GetString());
        Assert.Contains("100 outliers from record '101'", outcome.Error);
    }

    [Fact]
    public async Task EveryFormatHoldsTheExplanation()
    {
        await _tool.SucceedAsync("fit healthy.csv --save-model model");

        Outcome lines = await _tool.SucceedAsync("assign faulty.csv --model model --explain --output-format jsonl");
        await _tool.SucceedAsync("assign faulty.csv --model model --explain --output out.parquet");
        await _tool.SucceedAsync("assign faulty.csv --model model --explain --output out.npy");

        JsonElement last = JsonElement.Parse(lines.Output.TrimEnd().Split('\n')[^1]);
        Assert.Equal("=f1", last.GetProperty("suspects")[0].GetString());
        Assert.Equal(_truth[^1][0], last.GetProperty("expected").GetProperty("=f1").GetDouble(), tolerance: 0.3);
        Assert.Contains("f8_expected", _tool.Read("out.parquet"));
        Assert.Contains("('expected', '<f8', (8,))", _tool.Read("out.npy"));
    }

    public void Dispose() => _tool.Dispose();
}
