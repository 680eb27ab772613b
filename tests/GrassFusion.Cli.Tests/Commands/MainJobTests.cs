using System.IO.Compression;
using System.Text.Json;
using GrassFusion.Cli.Tests.Support;

namespace GrassFusion.Cli.Tests.Commands;

public sealed class MainJobTests : IDisposable
{
    private const string Small = "generate --records 400 --features 12 --clusters 2 --rank 2 --observed 0.7";

    private readonly Tool _tool = new();

    public void Dispose() => _tool.Dispose();

    [Fact]
    public async Task ReplayFindsTheSamplesRegimesWhateverTheThreadsTheFeedOrTheLocale()
    {
        File.Copy(Tool.Sample, _tool.PathOf("in.csv"));
        Outcome first = await _tool.SucceedAsync(
            "replay in.csv --label-column label --hide 0.1 --threads 2 --output out.csv --summary summary.json");
        _tool.Environment["LC_ALL"] = "de_DE.UTF-8";
        Outcome second = await _tool.SucceedAsync(
            "replay - --label-column label --hide 0.1 --threads 1", _tool.Read("in.csv"));

        JsonElement summary = _tool.ReadJson("summary.json");
        Assert.Equal(6000, summary.GetProperty("records").GetInt32());
        Assert.Equal(
            4, summary.GetProperty("clusters").EnumerateArray()
                .Count(cluster => cluster.GetProperty("live").GetBoolean()));
        Assert.InRange(summary.GetProperty("label_error").GetDouble(), 0, 0.05);
        Assert.InRange(
            summary.GetProperty("fill_error_sd").GetDouble() / summary.GetProperty("column_mean_error_sd").GetDouble(),
            0, 0.3);
        Assert.Equal(("", _tool.Read("out.csv")), (first.Output, second.Output));
        Assert.Matches(
            @"(?s)\ARecords +6,000 in .*'time' \(date\).*Label error.*Fill error.*cluster +rank", first.Error);
        Assert.Equal(["in.csv", "out.csv", "summary.json"], _tool.Files);
    }

    [Theory]
    [InlineData("")]
    [InlineData(" --seed 2 --order none")]
    public async Task FitFindsTheSamplesRegimesAlthoughTheyTouch(string flags)
    {
        File.Copy(Tool.Sample, _tool.PathOf("in.csv"));

        await _tool.SucceedAsync($"fit in.csv --label-column label --output out.csv --summary summary.json{flags}");

        JsonElement summary = _tool.ReadJson("summary.json");
        Assert.Equal(4, summary.GetProperty("clusters").GetArrayLength());
        Assert.InRange(summary.GetProperty("label_error").GetDouble(), 0, 0.01);
    }

    [Fact]
    public async Task TheFillErrorIsThatOfTheOutputsHiddenCellsAndLabelsNeverReachTheEngine()
    {
        await _tool.SucceedAsync($"{Small} --output in.csv");
        Csv given = Csv.Parse(_tool.Read("in.csv"));

        Csv result = (await _tool.SucceedAsync(
            "fit in.csv --label-column label --hide 0.2 --uncertainty --summary summary.json")).Table;
        Csv unlabelled = (await _tool.SucceedAsync("fit in.csv --ignore-column label --hide 0.2 --uncertainty")).Table;

        var misses = given.Names[2..].SelectMany(name =>
        {
            var cells = given.Numbers(name).Zip(result.Numbers(name), result.Numbers(name + "_sd"))
                .Where(cell => !double.IsNaN(cell.First)).ToList();
            double variance =
                cells.Average(cell => cell.First * cell.First) - Math.Pow(cells.Average(cell => cell.First), 2);
            Assert.All(cells.Where(cell => cell.Third == 0), cell => Assert.Equal(cell.First, cell.Second));
            return cells.Where(cell => cell.Third != 0).Select(
                cell => (Squared: Math.Pow(cell.First - cell.Second, 2), Truth: cell.First, Variance: variance));
        }).ToList();
        Assert.InRange(misses.Count / (400 * 12 * 0.7), 0.17, 0.23);
        Assert.Equal(misses.Count, _tool.ReadJson("summary.json").GetProperty("hidden_cells").GetInt32());
        Assert.Equal(
            Math.Sqrt(misses.Sum(miss => miss.Squared) / misses.Sum(miss => miss.Truth * miss.Truth)),
            _tool.ReadJson("summary.json").GetProperty("fill_error").GetDouble(),
            1e-5);
        Assert.Equal(
            Math.Sqrt(misses.Average(miss => miss.Squared / miss.Variance)),
            _tool.ReadJson("summary.json").GetProperty("fill_error_sd").GetDouble(),
            1e-5);
        Assert.Equal(result.Rows, unlabelled.Rows);
    }

    [Fact]
    public async Task AssignAnswersAsFitDidInEveryFormatAndColumnOrder()
    {
        await _tool.SucceedAsync($"{Small} --output in.csv --truth truth.csv.gz");
        Csv fitted =
            (await _tool.SucceedAsync("fit - --label-column label --save-model m", _tool.Read("in.csv"))).Table;
        Csv given = Csv.Parse(_tool.Read("in.csv"));
        _tool.Write(
            "reversed.csv", given.Rows.Prepend(given.Names).Select(row => string.Join(",", Enumerable.Reverse(row))));

        foreach (string name in (string[])["reversed.csv", "in.parquet", "in.npy", "in.jsonl.gz"])
        {
            if (!File.Exists(_tool.PathOf(name)))
            {
                await _tool.SucceedAsync($"{Small} --output {name}");
            }

            Csv assigned = (await _tool.SucceedAsync($"assign {name} --model m --label-column label")).Table;
            Assert.All(fitted.Names[..3], field => Assert.Equal(fitted[field], assigned[field]));
            Assert.All(fitted.Names[3..], field => Assert.Equal(fitted.Numbers(field), assigned.Numbers(field)));
        }

        using var packed = new StreamReader(
            new GZipStream(File.OpenRead(_tool.PathOf("truth.csv.gz")), CompressionMode.Decompress));
        Csv truth = Csv.Parse(await packed.ReadToEndAsync());
        Assert.InRange(truth.Numbers("x1").Zip(fitted.Numbers("x1"), (a, b) => Math.Abs(a - b)).Average(), 0, 0.03);

        JsonElement model = JsonDocument.Parse((await _tool.SucceedAsync("inspect m --json")).Output).RootElement;
        Assert.Equal(
            [2, 2], model.GetProperty("clusters").EnumerateArray().Select(cluster =>
                cluster.GetProperty("basis").GetArrayLength()));
    }

    [Fact]
    public async Task ARejectedRowKeepsItsPlaceAndItsReasonIsReported()
    {
        _tool.Write(
            "in.csv", ["a,b", .. Enumerable.Range(0, 300).Select(row =>
                row % 10 == 4 ? "1.5,oops" : $"{row % 7}.5,{2 * (row % 7)}")]);

        Outcome outcome = await _tool.SucceedAsync("replay in.csv --rejects rejects.csv");

        Assert.Equal("5,,rejected,,,,1.5,", string.Join(",", outcome.Table.Rows[4]));
        Assert.StartsWith("rejected: in.csv, line 6: 'oops' in column 'b' is not a number", outcome.Error);
        Assert.Equal(21, outcome.Error.Split("rejected: ").Length - 1);
        Assert.Equal(
            Enumerable.Range(0, 30).Select(row => (10.0 * row) + 6),
            Csv.Parse(_tool.Read("rejects.csv")).Numbers("line"));
    }

    [Fact]
    public async Task HelpHasExamplesAndTheVersionIsShown()
    {
        Assert.Matches("(?s)Commands:.*replay.*Examples:.*grassfusion fit ", (await _tool.SucceedAsync("")).Output);
        Assert.Matches(
            "(?s)--half-life.*Examples:.*grassfusion replay ", (await _tool.SucceedAsync("replay --help")).Output);
        Assert.Matches(@"\A\d+\.\d+\.\d+", (await _tool.SucceedAsync("--version")).Output);
    }
}
