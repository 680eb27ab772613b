using GrassFusion.Cli.Formats.Tables;

namespace GrassFusion.Cli.Tests.Formats.Tables;

/// <summary>Marks for a gap, and cells that cannot be read.</summary>
public sealed class GapTests
{
    [Theory]
    [InlineData(32767)]
    [InlineData(-7999)]
    [InlineData(255)]
    [InlineData(99)]
    [InlineData(0)]
    [InlineData(-88.8)]
    public void ARepeatedFarValueDrawsOneHintWhetherItComesEarlyOrLate(double mark)
    {
        string hint = $"{mark} in column 'a' looks like a mark for a gap; if it is, give --missing a={mark}";

        Assert.Equal(hint, Read(3000, row => row % 12 == 5 ? mark : Usual(row)).Notes);
        Assert.Equal(hint, Read(3000, row => row > 2500 ? mark : Usual(row)).Notes);
    }

    [Fact]
    public void SeveralMarksInAColumnAndAColumnOfMarksAreTold()
    {
        Assert.Matches(
            "a=-7999\n.*a=0\n.*a=255$",
            Read(500, row => (row % 20) switch { 0 => -7999, 1 => 0, 2 => 255, _ => Usual(row) }).Notes);
        Assert.EndsWith("--missing a=99", Read(50, _ => 99).Notes);
    }

    [Fact]
    public void AHintCanBePastedIntoAShell() => Assert.EndsWith(
        "give --missing 'T (°C)=-999' --missing b=-999", Table.Read("T (°C),b\n1,2\n-999,-999\n3,4\n").Notes);

    [Fact]
    public void OrdinaryColumnsDrawNoHint()
    {
        Func<int, double>[] columns =
        [
            row => row % 9 == 0 ? Usual(row) - 17 : 0,
            row => row % 50 == 0 ? 1 : 0,
            row => row > 2000 ? 55 : 50,
            row => Math.Round(row / 10.0) + (row % 5),
            row => Math.Min(99, 75 + Usual(row)),
            row => row == 700 ? 400 : Usual(row),
            row => Usual(row) + (row > 2000 ? 100 : 0),
        ];

        Assert.All(columns, column => Assert.Equal("", Read(3000, column).Notes));
    }

    [Fact]
    public void AGapsSpellingMayHoldInOneColumn()
    {
        const string Text = "T,t,rain,x=y\n0,0,0,0\n1,off,2,5\n";

        Assert.Equal(
            "T t rain x=y: 0 _ 0 _ | 1 _ _ 5",
            Table.Read(Text, new() { Missing = ["t=0.0", "t=OFF", "RAIN=2", "x=y=0"] }).Shown);
        Assert.Single(Table.Read(Text, new() { Missing = ["rain=off"], FeatureColumns = ["t"] }).Rejections);
    }

    [Fact]
    public void AGapForAnUnknownColumnIsRefusedUnlessTheModelHasIt()
    {
        Assert.Equal(
            "--missing: there is no column 'c'; the columns are 'a', 'b'",
            Table.Refusal("a,b\n1,2\n", new() { Missing = ["c=0"] }));
        Assert.Equal("a c: 1 _", Table.Read("a\n1\n", new() { Missing = ["c=0"], ModelFeatures = ["a", "c"] }).Shown);
        Assert.Equal("a: 1 | _ | 3", Table.Read("a\n1\nq=bad\n3\n", new() { Missing = ["q=bad"] }).Shown);
    }

    [Fact]
    public void ABadCellMayCostOnlyItself()
    {
        const string Text = "a,lead\n1,0.7\nERR,<0.5\n3,<0.1\n4,0.9\n5,<0.2\n6,>9\n7,2\n8,3\n9,1\n";

        Table table = Table.Read(Text, new() { BadCells = BadCells.Gap });

        Assert.Equal("a lead: 1 0.7 | _ _ | 3 _ | 4 0.9 | 5 _ | 6 _ | 7 2 | 8 3 | 9 1", table.Shown);
        Assert.Empty(table.Rejections);
        Assert.Equal("cells that are not numbers count as gaps, such as 'ERR' in column 'a' on line 3", table.Notes);
        Assert.Contains("--bad-cells gap", Assert.Single(Table.Read(Text).Rejections));
    }

    private static double Usual(int row) => 17 + (row * 37 % 101 / 12.5);

    private static Table Read(int rows, Func<int, double> value) => Table.Read("a,b\n" + string.Concat(
        Enumerable.Range(0, rows).Select(row => $"{value(row)},{Usual(row)}\n")));
}
