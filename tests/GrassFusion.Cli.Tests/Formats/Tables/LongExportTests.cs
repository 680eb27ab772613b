using GrassFusion.Cli.Formats.Tables;
using GrassFusion.Shared.Times;

namespace GrassFusion.Cli.Tests.Formats.Tables;

public sealed class LongExportTests
{
    internal const string Home = """
        entity_id,state,last_changed
        sensor.heat,20.5,2024-03-01T10:01:00.000Z
        sensor.heat,21,2024-03-01T10:08:00.000Z
        sensor.heat,unavailable,2024-03-01T10:09:00.000Z
        sensor.heat,22,2024-03-01T10:22:00.000Z
        switch.pump,on,2024-03-01T11:03:00+01:00
        switch.pump,off,2024-03-01T10:14:00.000Z
        weather.home,sunny,2024-03-01T10:45:00.000Z

        """;

    internal const string Influx = """
        #group,false,false,false,false,true,true,true
        #datatype,string,long,dateTime:RFC3339,double,string,string,string
        #default,_result,,,,,,
        ,result,table,_time,_value,_field,_measurement,host
        ,,0,2024-03-01T10:00:01Z,1.5,load,cpu,a
        ,,0,2024-03-01T10:00:11Z,2.5,load,cpu,a
        ,,1,2024-03-01T10:00:01Z,3.5,load,cpu,b

        #group,false,false,false,false,true,true,true
        #datatype,string,long,long,dateTime:RFC3339,string,string,string
        #default,_result,,,,,,
        ,result,table,_value,_time,_field,_measurement,host
        ,,2,4,2024-03-01T10:00:01Z,used,mem,a
        ,,3,5,2024-03-01T10:00:11Z,used,mem,b

        """;

    private static readonly DateTime Start = new(2024, 3, 1);
    private static readonly TimeSpan TenMinutes = TimeSpan.FromMinutes(10);

    [Fact]
    public void ReadingsAreGatheredAndTheLastOfAStepCounts()
    {
        Table table = Table.Read(Home, new() { Every = TenMinutes });

        Assert.Equal("sensor.heat switch.pump: 21 1 | _ 0 | 22 _", table.Shown);
        Assert.Equal("2024-03-01T10:10:00Z", table.Carried("last_changed")[1]);
        Assert.Equal(600, table.Times[1] - table.Times[0]);
        Assert.Matches("text or gaps: 'weather.home'\n.*the last counts; 1 are unused$", table.Notes);
    }

    [Fact]
    public void AnExportIsKnownUnderTidiedNamesAndItsFurtherColumnsAreNamed()
    {
        Table table = Table.Read(
            "Entity Id,STATE,Last Changed,target\na,1.5,2024-03-01T10:00:00Z,20\nb,2,2024-03-01T10:00:00Z,\n");

        Assert.Equal("a b: 1.5 2", table.Shown);
        Assert.Contains("left out in gathering the readings: 'target'", table.Notes);
    }

    [Fact]
    public void OtherFormsOfReadingsAreNotReadInSilence()
    {
        Assert.Contains("give --every", Table.Read("at,name,value\n2024-03-01,a,1.5\n2024-03-01,b,2\n").Notes);
        Assert.Contains("line protocol", Table.Refusal("# DML\ncpu,host=a load=1.5,n=4i 1709287200000000000\n"));
    }

    [Fact]
    public void ATagThatPartsLikeSeriesIsTheUnit()
    {
        Table table = Table.Read(Influx);

        Assert.Equal("load used: 1.5 4 | 3.5 _ | 2.5 _ | _ 5", table.Shown);
        Assert.Equal(["a", "b", "a", "b"], table.Carried("host"));
        Assert.Equal(("_time", "host"), (table.Layout.Stamps.Names.Time, table.Layout.Stamps.Names.Unit));
        Assert.Contains("(see --every)", table.Notes);
    }

    [Fact]
    public void AnyOtherTagNamesFeaturesAsTheModelDoes()
    {
        string rooms = Influx.Replace("host", "room"), alone = rooms[..rooms.IndexOf(",,1,", StringComparison.Ordinal)];

        Assert.Equal("a.load b.load a.used b.used: 1.5 3.5 4 _ | 2.5 _ _ 5", Table.Read(rooms).Shown);
        Assert.Equal(["load", "used"], Table.Read(rooms, new() { UnitColumn = "room" }).Layout.Features);
        Assert.Equal("load: 1.5 | 2.5", Table.Read(alone).Shown);
        Assert.Equal(
            "b.load a.load: _ 1.5 | _ 2.5", Table.Read(alone, new() { ModelFeatures = ["b.load", "a.load"] }).Shown);
    }

    [Fact]
    public void APivotedExportsBookkeepingIsNoFeature() => Assert.Equal(
        "a: 1.5 | 2",
        Table.Read(",result,table,_time,a\n,,0,2024-03-01T10:00:00Z,1.5\n,,0,2024-03-01T11:00:00Z,2\n").Shown);

    [Fact]
    public void ABadRowCostsNoOtherReading()
    {
        string text = Home + "sensor.heat,ERR,2024-03-01T10:23:00Z\nsensor.heat,9,soon\n";

        Table table = Table.Read(text, new() { Every = TenMinutes, Missing = ["sensor.heat=21"] });

        Assert.Equal("sensor.heat switch.pump: 20.5 1 | _ 0 | 22 _ | _ _ | _ _", table.Shown);
        Assert.Matches("^9: 'ERR' .*gap.\n10: 'soon' .* is no time$", string.Join('\n', table.Rejections));
        Assert.Single(Table.Read(text, new() { Every = TenMinutes, BadCells = BadCells.Gap }).Rejections);
    }

    [Fact]
    public void AnyTableOfReadingsIsGatheredOnRequest()
    {
        const string Text = "value;quality;sensor;at\n1,5;good;a;01.03.2024 10:01\n2;bad;b;01.03.2024 10:02\n";

        Assert.Equal("a b: 1.5 2", Table.Read(Text, new() { Every = TenMinutes }).Shown);
        Assert.Equal(
            "good bad: 1.5 2",
            Table.Read(Text, new() { Every = TenMinutes, LongColumns = ["at", "quality", "value"] }).Shown);
        Assert.Contains("--long-columns", Table.Refusal("time,a,b\n2024-03-01,1.5,2\n", new() { Every = TenMinutes }));
    }

    /// <summary>Sensors report late in each step, or scatter about its start, and the rows come in any order.</summary>
    [Theory]
    [InlineData(0, 200)]
    [InlineData(-3, 3)]
    public void WithoutTheFlagTheSensorsPaceIsFoundAndNoReadingIsLost(int earliest, int latest)
    {
        for (int seed = 0; seed < 20; seed++)
        {
            var random = new Random(seed);
            double[][] records = [.. Enumerable.Range(0, 100).Select(_ => Enumerable.Range(0, 6)
                .Select(sensor => sensor > 0 && random.Next(4) == 0 ? double.NaN : random.Next(900) / 8.0).ToArray())];
            DateTime At(int step) =>
                Start.AddSeconds((600 * step) + earliest + (random.NextDouble() * (latest - earliest)));
            string[] rows = [.. records.SelectMany((record, step) =>
                record.Select((value, sensor) => double.IsNaN(value) ? "" : $"s{sensor},{value},{At(step):O}\n"))];
            random.Shuffle(rows);

            Table table = Table.Read(
                "entity_id,state,last_changed\n" + string.Concat(rows),
                new() { ModelFeatures = ["s0", "s1", "s2", "s3", "s4", "s5"] });

            Assert.Equal(records, table.Records);
            Assert.Contains("a record for every 10m (see --every)", table.Notes);
        }
    }

    [Theory]
    [InlineData("30s", 30.0)]
    [InlineData("10min", 600.0)]
    [InlineData("1.5h", 5400.0)]
    [InlineData("250ms", 0.25)]
    [InlineData("10", null)]
    [InlineData("1M", null)]
    [InlineData("0s", null)]
    [InlineData("1e30d", null)]
    public void ASpanNeedsItsUnit(string text, double? seconds) =>
        Assert.Equal(seconds, SpanText.Parse(text)?.TotalSeconds);
}
