using System.Text;

namespace GrassFusion.Cli.Tests.Formats.Tables;

/// <summary>Headers as loggers and weather services write them, alone and in files that were joined.</summary>
public sealed class LoggerLayoutTests
{
    internal const string Toa5 = """
        "TOA5","Weir","CR300","812","CR300.Std.10","CPU:weir.CR300","5521","Hourly"
        "TIMESTAMP","RECORD","flow","level"
        "TS","RN","l/s","m"
        "","","Avg","Smp"
        "2024-03-01 00:00:00",7,1.5,"NAN"
        "2024-03-01 01:00:00",0,2.5,3

        """;

    internal const string Buoy = """
        #YY  MM DD hh mm WSPD PRES
        #yr  mo dy hr mn m/s  hPa
        2024 03 01 01 50  1.5   MM
        2024 03 01 00 50   MM 1003

        """;

    private const string Hobo = """
        "Plot Title: cellar"
        "#","Date Time, GMT+01:00","Temp, °C (LGR S/N: 1)","Stopped (LGR S/N: 1)","End Of File (LGR S/N: 1)"
        1,03/13/24 01:00:00 AM,9.5,,
        2,03/13/24 02:00:00 AM,9.25,,
        3,03/13/24 02:10:07 AM,,Logged,

        """;

    [Theory]
    [InlineData(Toa5, "flow level: 1.5 _ | 2.5 3")]
    [InlineData(Buoy, "WSPD PRES: 1.5 _ | _ 1003")]
    [InlineData(Hobo, "Temp, °C (LGR S/N: 1): 9.5 | 9.25 | _")]
    [InlineData("# flow,level\nl/s,m\n1.5,2\n3,4\n", "flow level: 1.5 2 | 3 4")]
    [InlineData("flow,level\n#l/s,m\n1.5,2\n3,4\n", "flow level: 1.5 2 | 3 4")]
    [InlineData("# flow level\n# ---- -----\n1.5 2\n3 4\n", "flow level: 1.5 2 | 3 4")]
    [InlineData("# made today\n# flow level\n1.5 2\n3 4\n", "flow level: 1.5 2 | 3 4")]
    [InlineData("flow,pH,level\n[l/s],1,[m]\nAvg,Avg,Max\n1.5,7,2\n3,6,4\n", "flow pH level: 1.5 7 2 | 3 6 4")]
    [InlineData("Na,K,Ca\nmg/l,mg/l,mg/l\n1.5,7,2\n3,6,4\n", "Na K Ca: 1.5 7 2 | 3 6 4")]
    [InlineData("a,b\n1.5,2\n3,4\n", "a b: 1.5 2 | 3 4")]
    public void AFileIsReadAloneAndJoinedToItself(string text, string expected)
    {
        Table alone = Table.Read(text), joined = Table.Read(text + text + "\uFEFF" + text);

        Assert.Equal(expected, alone.Shown);
        Assert.Equal([.. alone.Records, .. alone.Records, .. alone.Records], joined.Records);
        Assert.Empty(joined.Rejections);
    }

    [Fact]
    public void ATitleThatChangesBetweenJoinedFilesIsNoRecord()
    {
        Assert.Equal(4, Table.Read(Toa5 + Toa5.Replace("5521", "77")).Records.Count);
        Assert.Equal(6, Table.Read(Hobo + Hobo.Replace("cellar", "attic")).Records.Count);
    }

    [Fact]
    public void RecordsThatBeginLikeTheTitleOrTheHeaderStay()
    {
        Assert.Equal("a: 1 | 2", Table.Read("Pump 7,\nsite,a\nPump 7,1\nPump 7,2\n").Shown);
        Assert.Equal("a: 1 | 2 | _", Table.Read("name,a\nx,1\nname,2\nname,NA\n").Shown);
    }

    [Fact]
    public void AHeaderThatComesAgainWithOtherColumnsIsFollowed()
    {
        Table table = Table.Read("a,b,c\n1,2,3\nC,new,a\n6,0,4\n9,0\na,b,c\n7,8,9\n");

        Assert.Equal("a b c: 1 2 3 | 4 _ 6 | 9 _ _ | 7 8 9", table.Shown);
        Assert.Equal(["5: it has 2 cells where its header has 3"], table.Rejections);
        Assert.Contains("the header on line 3 has it and the first does not: 'new'", table.Notes);
    }

    [Theory]
    [InlineData(",")]
    [InlineData(" ")]
    public void FilesJoinedInAnyOrderOfColumnsKeepTheirValues(string delimiter)
    {
        for (int seed = 0; seed < 200; seed++)
        {
            var random = new Random(seed);
            var (text, expected) = (new StringBuilder(), new List<double[]>());
            int[] order = [0, 1, 2, 3];
            for (int part = 0; part < 4; part++)
            {
                text.AppendJoin(delimiter, order.Select(column => $"s{column}")).Append('\n');
                for (int row = random.Next(1, 80); row > 0; row--)
                {
                    double[] record = [.. Enumerable.Range(0, 4).Select(column =>
                        order.Contains(column) ? random.Next(100) + 0.5 : double.NaN)];
                    expected.Add(record);
                    text.AppendJoin(delimiter, order.Select(column => record[column])).Append('\n');
                }

                order = [0, 1, 2, 3];
                random.Shuffle(order);
                order = order[random.Next(2)..];
            }

            Assert.Equal(expected, Table.Read(new Pipe(Encoding.UTF8.GetBytes($"{text}"), 61)).Records);
        }
    }
}
