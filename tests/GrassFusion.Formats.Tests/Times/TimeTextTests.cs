using System.Globalization;
using System.Text;
using GrassFusion.Shared.Times;

namespace GrassFusion.Formats.Tests.Times;

public sealed class TimeTextTests
{
    [Theory]
    [InlineData("2024-03-01", "2024-03-01T00:00:00")]
    [InlineData("2024-03", "2024-03-01T00:00:00")]
    [InlineData("2024-03-01T12:30:05Z", "2024-03-01T12:30:05")]
    [InlineData("2024-03-01t12:30:05z", "2024-03-01T12:30:05")]
    [InlineData("2024-03-01 12:30:05.250", "2024-03-01T12:30:05.25")]
    [InlineData("2024-03-01 12:30:05,250", "2024-03-01T12:30:05.25")]
    [InlineData("2024-03-01T12:30:05.250000000+02:00", "2024-03-01T10:30:05.25")]
    [InlineData("2024-03-01T12:30:05-0330", "2024-03-01T16:00:05")]
    [InlineData("2024-03-01 12:30:05 +0100 CET", "2024-03-01T11:30:05")]
    [InlineData("2024-03-01T12:30:05+01:00[Europe/Berlin]", "2024-03-01T11:30:05")]
    [InlineData("2024-03-01 12:30 UTC", "2024-03-01T12:30:00")]
    [InlineData("2024-03-01_12-30-05", "2024-03-01T12:30:05")]
    [InlineData("2024-02-29 24:00", "2024-03-01T00:00:00")]
    [InlineData("2024/3/1 7:05", "2024-03-01T07:05:00")]
    [InlineData("2024年3月1日 12時30分", "2024-03-01T12:30:00")]
    [InlineData("20240301T123005Z", "2024-03-01T12:30:05")]
    [InlineData("20240301 1230", "2024-03-01T12:30:00")]
    [InlineData("20240301:1230", "2024-03-01T12:30:00")]
    [InlineData("25.03.2024 18.00.00", "2024-03-25T18:00:00")]
    [InlineData("03/25/24 12:05:00 AM", "2024-03-25T00:05:00")]
    [InlineData("3/25/2024 12:05 p.m.", "2024-03-25T12:05:00")]
    [InlineData("01-Mar-2024 06:00", "2024-03-01T06:00:00")]
    [InlineData("01MAR2024:06:00:00", "2024-03-01T06:00:00")]
    [InlineData("March 1st, 2024 6 PM", "2024-03-01T18:00:00")]
    [InlineData("March 1, 2024 at 6:15PM", "2024-03-01T18:15:00")]
    [InlineData("Mar 2024", "2024-03-01T00:00:00")]
    [InlineData("Fri, 01 Mar 2024 12:30:05 GMT", "2024-03-01T12:30:05")]
    [InlineData("Fri Mar  1 12:30:05 2024", "2024-03-01T12:30:05")]
    [InlineData("Fri Mar 01 12:30:05 UTC 2024", "2024-03-01T12:30:05")]
    [InlineData("01/Mar/2024:12:30:05 +0000", "2024-03-01T12:30:05")]
    [InlineData("1709296205", "2024-03-01T12:30:05")]
    [InlineData("1709296205250", "2024-03-01T12:30:05.25")]
    [InlineData("1709296205250000", "2024-03-01T12:30:05.25")]
    [InlineData("1709296205250000000", "2024-03-01T12:30:05.25")]
    public void TheUsualSpellingsAreRead(string text, string expected) => Assert.Equal(
        (DateTime.Parse(expected, CultureInfo.InvariantCulture) - DateTime.UnixEpoch).TotalSeconds,
        Parse(text)?.Seconds ?? 0,
        1e-5);

    [Theory]
    [InlineData("6:05", 21_900)]
    [InlineData("18:00:00.5", 64_800.5)]
    [InlineData("6:05 PM", 65_100)]
    [InlineData("36:00:00", 129_600)]
    public void AClockAloneCountsFromMidnight(string text, double seconds) =>
        Assert.Equal(new ParsedTime(seconds, HasDate: false, HasClock: true), Parse(text));

    [Theory]
    [InlineData("")]
    [InlineData("pump 7")]
    [InlineData("2024-13-01")]
    [InlineData("2023-02-29")]
    [InlineData("2024-03-01 25:00")]
    [InlineData("12:75")]
    [InlineData("192.168.1.20")]
    [InlineData("10.1.20.5")]
    [InlineData("555-12-3456")]
    [InlineData("Marker 3-12")]
    [InlineData("Decoder 1 2024")]
    public void WhatIsNoTimeIsNotRead(string text) => Assert.Null(Parse(text));

    [Fact]
    public void RandomTimesSurviveEverySpelling()
    {
        string[] formats =
        [
            "O", "R", "u", "yyyy/M/d H:m:s", "M/d/yyyy h:mm:ss tt", "d MMMM yyyy, HH.mm.ss", "yyyyMMdd'T'HHmmss",
            "ddd MMM d HH:mm:ss yyyy", "dd-MMM-yy HH:mm:ss",
        ];
        var random = new Random(1);
        for (int run = 0; run < 20_000; run++)
        {
            int seconds = random.Next();
            string text = DateTime.UnixEpoch.AddSeconds(seconds)
                .ToString(formats[run % formats.Length], CultureInfo.InvariantCulture);
            Assert.True(Parse(text)?.Seconds == seconds, text);
        }
    }

    [Fact]
    public void AnyTextGivesAFiniteTimeOrNone()
    {
        string[] pieces =
            ["2024", "03", "1", "0", "99999999999999", "-", "/", ":", ".", " ", "+", "T", "Z", "PM", "Mar", "年", "["];
        var random = new Random(2);
        int read = 0;
        for (int run = 0; run < 200_000; run++)
        {
            string text = string.Concat(random.GetItems(pieces, random.Next(12)));
            ParsedTime? time = Parse(text);
            Assert.True(double.IsFinite(time?.Seconds ?? 0), text);
            read += time is null ? 0 : 1;
        }

        Assert.InRange(read, 1000, 100_000);
    }

    private static ParsedTime? Parse(string text) => TimeText.Parse(Encoding.UTF8.GetBytes(text), default);
}
