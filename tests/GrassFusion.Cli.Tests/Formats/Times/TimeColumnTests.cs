using GrassFusion.Cli.Tests.Formats.Tables;

namespace GrassFusion.Cli.Tests.Formats.Times;

public sealed class TimeColumnTests
{
    private static readonly DateTime[] Hours = Log.Every(TimeSpan.FromHours(1), 60);

    [Theory]
    [InlineData("when", "{0:yyyy-MM-dd HH:mm}")]
    [InlineData("when", "{0:dd/MM/yyyy HH:mm}")]
    [InlineData("when", "{0:MM/dd/yyyy HH:mm}")]
    [InlineData("when", "{0:M/d/yy h:mm tt}")]
    [InlineData("when", "{0:yy-MM-dd HH:mm}")]
    [InlineData("when", "\"{0:MMM d, yyyy HH:mm}\"")]
    [InlineData("when", "{0:d MMMM yyyy h tt}")]
    [InlineData("stamp", "{0:yyyyMMddHHmm}")]
    [InlineData("MESS_DATUM", "{0:yyyyMMddHH}")]
    [InlineData("q", "{0:yyyyMMddHHmmss}")]
    [InlineData("Date,Time", "{0:dd/MM/yyyy},{0:HH.mm.ss}")]
    [InlineData("Date,Time", "{0:dd.MM.yy},{0:HH.mm.ss}")]
    [InlineData("date,time", "{0:yyyy-MM-dd},{0:h:mm tt}")]
    [InlineData("date,time", "{0:yyyyMMdd},{0:HHmm}")]
    [InlineData("date,time", "{0:yyyyMMdd},{0:HHmmss}")]
    [InlineData("date,hour", "{0:yyyy-MM-dd},{0:HH}")]
    [InlineData("YYYYMMDD,HH", "{0:yyyyMMdd},{0:%H}")]
    [InlineData("year,month,day,hour", "{0:yyyy},{0:%M},{0:%d},{0:%H}")]
    [InlineData("YY,MM,DD,hh,mm", "{0:yy},{0:MM},{0:dd},{0:HH},{0:mm}")]
    [InlineData("Year,Month,Day,Time", "{0:yyyy},{0:MMM},{0:%d},{0:HH:mm}")]
    [InlineData("Jahr,Monat,Tag,Stunde", "{0:yyyy},{0:%M},{0:%d},{0:%H}")]
    public void TheTimeIsFoundAndIsNoFeature(string names, string format)
    {
        Table table = Table.Read(Log.Of(names, Hours, format));

        Assert.Equal(Hours.Select(Log.Seconds), table.Times);
        Assert.Equal(["a", "b"], table.Layout.Features);
        Assert.Equal((names, null), (table.Layout.Stamps.Names.Time, table.Layout.Stamps.Names.Unit));
    }

    [Theory]
    [InlineData("ts", "")]
    [InlineData("created", "")]
    [InlineData("dateTime", "000")]
    [InlineData("t", "000000")]
    [InlineData("time", "000000000")]
    public void EpochsAreReadAtTheirScale(string name, string zeros)
    {
        Table table = Table.Read(Log.Of(name, Hours.Length, row => $"{Log.Seconds(Hours[row])}{zeros}"));

        Assert.Equal(Hours.Select(Log.Seconds), table.Times.Select(time => Math.Round(time, 3)));
    }

    [Fact]
    public void ADayOfTheYearAndAPackedClockGiveTheTime()
    {
        string text = Log.Of("Year,DOY,hhmm", 60, row => $"2024,{Hours[row].DayOfYear},{100 * Hours[row].Hour}");

        Assert.Equal(Hours.Select(Log.Seconds), Table.Read(text).Times);
    }

    [Fact]
    public void CalendarColumnsWithoutNamesAreKnownByTheirValues()
    {
        Table table = Table.Read(Log.Of(null, Hours, "{0:yyyy},{0:%M},{0:%d},{0:%H}"));

        Assert.Equal(Hours.Select(Log.Seconds), table.Times);
        Assert.Equal(["x5", "x6"], table.Layout.Features);
    }

    [Fact]
    public void CalendarColumnsAndRowNumbersBesideATimeAreNoFeatures()
    {
        Table table = Table.Read(Log.Of("No,time,month,hour,weekday", 60, row =>
            $"{(row % 40) + 1},{Hours[row]:s},3,{Hours[row].Hour},{(int)Hours[row].DayOfWeek}"));

        Assert.Equal(["a", "b"], table.Layout.Features);
        Assert.Equal("time", table.Layout.Stamps.Names.Time);
    }

    [Theory]
    [InlineData("{0:dd/MM/yyyy}")]
    [InlineData("{0:MM/dd/yyyy}")]
    public void MonthsOverYearsAreNotTakenForDays(string format)
    {
        DateTime[] months = [.. Enumerable.Range(0, 40).Select(new DateTime(2020, 1, 1).AddMonths)];

        Assert.Equal(months.Select(Log.Seconds), Table.Read(Log.Of("date", months, format)).Times);
    }

    [Theory]
    [InlineData("{0:dd/MM/yyyy HH:mm}", 25, false)]
    [InlineData("{0:MM/dd/yyyy HH:mm}", 25, false)]
    [InlineData("{0:dd.MM.yyyy HH:mm}", 3, false)]
    [InlineData("{0:dd/MM/yyyy HH:mm}", 3, true)]
    [InlineData("{0:M/d/yyyy H:mm}", 4, true)]
    [InlineData("{0:MM/dd/yyyy hh:mm tt}", 4, true)]
    public void TheOrderOfDayAndMonthHoldsPastASampleWithinOneDay(string format, int day, bool isGuess)
    {
        DateTime[] times = Log.Every(TimeSpan.FromMinutes(1), 12_000, new DateTime(2024, 3, day));

        Table table = Table.Read(Log.Of("time", times, format));

        Assert.Equal(times.Select(Log.Seconds), table.Times);
        Assert.Equal(isGuess, table.Notes.Contains("the first rows do not tell"));
    }

    [Fact]
    public void ATimeThatCannotBeReadCostsNoRow()
    {
        Table table = Table.Read(Log.Of("time", 60, row => row switch { 0 => "", 9 => "n/a", _ => $"{Hours[row]:s}" }));

        Assert.Empty(table.Rejections);
        Assert.Equal(Hours.Select((time, row) => row is 0 or 9 ? double.NaN : Log.Seconds(time)), table.Times);
    }

    [Theory]
    [InlineData("response_time", "{0}")]
    [InlineData("year", "19{0}")]
    [InlineData("hours", "{0}")]
    [InlineData("hr", "1{0}")]
    [InlineData("day", "{0}.5")]
    [InlineData("min", "{0}")]
    [InlineData("mm", "{0}")]
    [InlineData("T", "{0}")]
    [InlineData("revenue", "1{0}0000000")]
    [InlineData("bytes_total", "17000{1:00}{0}7")]
    public void AMeasurementIsNotTakenForATime(string name, string cell)
    {
        Table table = Table.Read(Log.Of(name, 60, row => string.Format(null, cell, 10 + (row * 17 % 37), row)));

        Assert.Equal([name, "a", "b"], table.Layout.Features);
        Assert.Null(table.Layout.Stamps.Time);
    }

    [Fact]
    public void AWindDirectionCalledDDStaysAFeature() => Assert.Equal(
        ["DD", "a", "b"],
        Table.Read(Log.Of("YYYYMMDD,HH,DD", 60, row => $"{Hours[row]:yyyyMMdd},{Hours[row].Hour},{row * 70 % 360}"))
            .Layout.Features);

    [Fact]
    public void ADurationCalledTimeBesideDailyDatesStaysAFeature() => Assert.Equal(
        ["time", "a", "b"],
        Table.Read(Log.Of("date,time", 60, row => $"{Log.Start.AddDays(row):yyyy-MM-dd},{row * 7 % 20}"))
            .Layout.Features);

    [Fact]
    public void DatesInNoOrderAreNotTheTime()
    {
        string Born(int row) => $"{new DateTime(1960, 1, 1).AddDays(row * row * 7919 % 9001):yyyy-MM-dd}";

        Assert.Null(Table.Read(Log.Of("birth_date", 60, Born)).Layout.Stamps.Time);
        Assert.Equal(
            "seen",
            Table.Read(Log.Of("born,seen", 60, row => $"{Born(row)},{Hours[row / 2]:s}")).Layout.Stamps.Names.Time);
    }

    [Fact]
    public void ATimeIsFoundBesideValuesInJsonAndAsTheRecordOfLongForm()
    {
        string json = string.Concat(Hours.Select(time => $"{{\"ts\":{Log.Seconds(time)},\"values\":[1,2]}}\n"));
        string cells = "at,name,value\n" + string.Concat(Hours.Select(time => $"{time:s},a,1\n{time:s},b,2\n"));

        Assert.Equal(Hours.Select(Log.Seconds), Table.Read(json).Times);
        Assert.Equal(Hours.Select(Log.Seconds), Table.Read(cells, new() { LongColumns = [] }).Times);
    }

    [Theory]
    [InlineData("p,q", "{0:yyyy-MM-dd},{0:HH:mm}")]
    [InlineData("p,q", "{0:yyyy-MM-dd},{0:%H}")]
    [InlineData("p,q,r,s", "{0:yyyy},{0:%M},{0:%d},{0:%H}")]
    [InlineData("hour,day,month,year", "{0:%H},{0:%d},{0:%M},{0:yyyy}")]
    public void TheFlagOrAModelNamesTheTimesColumns(string names, string format)
    {
        string text = Log.Of(names, Hours, format);

        Assert.Equal(Hours.Select(Log.Seconds), Table.Read(text, new() { TimeColumn = names }).Times);
        Assert.Equal(
            Hours.Select(Log.Seconds),
            Table.Read(text, new() { ModelFeatures = ["a", "b"], ModelColumns = new(names, null) }).Times);
    }

    [Fact]
    public void ANamedColumnWithoutTimesIsRefusedUnlessOnlyTheModelNamesIt()
    {
        string text = Log.Of("at", 5, _ => "soon");

        Assert.Contains("--time-column: 'soon' on line 2", Table.Refusal(text, new() { TimeColumn = "at" }));
        Assert.Equal(5, Table.Read(text, new() { ModelFeatures = ["a"], ModelColumns = new("at", null) }).Ids.Count);
    }

    [Fact]
    public void AModelsFeaturesStayFeaturesWhateverTheirNames()
    {
        string[] features = ["year", "month", "time", "device", "a"];
        string text = Log.Of("year,month,time,device", 60, row => $"2024,{1 + (row / 6)},{row},{row % 2}");

        Table table = Table.Read(text, new() { ModelFeatures = features });

        Assert.Equal([2024, 1, 1, 1, 7.5], table.Records[1]);
        Assert.Equal(default, table.Layout.Stamps.Names);
        Assert.Equal(
            [1, 7.5, 5.25],
            Table.Read(Log.Of(null, 60, row => $"{row}"), new() { ModelFeatures = ["n", "a", "b"] }).Records[1]);
    }
}
