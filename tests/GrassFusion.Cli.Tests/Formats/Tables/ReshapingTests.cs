using GrassFusion.Cli.Formats.Tables;

namespace GrassFusion.Cli.Tests.Formats.Tables;

public sealed class ReshapingTests
{
    [Fact]
    public void LongFormRejectsABadRowAloneAndTellsWhatItLeavesOut()
    {
        Table table = Table.Read(
            "at;rating;user;film\n1;4,5;7;up\n2;3;8;jaws\n3;good;7;jaws\n4;2;7;alien\n5;1;7;up\n6;1;;up\n",
            new() { LongColumns = ["user", "film", "rating"] });

        Assert.Equal("up jaws alien: 1 _ 2 | _ 3 _ | _ _ _ | _ _ _", table.Shown);
        Assert.Equal(["7", "8", "7", ""], table.Ids);
        Assert.Matches("^4: 'good' in column 'jaws' .*\n7: it names no record$", string.Join('\n', table.Rejections));
        Assert.Matches("left out.*'at'\n.*'up' more than once", table.Notes);
    }

    [Fact]
    public void LongFormTakesGapsByFeatureOrValueColumnAndBadCells() => Assert.Equal(
        "up jaws: _ 1 | 2 _ | _ _",
        Table.Read(
            "user,film,rating\n7,up,1\n7,jaws,1\n8,up,2\n8,jaws,0\n9,up,good\n",
            new() { LongColumns = [], Missing = ["up=1", "rating=0"], BadCells = BadCells.Gap }).Shown);

    [Theory]
    [InlineData("1 2 3\n4 NaN 0.5\n", "x1 x2: 1 4 | 2 _ | 3 0.5")]
    [InlineData(",0,1\na,1.5,2\nb,3,\n", "a b: 1.5 3 | 2 _")]
    [InlineData("gene;s1;s2\na;1,5;2\nb;3;4\n", "a b: 1.5 3 | 2 4")]
    [InlineData("s1,s2\n1.5,2\n3,4\n", "x2 x3: 1.5 3 | 2 4")]
    public void TransposedTablesAreReadAsMeant(string text, string expected) =>
        Assert.Equal(expected, Table.Read(text, new() { Transpose = true }).Shown);
}
