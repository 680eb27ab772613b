using System.Text;

namespace GrassFusion.Cli.Tests.Formats.Tables;

public sealed class SingleSeriesTests
{
    [Theory]
    [InlineData("a\n1\n\n3\n", "a: 1 | _ | 3")]
    [InlineData("a\r\n1\r\n\r\n\r\n4\r\n5\r\n", "a: 1 | _ | _ | 4 | 5")]
    [InlineData("a\n\n2\n3\n\n5\n\n", "a: _ | 2 | 3 | _ | 5 | _")]
    [InlineData("\n2.5\n1\n \n5\n", "x1: _ | 2.5 | 1 | _ | 5")]
    [InlineData("a\n1,5\n\n3,5\n4\n", "a: 1.5 | _ | 3.5 | 4")]
    [InlineData("a\n1\n2\n\n\n", "a: 1 | 2")]
    [InlineData("a\r\r\n1\r\r\n2\r\r\n3\r\r\n", "a: 1 | 2 | 3")]
    [InlineData("a,b\n1,2\n\n3,4\n", "a b: 1 2 | 3 4")]
    public void AnEmptyLineIsAGapOnlyInASeries(string text, string expected) =>
        Assert.Equal(expected, Table.Read(text).Shown);

    [Theory]
    [InlineData("\n")]
    [InlineData("\r\n")]
    public void AGapFirstSeenPastTheSampleKeepsItsRow(string end)
    {
        string start = $"a{end}" + string.Concat(Enumerable.Repeat($"1.500000000000000{end}", 70_000));
        Table Read(string text) => Table.Read(new Pipe(Encoding.UTF8.GetBytes(text), mostAtOnce: 4093));

        Assert.Equal([1.5, double.NaN, 2], Read($"{start}{end}2{end}").Records[69_999..].Select(record => record[0]));
        Assert.Equal(70_000, Read($"{start}{end}{end}").Records.Count);
    }
}
