using System.Text;
using System.Text.Json;
using GrassFusion.Cli.Formats.Requests;
using GrassFusion.Formats.Messages;
using GrassFusion.Testing;

namespace GrassFusion.Cli.Tests.Formats;

/// <summary>How a request's text is cut into records.</summary>
public class RecordListTests
{
    [Theory]
    [InlineData("{\"a\":1}\n", "Single", "{\"a\":1}\n")]
    [InlineData("{\"a\":1}\r\n\n{\"a\":\n{\"a\":3}", "Lines", "{\"a\":1}", "{\"a\":", "{\"a\":3}")]
    [InlineData("""{"metrics": [{"a":1}, {"a":2}]}""", "Array", "{\"a\":1}", "{\"a\":2}")]
    [InlineData("""{"metrics":[1],"a":2}""", "Single", """{"metrics":[1],"a":2}""")]
    public void JsonIsCutByItsShape(string text, string shape, params string[] records)
    {
        var list = JsonRecordList.Split(Encoding.UTF8.GetBytes(text), 10);

        Assert.Equal(shape, list.Shape.ToString());
        Assert.Equal(records, list.Records.Select(Encoding.UTF8.GetString));
    }

    [Theory]
    [InlineData("id,a,b\n007,1.5,\n", """{"id":"007","a":1.5,"b":null}""")]
    [InlineData("\uFEFFa;b, c;note\r\n1,5;NA;x,y\r\n", """{"a":1.5,"b, c":"NA","note":"x,y"}""")]
    [InlineData("a\tnote\n-2e3\t\"two\nlines\"", """{"a":-2e3,"note":"two\nlines"}""")]
    [InlineData("load\n4", """{"load":4}""")]
    public void ARowOfCsvBecomesAFlatRecord(string text, string record) =>
        Assert.Equal(record, Encoding.UTF8.GetString(Assert.Single(Csv(text).Records)));

    [Fact]
    public void ABadRowKeepsItsPlaceAndABadTableIsRefused()
    {
        var list = Csv("a,b\n1,2\n3\n\n4,5,6\n7,8");

        Assert.Equal((4, 2), (list.Records.Count, list.Problems.Count));
        Assert.Equal("Line 3 cannot be read: it has 1 cells, and the header has 2.", list.Problems[1]);
        Assert.StartsWith("Line 5", list.Problems[2]);
        Assert.Contains("must name the columns", Assert.Throws<InvalidDataException>(() => Csv("1.5,2\n3,4")).Message);
        Assert.Throws<InvalidDataException>(() => CsvRecordList.Split([0xFF], 10, _ => { }));
        Assert.Throws<TooManyRecordsException>(() => Csv("a" + string.Concat(Enumerable.Repeat("\n1", 11))));
    }

    [Fact]
    public void ADamagedListIsRefusedOrCutIntoWholeValues()
    {
        var random = new Random(3);
        var pieces = 0;
        for (var trial = 0; trial < 5000; trial++)
        {
            RecordList? list = null;
            var error = Record.Exception(() => list = JsonRecordList.Split(DamagedMessages.Next(random), 10));
            Assert.True(error is null or InvalidDataException, error?.ToString());
            foreach (var record in list is { Shape: not ListShape.Lines } ? list.Records : [])
            {
                JsonDocument.Parse(Encoding.UTF8.GetString(record)).Dispose();
                pieces++;
            }
        }

        Assert.True(pieces > 200);
    }

    private static RecordList Csv(string text) => CsvRecordList.Split(Encoding.UTF8.GetBytes(text), 10, _ => { });
}
