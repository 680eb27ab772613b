namespace GrassFusion.Cli.Tests.Formats.Tables;

public sealed class ArffTests
{
    internal const string Plant = """
        % A plant's log.
        @RELATION 'plant 7'

        @attribute when date "yyyy-MM-dd HH:mm"
        @attribute 'flow, l/s' NUMERIC
        @attribute level	real % in metres
        @attribute note string
        @attribute failed{0,1}
        @data
        "2024-03-01 10:00",1.5,?,'it\'s on, 50%',1
        % A remark.
        '2024-03-01 11:00', 2 ,3e2,?,0,{0.5}
        {1 4, 3 "x y"}

        """;

    [Fact]
    public void NumericAttributesAreFeaturesInDenseAndSparseRows()
    {
        Table table = Table.Read(Plant);

        Assert.Equal("flow, l/s level: 1.5 _ | 2 300 | 4 0", table.Shown);
        Assert.Equal(["it's on, 50%", "", "x y"], table.Carried("note"));
        Assert.Equal(["1", "0", "0"], table.Carried("failed"));
        Assert.Equal(3600, table.Times[1] - table.Times[0]);
    }

    [Fact]
    public void ADamagedRowIsRejectedInItsPlace() => Assert.Equal(
        [
            "14: it has 2 values where the header has 5", "15: a quote is never closed",
            "16: '9' is not the number of an attribute", "17: a brace is never closed",
        ],
        Table.Read(Plant + "1,2\n?,1,2,'x,0\n{9 1}\n{1 2\n").Rejections);

    [Theory]
    [InlineData("@relation r\n@attribute a numeric\n", "no @data line")]
    [InlineData("@relation r\n@attribute a numeric\n1\n", "line 3 stands in the ARFF header")]
    [InlineData("@relation r\n@attribute bag relational\n", "line 2: attribute 'bag' has the type 'relational'")]
    public void ADamagedHeaderIsRefused(string text, string cause) => Assert.Contains(cause, Table.Refusal(text));
}
