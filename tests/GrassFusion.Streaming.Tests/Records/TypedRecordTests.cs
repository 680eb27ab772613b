using System.Text.Json;
using GrassFusion.Streaming.Tests.Support;

namespace GrassFusion.Streaming.Tests.Records;

public sealed class TypedRecordTests
{
    private static readonly DateTimeOffset Noon = new(2024, 3, 1, 12, 0, 0, TimeSpan.Zero);

    public static TheoryData<object> Times =>
        [Noon, new DateTime(2024, 3, 1, 12, 0, 0), Noon.LocalDateTime, "2024-03-01T13:00+01:00", 1709294400];

    [Fact]
    public void NumbersAreFeaturesAndNamesGiveTheOtherRoles()
    {
        var record = StreamRecord.FromObject(new
        {
            ID = 7,
            Timestamp = Noon,
            Unit = "pump",
            Flow = 1.5f,
            Load = (decimal?)null,
            Note = "passed over",
            Day = DayOfWeek.Monday,
            IsOn = true,
        });

        Assert.Equal(("7", Noon, "pump"), (record.Id, record.Time, record.Unit));
        Assert.Equal(["Flow", "Load", "IsOn"], record.Names);
        Assert.Equal([1.5, double.NaN, 1], record.Values);
    }

    [Fact]
    public void AnAttributeOverridesTheRoleAndFieldsCount()
    {
        var record = StreamRecord.FromObject(new Reading(Machine: 3, Serial: 99, Time: 2.5) { Speed = 4 });

        Assert.Equal(("3", null), (record.Unit, record.Time));
        Assert.Equal([("Time", 2.5), ("Speed", 4)], record.Names.Zip(record.Values));
    }

    [Fact]
    public void AClassThatMakesNoRecordIsNamed()
    {
        static string Refusal(object item) =>
            Assert.Throws<ArgumentException>(() => StreamRecord.FromObject(item)).Message;

        Assert.Contains("Remark has no public", Refusal(new Remark("text")));
        Assert.Contains("Use FromDictionary", Refusal(new Dictionary<string, double>()));
        Assert.StartsWith("Time and Timestamp of", Refusal(new { Time = Noon, Timestamp = Noon, Flow = 1 }));
    }

    [Fact]
    public void ADictionaryFromJsonIsRead()
    {
        var record = StreamRecord.FromDictionary(JsonSerializer.Deserialize<Dictionary<string, object>>(
            """{"id": 12, "time": "2024-03-01 12:00", "a": 1e3, "b": null, "c": false, "d": "2.5", "e": " "}"""));

        Assert.Equal(("12", Noon), (record.Id, record.Time));
        Assert.Equal([1000, double.NaN, 0, 2.5, double.NaN], record.Values);
    }

    [Theory]
    [MemberData(nameof(Times))]
    public void ATimeIsReadInEachOfItsForms(object time) =>
        Assert.Equal(Noon, StreamRecord.FromDictionary(new Dictionary<string, object> { ["Time"] = time }).Time);

    [Theory]
    [InlineData("f2", "1,5", "The value of 'f2' is not a number.")]
    [InlineData("time", "soon", "The value of 'time' is not a time.")]
    [InlineData("time", "1709294400000", "The value of 'time' is not a time.")]
    public void AnUnreadableValueRejectsItsRecord(string key, string value, string reason)
    {
        var record = StreamRecord.FromDictionary(new Dictionary<string, string> { [key] = value, ["id"] = "a" });

        var result = new ModelAssigner(Small.Model).Assign(record);

        Assert.Equal(("a", RecordStatus.Rejected, reason), (result.Id, result.Status, result.Reason));
    }

    [Fact]
    public void ADictionaryWithNullsIsAnsweredAsItsValuesAre()
    {
        var (values, assigner) = (Small.Source().Next(0), new ModelAssigner(Small.Model));
        var named = Small.Features.Zip(values.Select(value => double.IsNaN(value) ? null : (double?)value));

        Assert.Equal(
            assigner.Assign(new(values)).Values,
            assigner.Assign(StreamRecord.FromDictionary(named.Reverse().ToDictionary())).Values);
    }

    private sealed record Remark(string Text);

    private sealed record Reading(
        [property: RecordRole(RecordRole.Unit)] int Machine,
        [property: RecordRole(RecordRole.Ignored)] long Serial,
        [property: RecordRole(RecordRole.Feature)] double Time)
    {
        public int Speed;
    }
}
