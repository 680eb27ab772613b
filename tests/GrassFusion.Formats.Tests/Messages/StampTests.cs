using System.Text;
using GrassFusion.Formats.Messages;
using GrassFusion.Temporal;

namespace GrassFusion.Formats.Tests.Messages;

/// <summary>The time and the unit of a message.</summary>
public class StampTests
{
    /// <summary>2024-03-01T12:30:00Z.</summary>
    private const double Moment = 1_709_296_200;

    private const string Binary = "C1 01 06 0100 0100 72 000000000000F83F 0200 7037 01 0000000000000840";

    [Theory]
    [InlineData(""" "time": "2024-03-01T12:30:00Z" """, Moment)]
    [InlineData(""" "@timestamp": "2024-03-01T13:30:00\u002B01:00" """, Moment)]
    [InlineData(""" "ts": 1709296200 """, Moment)]
    [InlineData(""" "timestamp": 1709296200000 """, Moment)]
    [InlineData(""" "time": "1901010100" """, 1_901_010_100.0)]
    [InlineData(""" "Time": "12:30:00", "Date": "01/03/2024" """, Moment)]
    [InlineData(""" "time": "soon", "ts": 1709296200 """, Moment)]
    [InlineData(""" "time": null """, null)]
    [InlineData(""" "response_time": 1709296200 """, null)]
    public void ATimeIsKnownByItsNameAndOneThatCannotBeReadCostsNothing(string fields, double? seconds) =>
        Assert.Equal(seconds, Read(fields).Time);

    [Theory]
    [InlineData(""" "device": "p7" """, "p7")]
    [InlineData(""" "machine_id": 7 """, "7")]
    [InlineData(""" "pump": "\u00707" """, "p7")]
    [InlineData(""" "pump": 7 """, null)]
    [InlineData(""" "device": "" """, null)]
    [InlineData(""" "colour": "p7" """, null)]
    public void AUnitIsKnownByItsName(string fields, string? unit) =>
        Assert.Equal(unit is null ? null : Stamp.KeyOf(unit), Read(fields).Unit);

    [Fact]
    public void SeveralLikelyFieldsNameTheUnitTogether()
    {
        var unit = Read(""" "site": "1", "device": "2" """).Unit;

        Assert.Equal(unit, Read(""" "device": "2", "site": "1" """).Unit);
        Assert.NotEqual(unit, Read(""" "site": "1", "device": "3" """).Unit);
        Assert.NotEqual(unit, Read(""" "site": "2", "device": "1" """).Unit);
    }

    [Fact]
    public void AFieldThatTheOptionsOrTheModelNameWinsOverALikelyOne()
    {
        const string Fields = """ "time": 5, "site": "north", "at": 1709296200, "Tag": "p7" """;
        var expected = (Moment, Stamp.KeyOf("p7"));

        var configured = Read(Fields, new MessageOptions { TimeField = "at", UnitField = "tag" });
        var stored = Read(Fields, columns: new("at", "tag"));
        var ignored = Read(Fields, new MessageOptions { IgnoreFields = { "time", "site" } });

        Assert.Equal(expected, (configured.Time.Value, configured.Unit.Value));
        Assert.Equal(expected, (stored.Time.Value, stored.Unit.Value));
        Assert.Equal((null, null), (ignored.Time, ignored.Unit));
    }

    [Fact]
    public void ATimeOrAUnitIsNoFeatureUnlessTheModelLearntItAsOne()
    {
        var record = """{"time": 5, "unit": 2, "pump": 3, "a": 1}"""u8.ToArray();
        var values = new double[2];

        var message = new MessageReader(new MessageFeatures(["a", "time"]), new()).Read(record, values);

        Assert.Equal(["pump", "a"], FeatureSurvey.Of([record], new()));
        Assert.Equal([1, 5], values);
        Assert.Null(message.Time);
    }

    [Fact]
    public void TheBinaryFormHoldsThemAsDocumented()
    {
        var bytes = Convert.FromHexString(Binary.Replace(" ", ""));
        var (reader, values) = (new MessageReader(new MessageFeatures(["a"]), new()), new double[1]);

        var message = reader.Read(bytes, values);

        Assert.Equal(bytes, BinaryRecord.Write("r", [3], time: 1.5, unit: "p7"));
        Assert.Equal(("r", 1.5, Stamp.KeyOf("p7"), 3), (message.IdText, message.Time, message.Unit, values[0]));
        Assert.Null(reader.Read(BinaryRecord.Write("r", [3], time: 1.5), values).Unit);
        Assert.Null(reader.Read(BinaryRecord.Write("r", [3], unit: "p7"), values).Time);
        Assert.All(Enumerable.Range(0, bytes.Length), cut => Assert.NotNull(reader.Read(bytes[..cut], values).Error));
    }

    private static ParsedMessage Read(string fields, MessageOptions? options = null, StampColumns columns = default)
    {
        var reader = new MessageReader(new MessageFeatures(["a"]) { Columns = columns }, options ?? new());
        var message = reader.Read(Encoding.UTF8.GetBytes($$"""{"a": 1, {{fields}}}"""), new double[1]);
        Assert.Null(message.Error);
        return message;
    }
}
