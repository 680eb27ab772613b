using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using GrassFusion.Cli.Formats.Tables;

namespace GrassFusion.Cli.Tests.Formats.Tables;

public sealed class JsonLinesTests
{
    private static readonly JsonSerializerOptions Indented = new() { WriteIndented = true };

    [Theory]
    [InlineData("{\"id\":\"p\",\"values\":[1.5,null]}\n{\"id\":\"q\",\"values\":[3,4]}", "x1 x2: 1.5 _ | 3 4")]
    [InlineData("{\"values\":{\"a\":1.5},\"weight\":2}\n{\"values\":{\"a\":3,\"b\":4}}", "a b: 1.5 _ | 3 4")]
    [InlineData("{\"b\":2}\n{\"a\":\"3\",\"b\":\"NA\",\"tag\":[\"x\",1]}", "a b: _ 2 | 3 _")]
    [InlineData("{\"a\":NaN,\"b\":-Infinity,\"note\":\"NaN \\\" NaN\"}\n{\"\\u0061\":1,\"b\":2}", "a b: _ _ | 1 2")]
    [InlineData("```json\n// exported\n{\"a\":1}\n```\n", "a: 1")]
    [InlineData("[1,2]\n[null,4]\n", "x1 x2: 1 2 | _ 4")]
    [InlineData("[\n{\"a\":1},\n{\"a\":2}\n]\n", "a: 1 | 2")]
    [InlineData("""[{"a":1},{"a":2}]""", "a: 1 | 2")]
    [InlineData("[\n  {\n    \"a\": 1,\n    \"s\": \"]}\\\"\"\n  }\n]", "a: 1")]
    [InlineData("[[1,2],[3,4]]", "x1 x2: 1 2 | 3 4")]
    [InlineData("{\n \"a\": 1\n}\n{\n \"a\": NaN\n}\n", "a: 1 | _")]
    [InlineData(
        """{"n":[1],"r":{"data":[{"a":1.5},{"a":2.5},{"a":3.5},{"a":4.5}]},"z":[{}]}""", "a: 1.5 | 2.5 | 3.5 | 4.5")]
    [InlineData("""[{"p":{"q":{"a":1},"b":2}},{"p":null},{"p":{"b":4}}]""", "p.q.a p.b: 1 2 | _ _ | _ 4")]
    [InlineData("""[{"v":[1,NaN],"a":1},{"v":null},{"v":[3,4]}]""", "v_1 v_2 a: 1 _ 1 | _ _ _ | 3 4 _")]
    [InlineData("[\n[{\"a\":1},{\"a\":2}],\n[{\"a\":3}]\n]", "a: 1 | 2 | 3")]
    [InlineData("""{"a":[1.5,null,NaN],"s":["x","y","z"],"b":[4.5,5,"6"]}""", "a b: 1.5 4.5 | _ 5 | _ 6")]
    [InlineData("""{"lat":52.5,"hourly":{"a":[1.5,2],"b":[3.5,null]}}""", "a b: 1.5 3.5 | 2 _")]
    [InlineData("""{"a":{"0":1.5,"1":2},"b":{"0":3.5,"1":null}}""", "a b: 1.5 3.5 | 2 _")]
    [InlineData("""{"p":{"x":1.5,"y":2},"q":{"x":3.5,"y":4}}""", "p.x p.y q.x q.y: 1.5 2 3.5 4")]
    [InlineData("""{"values":[1.5,2],"tags":[3,4]}""", "x1 x2: 1.5 2")]
    public void JsonRecordsAreReadInEveryShape(string text, string expected)
    {
        Table table = Table.Read(text);

        Assert.Equal(expected, table.Shown);
        Assert.Empty(table.Rejections);
    }

    [Fact]
    public void BadJsonLinesAreRejectedAndAddNoColumns()
    {
        Table table = Table.Read($"[1,2]\n{{\"z\":1,\n[1,2,3]\n7\n{{\"deep\":{new string('[', 100)}\n[3,4]\n");

        Assert.Equal(["x1", "x2"], table.Layout.Features);
        Assert.Equal([double.NaN, double.NaN], table.Records[2]);
        Assert.Equal([3, 4], table.Records[5]);
        Assert.Collection(
            table.Rejections,
            reason => Assert.StartsWith("2: it is not valid JSON", reason),
            reason => Assert.Equal("3: it has 3 values where the others have 2", reason),
            reason => Assert.Equal("4: it is not a JSON object or array", reason),
            reason => Assert.Contains("64 levels", reason));
    }

    [Fact]
    public void BesideValuesANestedMemberIsCarriedAsItStands() =>
        Assert.Equal(["""{"b":1}"""], Table.Read("""{"meta":{"b":1},"values":{"a":2}}""").Carried("meta"));

    [Fact]
    public void DamageInAnArrayIsRejectedWithItsLine()
    {
        Table table = Table.Read("[{\"a\":1},\n{\"a\":\n oops},\n7,\n{\"a\":2},\n{\"a\":3");

        Assert.Equal("a: 1 | _ | _ | 2 | _", table.Shown);
        Assert.Equal(["2", "4", "6"], table.Rejections.Select(reason => reason.Split(':')[0]));
    }

    [Fact]
    public void ColumnsOfUnequalLengthsDrawANote() => Assert.Contains(
        "array of records",
        Table.Read(JsonSerializer.Serialize(new { a = new double[40], b = new double[39] })).Notes);

    [Fact]
    public void ALoneRecordOfArraysStaysOneForItsModel() => Assert.Equal(
        "a_1 a_2 b_1 b_2: 1 2 3 4",
        Table.Read("""{"a":[1,2],"b":[3,4]}""", new() { ModelFeatures = ["a_1", "a_2", "b_1", "b_2"] }).Shown);

    [Fact]
    public void ATableByColumnsMayBeLargerThanTheSample()
    {
        double[] a = [.. Enumerable.Range(0, 40_000).Select(i => (i % 97) / 7.0)], b = [.. a.Select(value => -value)];

        Table table = Table.Read(JsonSerializer.Serialize(new { a, b }, Indented));

        Assert.Equal(a.Zip(b, (first, second) => new[] { first, second }), table.Records);
        Assert.Equal("the JSON holds a table by columns", table.Notes);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void AnArrayLargerThanTheSampleSurvivesEveryCutOfAPipe(bool isIndented)
    {
        var random = new Random(3);
        string Text() => string.Concat(random.GetItems(["{", "}", "[", "]", "\"", "\\", ",", "é"], 150));
        var records = Enumerable.Range(0, 6000).Select(_ => new { note = Text(), at = new { a = random.Next() / 8.0 } })
            .ToArray();
        byte[] text = JsonSerializer.SerializeToUtf8Bytes(
            new { count = 6000, records },
            new JsonSerializerOptions
            {
                WriteIndented = isIndented,
                Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
            });

        Assert.All([Table.Read(text), Table.Read(new Pipe(text, mostAtOnce: 4093))], table =>
        {
            Assert.Equal(records.Select(record => record.at.a), table.Records.Select(record => record.Single()));
            Assert.Equal(records.Select(record => record.note), table.Carried("note"));
        });
    }

    [Fact]
    public void AKeyFirstSeenLateIsAFeatureInAFileAndNamedInAPipe()
    {
        byte[] text = Encoding.UTF8.GetBytes(
            string.Concat(Enumerable.Repeat("{\"a\":1.5000000000000}\n", 60_000)) + "{\"a\":2,\"late\":7}\n");

        Assert.Equal([2, 7], Table.Read(text).Records[^1]);
        Assert.Contains("'late' is first seen on line 60,001", Table.Read(new Pipe(text, int.MaxValue)).Notes);
    }

    [Theory]
    [InlineData("{\"a\":1.5000000000000}\n", "{\"a\":2,\"late\":7}\n")]
    [InlineData("{\"values\":{\"a\":1.50}}\n", "{\"values\":{\"late\":7,\"a\":2}}\n")]
    public void AKeyFirstSeenLateInAPipeIsReadIfTheModelOrAFlagNamesIt(string usual, string last)
    {
        Pipe Feed() =>
            new(Encoding.UTF8.GetBytes(string.Concat(Enumerable.Repeat(usual, 60_000)) + last), int.MaxValue);

        Assert.Equal([7, 2], Table.Read(Feed(), new() { ModelFeatures = ["late", "A"] }).Records[^1]);
        Assert.Equal([2, 7], Table.Read(Feed(), new() { FeatureColumns = ["late"] }).Records[^1]);
        Assert.Contains(
            "no column is a feature",
            Assert.Throws<TableException>(() => Table.Read(Feed(), new() { ModelFeatures = ["p", "q"] })).Message);
    }
}
