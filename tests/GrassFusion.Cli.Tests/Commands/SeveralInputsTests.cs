using GrassFusion.Cli.Tests.Support;

namespace GrassFusion.Cli.Tests.Commands;

public sealed class SeveralInputsTests : IDisposable
{
    private readonly Tool _tool = new();

    public SeveralInputsTests()
    {
        Directory.CreateDirectory(_tool.PathOf("days/late"));
        _tool.Write("days/day2.csv", "a,b\n1.5,2\n");
        _tool.Write("days/day10.csv", "b,a\n4,3.5\n");
        _tool.Write("days/late/day1.csv", "a,b\n5.5,6\n");
        _tool.Write("days/.day3.csv", "a,b\n0,0\n");
        _tool.Write("days/plot.png", "PNG");
    }

    public void Dispose() => _tool.Dispose();

    [Theory]
    [InlineData("fit days", "1.5,2 3.5,4 5.5,6")]
    [InlineData("replay days/day*.csv", "1.5,2 3.5,4")]
    [InlineData("replay **/day1*.csv", "4,3.5 6,5.5")]
    [InlineData("fit days/late days/day2.csv", "5.5,6 1.5,2")]
    public async Task FilesFoldersAndPatternsAreOneTable(string arguments, string records)
    {
        Outcome outcome = await _tool.SucceedAsync(arguments);

        Assert.Equal(records.Split(' '), outcome.Table.Rows.Select(row => string.Join(',', row[^2..])));
    }

    [Fact]
    public async Task ANamedFileThatIsUnlikeTheOthersIsRefused()
    {
        _tool.Write("sites.csv", "site,lat,lon\nn,1,2\n");

        (await _tool.RunAsync("fit days/day2.csv sites.csv")).AssertFailed(2, "too few columns in common");
    }
}
