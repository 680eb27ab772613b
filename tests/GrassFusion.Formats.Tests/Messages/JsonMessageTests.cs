using System.Text;
using GrassFusion.Assignment;
using GrassFusion.Formats.Messages;
using GrassFusion.Shared.Text;

namespace GrassFusion.Formats.Tests.Messages;

public class JsonMessageTests
{
    private static readonly MessageFeatures Features = new(["a", "b", "status"]);

    [Theory]
    [InlineData("""{"id": "r", "values": [1.5, null, 3]}""")]
    [InlineData("""{"values": {"status": 3, "a": 1.5}, "id": "r"}""")]
    [InlineData("""{"id": "r", "a": 1.5, "b": null, "status": 3e0}""")]
    [InlineData("""{"id": "r", "values": [1.5, NaN, 3]}""")]
    [InlineData("""{"id": "r", "values": [1.5, -Infinity, 3]}""")]
    [InlineData("""{"id": "r", "values": ["1.5", " n/a ", "3"]}""")]
    [InlineData("""{"id": "r", "values": [1.5, -2.0e2, 3]}""")]
    [InlineData("""{"id": "r", "\u0061": 1.5, "b": "broken", "status": 3}""")]
    [InlineData("""{"b": 7, "a": "text", "id": "r", "values": [1.5, null, 3]}""")]
    [InlineData("\uFEFF {\"id\": \"r\", \"values\": [1.5, null, 3]}\r\n")]
    public void EverySpellingGivesTheSameRecord(string json)
    {
        var (message, values) = Read(json, new MessageOptions { Missing = { "-200", "BROKEN" } });

        Assert.Null(message.Error);
        Assert.Equal([1.5, double.NaN, 3], values);
        Assert.Equal("\"r\"", Encoding.UTF8.GetString(message.Id.Span));
    }

    [Theory]
    [InlineData("", "empty")]
    [InlineData("hello", "not valid JSON at line 1, byte 1")]
    [InlineData("""{"values": [1, 2, 3]} {}""", "not valid JSON at line 1, byte 23")]
    [InlineData("[1, 2, 3]", "must be a JSON object")]
    [InlineData("""{"values": [1, 2]}""", "2 values; the model has 3")]
    [InlineData("""{"values": [1, 2, 3, [4]]}""", "4 values; the model has 3")]
    [InlineData("""{"values": [1, "two", 3]}""", "'b' is not a number: 'two'")]
    [InlineData("""{"a": true}""", "'a' is not a number")]
    [InlineData("""{"a": 1, "a": 2}""", "'a' twice")]
    [InlineData("""{"values": [1, 2, 3], "values": [1, 2, 3]}""", "'values' twice")]
    [InlineData("""{"x\ny": 1}""", "none of the model's features; it has 'x y'")]
    [InlineData("""{"values": "1,2,3"}""", "none of the model's features")]
    [InlineData("""{"\ud800": 1}""", "not a whole character")]
    public void AnUnreadableRecordHasAReasonAndNoValues(string json, string reason)
    {
        var (message, values) = Read(json);

        Assert.Contains(reason, message.Error);
        Assert.All(values, value => Assert.True(double.IsNaN(value)));
    }

    [Fact]
    public void LimitsHoldExactly()
    {
        static string Nested(int levels) =>
            $$"""{"a": 1, "tag": {{new string('[', levels)}}{{new string(']', levels)}}}""";

        Assert.Null(Read(Nested(JsonPayload.MaxDepth - 1)).Message.Error);
        Assert.Contains("more than 32 levels", Read(Nested(JsonPayload.MaxDepth)).Message.Error);
        Assert.Null(Read("""{"a":1}""", new MessageOptions { MaxBytes = 7 }).Message.Error);
        Assert.Contains(
            "8 bytes; the limit is 7", Read("""{"a":12}""", new MessageOptions { MaxBytes = 7 }).Message.Error);
    }

    [Fact]
    public void AnUnknownFeatureIsNamedUnlessItIsIgnored()
    {
        var named = new List<string>();
        var reader = new MessageReader(Features, new MessageOptions { IgnoreFields = { "TIME" } }, named.Add);

        reader.Read("""{"a": 1, "late": 2, "time": 3, "site": "north"}"""u8.ToArray(), new double[3]);

        Assert.Equal(["late"], named);
    }

    [Theory]
    [InlineData(
        """{"id": 12345678901234567890, "values": [1, null, 3], "note": "NaN \" NaN"}""",
        "12345678901234567890",
        """[1,0.25,null],"note":"NaN \" NaN" """)]
    [InlineData(
        """{"a": 1, "cluster": {"x": 1}, "input_cluster": 2}""",
        "41",
        """{"a":1,"b":0.25,"status":null},"input_input_cluster":{"x": 1},"input_cluster":2""")]
    [InlineData("""{"values": {"a": 1, "late": 2}}""", "41", """{"a":1,"b":0.25,"status":null,"late":2}""")]
    public void AResultKeepsTheShapeAndCarriedFieldsOfItsRecord(string json, string id, string rest)
    {
        var writer = new MessageWriter(Features);

        var result = writer.WriteResult(new MessageResult
        {
            Message = Read(json).Message,
            Number = 41,
            Placement = new Placement(2, RecordStatus.Outlier, 0.5, 9),
            ModelVersion = 7,
            Values = [1, 0.25, double.NaN],
            Source = new MessageSource("in", 3, 41),
        });

        Assert.Equal(
            $$"""{"id":{{id}},"cluster":2,"status":"outlier","confidence":0.5,"outlier_score":9,"model_version":7,"""
                + """ "revision":0,"source":{"topic":"in","partition":3,"offset":41},"values":""".TrimStart()
                + rest.TrimEnd() + "}",
            Encoding.UTF8.GetString(result));
    }

    [Theory]
    [InlineData(
        "b a c",
        """{"id": 1, "b": 1, "site": "north", "zip": "1234", "time": 5}""",
        """{"a": null, "b": "oops", "c": 2}""",
        "junk")]
    [InlineData("id b", """{"time": 1, "values": {"id": "2.5"}}""", """{"values": {"b": 1}}""")]
    [InlineData(
        "x1 x2",
        """{"values": [1]}""",
        """{"values": [1, null]}""",
        """{"stray": 1}""",
        """{"values": [1, 2]}""")]
    [InlineData("p q", """{"values": [1, 2]}""", """{"values": [1, 2]}""", """{"p": 1, "q": 2}""")]
    [InlineData("", "{}", "[1]", """{"values": []}""")]
    public void FeaturesAreFoundFromAllTheFirstRecords(string expected, params string[] messages)
    {
        var features = FeatureSurvey.Of(
            messages.Select(Encoding.UTF8.GetBytes), new MessageOptions { IgnoreFields = { "time" } });

        Assert.Equal(expected, string.Join(' ', features));
    }

    [Theory]
    [InlineData(""" "caf\u00e9 \"7\"" """, "café \"7\"")]
    [InlineData(""" "\ud800" """, "\\ud800")]
    [InlineData("1e3", "1e3")]
    public void AnIdIsShownAsItsText(string id, string text) =>
        Assert.Equal(text, Read($$"""{"id": {{id}}, "a": 1}""").Message.IdText);

    [Fact]
    public void APublishedColumnNeverTakesAnothersName()
    {
        var record = new MessageWriter(new MessageFeatures(["a"]))
            .WriteRecord("r", [1], [new("id", "x"), new("input_id", "y")]);

        Assert.Equal(
            """{"id":"r","values":{"a":1},"input_input_id":"x","input_id":"y"}""",
            Encoding.UTF8.GetString(record));
    }

    private static (ParsedMessage Message, double[] Values) Read(string json, MessageOptions? options = null)
    {
        var values = new double[Features.Count];
        return (new MessageReader(Features, options ?? new MessageOptions()).Read(Encoding.UTF8.GetBytes(json), values),
            values);
    }
}
