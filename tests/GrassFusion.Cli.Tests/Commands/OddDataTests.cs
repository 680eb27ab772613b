using GrassFusion.Cli.Commands;
using GrassFusion.Cli.Tests.Support;
using GrassFusion.Testing;

namespace GrassFusion.Cli.Tests.Commands;

/// <summary>
/// Odd tables and settings through both <c>fit</c> and <c>replay</c>. They run in this process, which compiles the
/// solver only once.
/// </summary>
public sealed class OddDataTests : IDisposable
{
    private const double Gap = double.NaN;

    private readonly Tool _tool = new();
    private readonly SyntheticStream _source = new(seed: 6, features: 12);
    private readonly Random _random = new(6);

    public void Dispose() => _tool.Dispose();

    [Theory]
    [InlineData(1, 12)]
    [InlineData(2, 12)]
    [InlineData(30, 12)]
    [InlineData(300, 1)]
    [InlineData(300, 2)]
    public void FewRowsOrColumnsAreAnswered(int rows, int columns) =>
        Answer([.. _source.Take(rows, subspaces: 2).Select(record => record[..columns])]);

    [Fact]
    public void TwoThousandColumnsAreClustered() =>
        AssertTwoClusters(Answer(new SyntheticStream(seed: 6, features: 2000).Take(60, subspaces: 2)));

    [Fact]
    public void ATableWithoutValuesHasNoClusters() =>
        Assert.All(Answer([.. Enumerable.Repeat<double[]>([Gap, Gap], 5)]), table =>
            Assert.All(table["status"], status => Assert.Equal("insufficient", status)));

    [Fact]
    public void RowsWithNoMoreValuesThanTheRankAreInsufficient()
    {
        double[][] few = [.. Enumerable.Range(0, 3)
            .Select(count => _source.Whole(0).Select((value, feature) => feature < count ? value : Gap).ToArray())];

        Assert.All(Answer([.. _source.Take(400, subspaces: 2), .. few]), table =>
            Assert.Equal(["insufficient", "insufficient", "insufficient"], table["status"][^3..]));
    }

    [Fact]
    public void ATableWithoutGapsIsClustered() =>
        AssertTwoClusters(Answer([.. Enumerable.Range(0, 400).Select(row => _source.Whole(row % 2))]));

    [Fact]
    public void AConstantColumnIsFilledWithItsValueAndAnEmptyOneStaysEmpty()
    {
        Csv[] tables = Answer([.. _source.Take(400, subspaces: 2)
            .Select((record, row) => (double[])[row % 3 == 0 ? Gap : 1.1, Gap, .. record])]);

        AssertTwoClusters(tables);
        Assert.All(tables, table => Assert.Equal(["1.1"], table["f1"].Distinct()));
        Assert.All(tables, table => Assert.Equal([""], table["f2"].Distinct()));
    }

    [Fact]
    public void AColumnFirstSeenLateIsLearnt()
    {
        double[][] truth = [.. Enumerable.Range(0, 6000).Select(row => _source.Whole(row % 2))];
        double[][] records =
            [.. truth.Select((record, row) => (double[])[row < 1500 || row % 4 < 2 ? Gap : record[0], .. record[1..]])];

        Assert.All(Answer(records), table => Assert.InRange(
            table.Numbers("f1").Zip(truth, (fill, record) => Math.Abs(fill - record[0])).TakeLast(500).Average(), 0,
            0.05));
    }

    [Fact]
    public void DuplicateRowsGetOneAnswerEvenWithMoreClustersThanDistinctRows()
    {
        double[][] distinct = [_source.Whole(0), _source.Whole(1), _source.Whole(2)];
        double[][] records = [.. Enumerable.Range(0, 300).Select(row => distinct[row % 3])];

        foreach (Csv table in Answer(records).Concat(Answer(records, "--clusters 8")))
        {
            Assert.Equal(3, table["cluster"].Select((cluster, row) => (cluster, row % 3)).Distinct().Count());
            Assert.DoesNotContain("outlier", table["status"]);
        }
    }

    [Theory]
    [InlineData(1e-9, 0, false)]
    [InlineData(1e12, 0, false)]
    [InlineData(1, 1e9, false)]
    [InlineData(50, 0, true)]
    public void UnitsOffsetsAndWholeNumbersDoNotMatter(double scale, double offset, bool isWhole)
    {
        double[][] truth = [.. Enumerable.Range(0, 400)
            .Select(row => Array.ConvertAll(
                _source.Whole(row % 2), value => isWhole ? Math.Round(value * scale) : offset + (value * scale)))];

        Csv[] tables = Answer([.. truth.Select(_source.WithGaps)]);

        AssertTwoClusters(tables);
        Assert.All(tables, table => Assert.InRange(
            table.Records().Zip(truth, (fills, record) => fills.Zip(record, (a, b) => Math.Abs(a - b) / scale)
                .Average()).Average(), 0, 0.02));
    }

    [Fact]
    public void PureNoiseIsOneCluster() =>
        Assert.All(Answer([.. Enumerable.Range(0, 400).Select(_ => _source.WithGaps(_source.Junk()))]), table =>
            Assert.Single(table["cluster"].Distinct().Except([""])));

    [Fact]
    public void TheLargestAndSmallestDoublesBreakNothing() =>
        Answer(
            [.. _source.Take(200, subspaces: 2).Select((record, row) =>
                (double[])[row == 50 ? 1.7e308 : record[0], _random.NextDouble() * 1e-320, _random.NextDouble() * 1e300,
                    .. record[3..]])]);

    [Theory]
    [InlineData("--clusters 1 --max-rank 1 --sketch-records 2 --sketch-features 2 "
        + "--lambda 1e-300 --seed -2147483648 --threads 1")]
    [InlineData("--clusters 256 --max-rank 64 --sketch-records 2000 --sketch-features 20000 "
        + "--lambda 1000 --seed 2147483647 --threads 1024")]
    [InlineData("--sketch-records 2 --sketch-features 2")]
    [InlineData("--max-rank 64 --lambda paper --rank-rule paper --partitioner dbscan --proposals fusion")]
    [InlineData(
        "--clusters 2 --max-rank 2 --sketch-records 12 --solver paper --partitioner kmeans --proposals fusion,kmeans")]
    public void BothEndsOfEveryRangeAreAnswered(string flags) => Answer(_source.Take(60, subspaces: 2), flags);

    [Theory]
    [InlineData("--warm-up 1 --half-life 1")]
    [InlineData("--warm-up 1000000 --half-life 1e300")]
    [InlineData("--hide 0")]
    [InlineData("--hide 1")]
    public void BothEndsOfReplaysOwnRangesAreAnswered(string flags)
    {
        _tool.Write("in.csv", Csv.Of(_source.Take(600, subspaces: 2)));

        Assert.Equal(600, Run($"replay {flags}").Rows.Length);
    }

    private static void AssertTwoClusters(Csv[] tables) => Assert.All(tables, table =>
    {
        var commonest = table["cluster"].Index().GroupBy(row => row.Index % 2, row => row.Item)
            .Select(clusters => clusters.CountBy(cluster => cluster).MaxBy(count => count.Value)).ToList();
        Assert.Equal(2, commonest.Select(count => count.Key).Except([""]).Count());
        Assert.InRange(commonest.Sum(count => count.Value) / (double)table.Rows.Length, 0.95, 1);
    });

    /// <summary>
    /// Also asserts what holds for any table: one result for each record, with its observed values unchanged.
    /// </summary>
    private Csv[] Answer(double[][] records, string flags = "")
    {
        _tool.Write("in.csv", Csv.Of(records));
        Csv[] tables = [Run($"fit {flags}"), Run($"replay --warm-up 256 {flags}")];
        Assert.All(tables, table => Assert.Equal(
            records, table.Records().Select((fills, row) =>
                fills.Select((value, feature) => double.IsNaN(records[row][feature]) ? Gap : value))));
        return tables;
    }

    private Csv Run(string arguments)
    {
        string[] words =
            [.. arguments.Split(' ', StringSplitOptions.RemoveEmptyEntries), _tool.PathOf("in.csv"), "--output",
                _tool.PathOf("out.csv")];

        Assert.Equal(0, CommandRunner.Run("", [("fit", FitCommand.Create), ("replay", ReplayCommand.Create)], words));

        Csv table = Csv.Parse(_tool.Read("out.csv"));
        Assert.DoesNotMatch("NaN|Infinity|rejected", _tool.Read("out.csv"));
        Assert.All(table.Rows, row => Assert.True(
            row[2] == "insufficient"
                ? row[1] == ""
                : row[1] != "" && Csv.Number(row[3]) is >= 0 and <= 1 && row[4] != "", string.Join(",", row)));
        return table;
    }
}
