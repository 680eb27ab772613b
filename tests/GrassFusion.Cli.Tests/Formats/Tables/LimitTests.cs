using System.Text;
using GrassFusion.Cli.Formats.Tables;

namespace GrassFusion.Cli.Tests.Formats.Tables;

public sealed class LimitTests
{
    [Theory]
    [InlineData("1", "line 1 ")]
    [InlineData("a,b\n1,2\n3", "line 3 ")]
    [InlineData("a,b\n1,2\n\"3", "line 3 ")]
    [InlineData("{\"a\":1", "line 1 ")]
    [InlineData("[{\"a\":1},\n{\"a\":1", "the record that starts on line 2 ")]
    public void AnEndlessLineIsRefusedAfterBoundedReading(string start, string line)
    {
        var pipe = new Pipe(Encoding.UTF8.GetBytes(start), int.MaxValue, endless: true);

        Assert.Equal(
            $"{line}is longer than 16 MiB, which is the limit",
            Assert.Throws<TableException>(() => Table.Read(pipe)).Message);
        Assert.InRange(pipe.Given, TableLimits.LongestLine, 2L * TableLimits.LongestLine);
    }

    [Fact]
    public void TheMostFeaturesAreReadAndOneMoreIsRefused()
    {
        static string Rows(int features) =>
            string.Concat(Enumerable.Repeat(string.Join(",", Enumerable.Repeat("1.5", features)) + "\n", 3));

        Assert.Equal(
            TableLimits.MostFeatures,
            Table.Read(Rows(TableLimits.MostFeatures)).Records[2].Count(value => value == 1.5));
        Assert.Contains(
            "the limit is 20,000; if each column is a record, give --transpose",
            Table.Refusal(Rows(TableLimits.MostFeatures + 1)));
        Assert.Equal(
            TableLimits.MostFeatures + 1,
            Table.Read(Rows(TableLimits.MostFeatures + 1), new() { Transpose = true }).Records.Count);
    }

    [Fact]
    public void TooManyColumnsKeysOrLongFeaturesAreRefused()
    {
        Assert.Contains("1,000,000 columns", Table.Refusal("1" + new string(',', 2 * TableLimits.MostColumns) + "1\n"));
        Assert.Contains(
            "different keys",
            Table.Refusal(string.Concat(Enumerable.Range(0, 50_000).Select(key => $"{{\"k{key}\":1}}\n"))));
        Assert.Contains(
            "20,000 features",
            Table.Refusal(
                "r,f,v\n" + string.Concat(Enumerable.Range(0, 20_001).Select(key => $"a,k{key},1\n")),
                new() { LongColumns = [] }));
    }

    [Fact]
    public void AHeaderThatPromisesTooMuchAllocatesNothingForIt()
    {
        byte[] file = Table.Fixture("float64.npy");
        "(4, 99999999999999), }"u8.CopyTo(file.AsSpan(file.AsSpan().IndexOf("(4, 3)"u8)));

        Assert.Contains("1,000,000 columns", Assert.Throws<TableException>(() => Table.Read(file)).Message);
    }
}
