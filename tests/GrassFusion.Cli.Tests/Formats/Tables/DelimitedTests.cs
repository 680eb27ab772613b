using System.Text;
using GrassFusion.Cli.Formats.Tables;
using GrassFusion.Shared.Numbers;

namespace GrassFusion.Cli.Tests.Formats.Tables;

public sealed class DelimitedTests
{
    [Theory]
    [InlineData("a\n1\n2\n", "a: 1 | 2")]
    [InlineData("1.5\n2\n", "x1: 1.5 | 2")]
    [InlineData("a\n1,5\n2,25\n", "a: 1.5 | 2.25")]
    [InlineData("a\n1\n\"\"\n3\n", "a: 1 | _ | 3")]
    [InlineData("1,2,3\n", "x1 x2 x3: 1 2 3")]
    [InlineData("1,2,3\n4,5,6\n7,8,9\n", "x1 x2 x3: 1 2 3 | 4 5 6 | 7 8 9")]
    [InlineData("1,5;2,5\n3,5;4\n", "x1 x2: 1.5 2.5 | 3.5 4")]
    [InlineData("1,5 2,5\n3,5 4,5\n", "x1 x2: 1.5 2.5 | 3.5 4.5")]
    [InlineData("  1.5e+00   2\n -3   4\n", "x1 x2: 1.5 2 | -3 4")]
    [InlineData("a\tb\tc\n1\t\t3\n\t5\t\n", "a b c: 1 _ 3 | _ 5 _")]
    [InlineData("site\ta\nplant 1\t2\nplant 2\t3\n", "a: 2 | 3")]
    [InlineData("tags,a,b\nx;y,1,2\nx;z,3,4\n", "a b: 1 2 | 3 4")]
    [InlineData("a,b\n1,2\n,\n3,4\n,\n", "a b: 1 2 | _ _ | 3 4 | _ _")]
    [InlineData(",\n1,\n3,4\n", "x1 x2: _ _ | 1 _ | 3 4")]
    [InlineData("a,b\n0,-0\n0.0,0e0\n", "a b: 0 -0 | 0 0")]
    [InlineData(" a , a ,,a_2\n1,2,3,4\n", "a a_3 x3 a_2: 1 2 3 4")]
    [InlineData("Na,K\n1,2\n3,4\n", "Na K: 1 2 | 3 4")]
    [InlineData("0,1,2\n0.5,0.1,7\n0.2,3.5,1\n", "0 1 2: 0.5 0.1 7 | 0.2 3.5 1")]
    [InlineData(",0,1\n0,0.5,0.1\n1,0.2,3.5\n", "0 1: 0.5 0.1 | 0.2 3.5")]
    [InlineData("country,2001,2002,2003\nPeru,5,3,4\nChad,1,9,2\n", "2001 2002 2003: 5 3 4 | 1 9 2")]
    [InlineData("# a b\n1 2\n3 4\n", "a b: 1 2 | 3 4")]
    [InlineData("# made by hand today\n1 2\n3 4\n", "x1 x2: 1 2 | 3 4")]
    [InlineData("#,a,b\n1,2.5,3\n2,4,5\n", "a b: 2.5 3 | 4 5")]
    [InlineData("a,b\n#N/A,2\n3,4\n", "a b: _ 2 | 3 4")]
    [InlineData("a\n1\n#NA\n3\n", "a: 1 | _ | 3")]
    [InlineData("#NA,2\n3,4\n5,1\n", "x1 x2: _ 2 | 3 4 | 5 1")]
    [InlineData("#NAMES a\n1 2\n3 4\n", "NAMES a: 1 2 | 3 4")]
    [InlineData("PAR1\tPAR2\n1\t2\n", "PAR1 PAR2: 1 2")]
    [InlineData("PAR1\r\n1\r\n", "PAR1: 1")]
    [InlineData("\"a\" \"b\"\n\"1\" 2.5 3\n\"2\" 4 NA\n", "a b: 2.5 3 | 4 _")]
    [InlineData("\"flow\nrate\",b\n1,2\n", "flow\nrate b: 1 2")]
    [InlineData("My data\n1,2,3\n4,5,0\n", "x1 x2 x3: 1 2 3 | 4 5 0")]
    [InlineData("```csv\na,b\n1,2\n```\n", "a b: 1 2")]
    [InlineData("when,a,b\n,-,-\nmon,1,2\ntue,3,4\n", "a b: 1 2 | 3 4")]
    [InlineData("a,b\n-,-\n1,2\n3,\n", "a b: 1 2 | 3 _")]
    [InlineData("a,b\n-,-\n1,2\n3,-\n", "a b: _ _ | 1 2 | 3 _")]
    [InlineData("a,b\nNA,NA\n1,2\n3,4\n", "a b: _ _ | 1 2 | 3 4")]
    [InlineData("a,b\n1,2\n\u001A", "a b: 1 2")]
    [InlineData("a;b\n1.234;0,5\n2.500;1\n", "a b: 1234 0.5 | 2500 1")]
    public void SmallTablesAreReadAsMeant(string text, string expected)
    {
        Table table = Table.Read(text);

        Assert.Equal(expected, table.Shown);
        Assert.Empty(table.Rejections);
    }

    [Fact]
    public void ALineOfBlanksDoesNotSetTheWidthOfATableBetweenSpaces() =>
        Assert.Equal(2, Table.Read("a b\n\t", new() { Header = false, Delimiter = ' ', FeatureColumns = ["x1"] })
            .Layout.Columns.Count);

    [Fact]
    public void QuotedCellsKeepDelimitersQuotesAndLineBreaks()
    {
        Table table = Table.Read("note,a\n\"x, \"\"y\"\"\r\nz\",1\n5\" pipe,2\nplain,oops\nlast,4\n");

        Assert.Equal(["x, \"y\"\r\nz", "5\" pipe", "plain", "last"], table.Carried("note"));
        Assert.StartsWith("5: 'oops' in column 'a' is not a number", Assert.Single(table.Rejections));
    }

    [Fact]
    public void BadRowsAreRejectedInTheirPlaceAndTheRestGoesOn()
    {
        Table table = Table.Read("id,a,b\nr1,1,\nr2,3\nr3,5,6,7\n\nr4,\"8,9\nr5,1,x\n\"r6\",2,3\nr7,4,5\nTotal,9,9\n");

        Assert.Equal(["r1", "r2", "r3", "r4", "r5", "r6", "r7", "Total"], table.Ids);
        Assert.Equal("a b: 1 _ | _ _ | _ _ | _ _ | 1 _ | 2 3 | 4 5 | 9 9", table.Shown);
        Assert.Equal(
            [
                "3: it has 2 cells where the table has 3",
                "4: it has 4 cells where the table has 3",
                "6: a quote is never closed",
                "7: 'x' in column 'b' is not a number (see --missing and --bad-cells gap)",
                "10: 'Total' marks a row of totals",
            ],
            table.Rejections);
    }

    [Fact]
    public void ASpreadsheetsErrorIsRejectedAndNotPassedOverAsAComment() =>
        Assert.StartsWith("3: '#DIV/0!' in column 'a'", Assert.Single(Table.Read("a\n1\n#DIV/0!\n3\n").Rejections));

    [Fact]
    public void ACategoryCalledTotalIsNoRowOfTotals() =>
        Assert.Empty(Table.Read("sex,a\ntotal,3\nmale,1\nfemale,2\ntotal,4\n").Rejections);

    [Fact]
    public void RowsPastTheSampleSurviveEveryCutOfAPipe()
    {
        string rows = string.Concat(Enumerable.Range(0, 40_000)
            .Select(i => $"\"line\r\n{i} \"\"quoted\"\"\",{i % 97}.5,{(i == 39_999 ? "bad" : "1")}\r\n"));

        Table table = Table.Read(new Pipe(Encoding.UTF8.GetBytes("note,a,b\r\n" + rows), mostAtOnce: 61));

        Assert.Equal(Enumerable.Range(0, 40_000).Select(i => $"line\r\n{i} \"quoted\""), table.Carried("note"));
        Assert.StartsWith("80000: ", Assert.Single(table.Rejections));
    }

    [Fact]
    public void AnAmbiguousNumberNamesItsPlaceAndTheFlag()
    {
        const string Text = "a\tb\n1\t2\n1,234\t3\n";

        Assert.Equal(
            "line 3: '1,234' in column 'a' may hold a decimal mark or a thousands separator; "
                + "give --decimal point or --decimal comma",
            Table.Refusal(Text));
        Assert.Equal("a b: 1 2 | 1234 3", Table.Read(Text, new() { Decimal = DecimalMark.Point }).Shown);
        Assert.Equal("a b: 1 2 | 1.234 3", Table.Read(Text, new() { Decimal = DecimalMark.Comma }).Shown);
        Assert.Contains("--decimal comma", Table.Read(Text.Replace('\t', ';')).Notes);
    }

    [Theory]
    [InlineData(",", "2.236", "\"2,5\"")]
    [InlineData(";", "2,236", "2.5")]
    public void OneMistypedMarkDoesNotTurnDecimalsIntoThousands(string delimiter, string usual, string mistyped)
    {
        Table table = Table.Read(
            $"a{delimiter}b\n{mistyped}{delimiter}1\n"
                + string.Concat(Enumerable.Repeat($"{usual}{delimiter}1\n", 50)));

        Assert.Equal([2.5, 2.236], table.Records.Select(record => record[0]).Distinct());
    }

    [Fact]
    public void DecimalCommasFirstSeenLateAreReadUnlessAmbiguous()
    {
        string whole = "a\tb\n" + string.Concat(Enumerable.Repeat("1\t2\n", 1500));

        Table table = Table.Read(whole + "2,5\t1\n2,500\t1\n");

        Assert.Equal(2.5, table.Records[1500][0]);
        Assert.Contains("--decimal", Assert.Single(table.Rejections));
    }

    [Fact]
    public void FlagsOutrankDetection()
    {
        Assert.Equal("5 3: 1 2", Table.Read("5,3\n1,2\n", new() { Header = true }).Shown);
        Assert.Equal("x1 x2 x3: 0 1 2 | 0.5 0.1 7", Table.Read("0,1,2\n0.5,0.1,7\n", new() { Header = false }).Shown);
        Assert.Equal("a b: 3 4", Table.Read("1,2\n\"5,6\na,b\n3,4\n", new() { SkipLines = 2 }).Shown);
        Assert.Equal("a b: 1 2", Table.Read("a:b\n1:2\n", new() { Delimiter = ':' }).Shown);
        Assert.Equal(
            "Да: 1",
            Table.Read([0xC4, 0xE0, .. "\n1\n"u8], new() { Encoding = TextEncodings.Find("windows-1251") }).Shown);
    }

    [Fact]
    public void AStrayByteSpoilsNothingElse()
    {
        Table table = Table.Read([.. "site,a\nKöln "u8, 0x80, .. ",1\n"u8]);

        Assert.Equal(["Köln €"], table.Carried("site"));
        Assert.Contains("--encoding", table.Notes);
    }

    [Theory]
    [InlineData("", "the table is empty")]
    [InlineData("\uFEFF\n \n", "the table is empty")]
    [InlineData("a,b\n", "the table has a header but no rows")]
    [InlineData("name,city\nAda,Rome\nBo,Oslo\n", "no column holds numbers")]
    [InlineData("PK\u0003\u0004rest of a workbook", "zip archive is damaged")]
    [InlineData("GFMODEL\0\u0001\0\0\0", "after --model")]
    [InlineData("\0\0\0\0\0\0\0\0\0", "binary")]
    [InlineData("a,b,c\n1,2,3,4,0\n5,6,7,8,0\n", "the header has 3 names")]
    public void WhatIsNoTableIsRefusedWithItsCause(string text, string cause) =>
        Assert.Contains(cause, Table.Refusal(text));
}
