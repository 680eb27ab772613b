using GrassFusion.Cli.Formats.Columns;
using GrassFusion.Cli.Formats.Tables;

namespace GrassFusion.Cli.Tests.Formats.Tables;

public sealed class ColumnTests
{
    [Theory]
    [InlineData("id", "{0}", "Id")]
    [InlineData("id", "{1}.25", "Feature")]
    [InlineData("MouseID", "309_{1}", "Id")]
    [InlineData("sensor_id", "{1}", "Id")]
    [InlineData("acid", "{1}", "Feature")]
    [InlineData("n", "{0}", "Id")]
    [InlineData("count", "{1}", "Feature")]
    [InlineData("zip", "0123{1}", "Id")]
    [InlineData("timestamp", "17000000{0:00}.5", "Date")]
    [InlineData("response time", "{1}", "Feature")]
    [InlineData("when", "1{1}/03/2004", "Date")]
    [InlineData("when", "18.0{1}.00", "Date")]
    [InlineData("when", "2024-03-01T10:0{1}:00Z", "Date")]
    [InlineData("site", "plant {1}", "Text")]
    [InlineData("ok", "true", "Text")]
    public void AColumnsKindComesFromItsNameAndCells(string name, string cell, string kind)
    {
        string text =
            $"{name},a,b\n" + string.Concat(Enumerable.Range(0, 30).Select(row =>
                string.Format(null, cell, row, row * 3 % 7) + ",1.5,2\n"));

        Assert.Equal(kind, Table.Read(text).Layout.Columns[0].Kind.ToString());
    }

    [Fact]
    public void FlagsMatchInAnyCaseAndOutrankDetection()
    {
        Table table = Table.Read(
            "Key,user_id,Class,P,Q,v\nk1,3,1,0,0,1.5\nk2,4,2,0,0,2\n",
            new() { IdColumn = "key", LabelColumn = "CLASS", IgnoredColumns = ["p,q"], FeatureColumns = ["User_ID"] });

        Assert.Equal("user_id v: 3 1.5 | 4 2", table.Shown);
        Assert.Equal(["k1", "k2"], table.Ids);
        Assert.Equal("Class", table.Layout.Label.Name);
    }

    [Fact]
    public void AFlagThatCannotHoldIsRefused()
    {
        Assert.Equal(
            "--label-column: there is no column 'c'; the columns are 'a', 'b'",
            Table.Refusal("a,b\n1,2\n", new() { LabelColumn = "c" }));
        Assert.Contains("two roles", Table.Refusal("a,b\n1,2\n", new() { LabelColumn = "a", IdColumn = "A" }));
    }

    [Fact]
    public void AMissingNumberMatchesInAnySpellingAndAWordInAnyCase() =>
        Assert.Equal(
            "a b: _ _ | _ _ | 1.5 0",
            Table.Read("a;b\n-200;-200,0\n-2e2;N.D.\n1,5;0\n", new() { Missing = ["-200", "n.d."] }).Shown);

    [Fact]
    public void ASentinelDrawsAHintAndStaysAValue()
    {
        Table table = Table.Read("a,b\n1,-210\n-999,-200\n3,-190\n");

        Assert.Equal(-999, table.Records[1][0]);
        Assert.Equal("-999 in column 'a' looks like a mark for a gap; if it is, give --missing a=-999", table.Notes);
    }

    [Fact]
    public void InfinitiesAreReportedAndCountAsGaps()
    {
        Table table = Table.Read("a,b\n1,inf\n-Infinity,2\n1e999,3\n");

        Assert.Equal(("a b: 1 _ | _ 2 | _ 3", 3), (table.Shown, table.Infinities));
        Assert.Contains("line 2: column 'b' is infinite", table.Notes);
    }

    [Theory]
    [InlineData("a,late\n")]
    [InlineData("")]
    public void AColumnFirstSeenLateIsAFeature(string header)
    {
        Table table = Table.Read(header + string.Concat(Enumerable.Repeat("1.5,\n", 3000)) + "2,7\n");

        Assert.Equal([2, 7], table.Records[^1]);
    }

    [Fact]
    public void NotesFirstSeenLateCostNoRowAndAreCarried()
    {
        Table table = Table.Read(
            "a,remark\n" + string.Concat(Enumerable.Repeat("1.5,\n", 3000)) + "2,\"=pump, off\"\n");

        Assert.Empty(table.Rejections);
        Assert.Contains("line 3,002", table.Notes);
        Assert.EndsWith("3001,2,\"'=pump, off\"\n", table.WriteText());
        Assert.EndsWith("\"remark\":\"=pump, off\"}}\n", table.WriteText(TableFormat.Jsonl));
    }

    [Fact]
    public void UnderAModelNotesCostNoRowButALoneBadCellDoes()
    {
        string[] features = ["a", "remark"];

        Assert.Empty(Table.Read(
            "a,remark\n1,pump off\n" + string.Concat(Enumerable.Repeat("1.5,\n", 50)),
            new() { ModelFeatures = features }).Rejections);
        Assert.Single(Table.Read("a,remark\n1,oops\n", new() { ModelFeatures = features }).Rejections);
    }

    [Fact]
    public void AnOnlyColumnIsAFeatureEvenIfItCounts() =>
        Assert.Equal(["a"], Table.Read("a\n" + string.Join("\n", Enumerable.Range(1, 50))).Layout.Features);

    [Fact]
    public void AColumnOfMostlyWordsIsCarriedWithAHint()
    {
        Table table = Table.Read("a,lead\n1,<LOD\n2,<LOD\n3,0.2\n4,<LOD\n5,0.4\n");

        Assert.Equal(["a"], table.Layout.Features);
        Assert.Contains("'<LOD'", table.Notes);
    }

    [Fact]
    public void ColumnsMatchAModelByName()
    {
        Table table = Table.Read("C,extra,a\n3,9,1\n", new() { ModelFeatures = ["a", "b", "c"] });

        Assert.Equal("a b c: 1 _ 3", table.Shown);
        Assert.Equal("id,C,extra,a,b\n1,3,9,1,\n", table.WriteText());
        Assert.Matches("no such feature: 'extra'\n.*of the model: 'b'", table.Notes);
        Assert.Contains(
            "no column is a feature of the model", Table.Refusal("p,q\n1,2\n", new() { ModelFeatures = ["a", "b"] }));
    }

    [Fact]
    public void NamelessColumnsMatchAModelByPlace() =>
        Assert.Equal("b a: 1 2", Table.Read("1,2\n", new() { ModelFeatures = ["b", "a"] }).Shown);

    [Fact]
    public void ManyRepeatsOfOneNameAreAllNumbered() =>
        Assert.Equal(100_000, ColumnNames.Unique([.. Enumerable.Repeat("a", 100_000)]).Distinct().Count());
}
