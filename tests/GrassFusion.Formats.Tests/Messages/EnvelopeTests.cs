using System.Text;
using System.Text.Json;
using GrassFusion.Assignment;
using GrassFusion.Formats.Messages;

namespace GrassFusion.Formats.Tests.Messages;

/// <summary>Records as other programs write them: wrapped, nested, or in another case.</summary>
public class EnvelopeTests
{
    private const string Debezium = """
        {"before": null, "after": {"id": 7, "flow": 1.5, "heat": 3}, "source": {"lsn": 99}, "op": "c", "ts_ms": 5}
        """;

    private const string Telegraf = """
        {"fields": {"flow": 1.5, "heat": 3, "on": true}, "name": "pump", "tags": {"host": "a", "n": "1"},
         "timestamp": 1700000000}
        """;

    [Theory]
    [InlineData("flow heat", """{"schema": {"type": "struct", "fields": []}, "payload": {"flow": 1.5, "heat": 3}}""")]
    [InlineData("flow heat", """{"payload": {"values": {"flow": 1.5, "heat": 3}}, "schema": null}""")]
    [InlineData("flow heat", Debezium)]
    [InlineData("flow heat", $$"""{"schema": {}, "payload": {{Debezium}}}""")]
    [InlineData("pump.flow pump.heat", Telegraf)]
    [InlineData("m.flow m.oil.heat", """{"m": {"flow": 1.5, "oil": {"heat": 3, "kind": "x"}}, "list": [{"a": 1}]}""")]
    [InlineData("m.flow heat", """{"values": {"m": {"flow": 1.5}, "heat": 3}, "meta": {"sequence": 4}}""")]
    [InlineData("payload after", """{"payload": 1.5, "after": 3, "fields": "wheat", "schema": "v1"}""")]
    public void TheSurveyAndTheReaderFindTheSameFeatures(string names, string json)
    {
        var features = FeatureSurvey.Of([Encoding.UTF8.GetBytes(json)], new());

        Assert.Equal(names, string.Join(' ', features));
        Assert.Equal([1.5, 3], Read(json, [.. features]).Values);
    }

    [Fact]
    public void AConnectSchemaTellsDecimalsAndTimesFromOtherValues()
    {
        const string Json = """
            {"schema": {"type": "struct", "fields": [{"field": "after", "type": "struct", "fields": [
               {"field": "flow", "name": "org.apache.kafka.connect.data.Decimal", "parameters": {"scale": "2"}},
               {"field": "changed", "name": "io.debezium.time.MicroTimestamp"},
               {"field": "date", "name": "org.apache.kafka.connect.data.Date"}]}]},
             "payload": {"op": "u", "before": {"flow": 9},
                         "after": {"flow": "/2o=", "changed": 1700000000000000, "date": 19675}}}
            """;
        var (message, values) = Read(Json, "flow");

        Assert.Equal(["flow"], FeatureSurvey.Of([Encoding.UTF8.GetBytes(Json)], new()));
        Assert.Equal((-1.5, 19675 * 86_400.0), (values[0], message.Time));
    }

    [Fact]
    public void ATelegrafSeriesIsAUnitAndAModelMayKnowItsFieldsAlone()
    {
        var (message, values) = Read(Telegraf, "heat", "flow");
        var named = new MessageReader(new MessageFeatures(["flow"]), new MessageOptions { UnitField = "host" });

        Assert.Equal([3, 1.5], values);
        Assert.Equal(1_700_000_000, message.Time);
        Assert.Equal(message.Unit, Read(Telegraf.Replace("17", "18"), "flow").Message.Unit);
        Assert.NotEqual(message.Unit, Read(Telegraf.Replace("\"1\"", "\"2\""), "flow").Message.Unit);
        Assert.Equal(Stamp.KeyOf("a"), named.Read(Encoding.UTF8.GetBytes(Telegraf), new double[1]).Unit);
    }

    [Fact]
    public void ANestedObjectIsStillCarriedAndMayHoldTheTimeAndTheUnit()
    {
        const string Json = """
            {"m": {"heat": 3, "unit": "C", "time": 12}, "meta": {"timestamp": 1700000000, "device": "p7"}}
            """;
        var (message, values) = Read(Json, "m.heat");

        var result = JsonElement.Parse(new MessageWriter(new MessageFeatures(["m.heat"])).WriteResult(new()
        {
            Message = message,
            Number = 0,
            Placement = Placement.Insufficient,
            ModelVersion = 1,
            Values = values,
        }));

        Assert.Equal((1_700_000_000, Stamp.KeyOf("p7")), (message.Time, message.Unit));
        Assert.Equal(3, result.GetProperty("values").GetProperty("m.heat").GetDouble());
        Assert.Equal("C", result.GetProperty("m").GetProperty("unit").GetString());
    }

    [Fact]
    public void AnObjectThatIsIgnoredOrSometimesNullIsNoFeature()
    {
        string[] records = ["""{"m": null, "meta": {"n": 1}}""", """{"m": {"heat": 1}}""", """{"m": null}"""];

        var features = FeatureSurvey.Of(records.Select(Encoding.UTF8.GetBytes), new() { IgnoreFields = { "META" } });

        Assert.Equal(["m.heat"], features);
    }

    [Fact]
    public void NamesMatchInAnyCaseButAnExactOneComesFirst()
    {
        string[] records = ["""{"ID": 1, "Flow": 1, "t": 1}""", """{"FLOW": 1, "t": 1, "T": 2}"""];
        var (message, values) = Read("""{"ID": "r", "FLOW": 9, "flow": 1.5, "M": {"Heat": 3}}""", "flow", "m.heat");

        Assert.Equal([1.5, 3], values);
        Assert.Equal("r", message.IdText);
        Assert.Contains(message.Carried, field => field.Name == "FLOW");
        Assert.Equal([2, 1], Read("""{"T": 1, "t": 2}""", "t", "T").Values);
        Assert.Equal(["Flow", "t", "T"], FeatureSurvey.Of(records.Select(Encoding.UTF8.GetBytes), new()));
    }

    [Theory]
    [InlineData("""{"id": 1, "note": "hello"}""", "none of the model's features; it has 'note'")]
    [InlineData("""{"data": {"flow": 1}}""", "none of the model's features; it has 'data.flow'")]
    [InlineData("""{"schema": null, "payload": {"other": null}}""", "none of the model's features; it has 'other'")]
    [InlineData("""{"schema": null, "payload": null}""", "no object under 'payload'")]
    [InlineData("""{"before": {"flow": 1}, "after": null, "op": "d"}""", "as when it deletes one")]
    [InlineData("\0\0\0\0\u0001{}", "Schema Registry")]
    [InlineData("""{"id": 1, "time": 5, "pump": "p7"}""", null)]
    [InlineData("""{"values": {}, "note": "hello"}""", null)]
    public void AMessageWithNoKnownFeatureIsRejectedUnlessItIsAllGaps(string json, string? reason)
    {
        var error = Read(json, "flow").Message.Error;

        Assert.Equal(reason is null, error is null);
        Assert.Contains(reason ?? "", error ?? "");
    }

    private static (ParsedMessage Message, double[] Values) Read(string json, params string[] features)
    {
        var values = new double[features.Length];
        var reader = new MessageReader(new MessageFeatures(features), new MessageOptions());
        return (reader.Read(Encoding.UTF8.GetBytes(json), values), values);
    }
}
