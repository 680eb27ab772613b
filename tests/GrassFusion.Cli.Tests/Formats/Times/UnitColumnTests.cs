using GrassFusion.Cli.Tests.Formats.Tables;

namespace GrassFusion.Cli.Tests.Formats.Times;

public sealed class UnitColumnTests
{
    private static readonly DateTime[] Hours = Log.Every(TimeSpan.FromHours(1), 200);

    [Theory]
    [InlineData("device", "pump-{0}")]
    [InlineData("MachineName", "m{0}")]
    [InlineData("station_id", "{0}")]
    [InlineData("unit", "{0}")]
    public void AUnitIsFoundByItsNameWithoutATime(string name, string cell)
    {
        Table table = Table.Read(Log.Of(name, 60, row => string.Format(null, cell, row % 3)));

        Assert.Equal(name, table.Layout.Stamps.Names.Unit);
        Assert.Equal(["a", "b"], table.Layout.Features);
        Assert.Equal(3, table.Units.Distinct().Count());
        Assert.Equal(table.Units[..57], table.Units[3..]);
    }

    [Theory]
    [InlineData("room {0}", true)]
    [InlineData("room {0}", false)]
    [InlineData("{0}", true)]
    [InlineData("{0}", false)]
    public void AUnitIsFoundAsTheColumnWithinWhichTimeMovesOn(string cell, bool interleaved)
    {
        Table table = Table.Read(Log.Of("time,shift,where", 120, row =>
            $"{Hours[interleaved ? row / 4 : row % 30]:s},{(row * row % 7 < 2 ? "early" : "late")},"
            + string.Format(null, cell, interleaved ? row % 4 : row / 30)));

        Assert.Equal("where", table.Layout.Stamps.Names.Unit);
        Assert.Equal(["a", "b"], table.Layout.Features);
    }

    [Fact]
    public void OfSeveralNamedColumnsTheOneThatPartsTheSeriesIsTheUnit() => Assert.Equal(
        "device",
        Table.Read(Log.Of("time,site,device", 60, row => $"{Hours[row / 3]:s},north,d{row % 3}"))
            .Layout.Stamps.Names.Unit);

    [Fact]
    public void AFleetLargerThanTheSampleStillHasUnits() => Assert.Equal(
        "device",
        Table.Read(Log.Of("time,device", 3000, row => $"{Hours[row / 1500]:s},d{row % 1500}"))
            .Layout.Stamps.Names.Unit);

    [Theory]
    [InlineData("status", "s{1}", 1)]
    [InlineData("serial", "A{0}", 1)]
    [InlineData("pump", "{1}", 1)]
    [InlineData("code", "c{2}", 2)]
    [InlineData("level", "{2}", 2)]
    public void WhatPartsNoSeriesIsNoUnit(string name, string cell, int rowsAtOneTime)
    {
        Table table = Table.Read(Log.Of($"time,{name}", 200, row =>
            $"{Hours[row / rowsAtOneTime]:s},{string.Format(null, cell, row, row / 9 % 2, row * 17 % 37)}"));

        Assert.Null(table.Layout.Stamps.Unit);
    }

    [Fact]
    public void TheFlagOutranksWhatIsFound()
    {
        string text = Log.Of("device,line", 60, row => $"d{row % 3},{row % 2}");

        Table table = Table.Read(text, new() { UnitColumn = "LINE" });

        Assert.Equal(2, table.Units.Distinct().Count());
        Assert.Equal(["a", "b"], table.Layout.Features);
        Assert.Null(Table.Read(text, new() { IgnoredColumns = ["device"] }).Layout.Stamps.Unit);
        Assert.Contains("two roles", Table.Refusal(text, new() { UnitColumn = "line", FeatureColumns = ["line"] }));
    }
}
