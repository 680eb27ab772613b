using GrassFusion.ML;
using GrassFusion.Streaming.Tests.Support;
using Microsoft.Data.Analysis;

namespace GrassFusion.Streaming.Tests.ML;

public sealed class DataFrameTests
{
    private static readonly DateTime Start = new(2024, 3, 1, 0, 0, 0, DateTimeKind.Utc);

    [Fact]
    public void AFrameIsAnsweredAsItsRecordsAre()
    {
        double[][] records = [.. Small.Source().Take(5, Small.Subspaces), Small.Source().Empty()];
        var frame = new DataFrame(
        [
            new Int32DataFrameColumn("ID", Enumerable.Range(1, 6)),
            new DateTimeDataFrameColumn("when", Enumerable.Range(0, 6).Select(hour => Start.AddHours(hour))),
            new Int32DataFrameColumn("pump", Enumerable.Repeat(7, 6)),
            new StringDataFrameColumn("note", Enumerable.Repeat("passed over", 6)),
            .. Small.Features.Select((name, place) => new DoubleDataFrameColumn(
                name, records.Select(record => double.IsNaN(record[place]) ? null : (double?)record[place]))),
        ]);
        var assigner = new ModelAssigner(Small.Model);

        var answers = assigner.AssignAll(frame.ToRecords(timeColumn: "when", unitColumn: "pump")).ToDataFrame();

        var expected = assigner.Assign(new(records[2]));
        Assert.Equal(
            ["Id", "Time", "Unit", "Status", "Cluster", "Confidence", "OutlierScore", .. Small.Features],
            answers.Columns.Select(column => column.Name));
        Assert.Equal(["3", Start.AddHours(2), "7", "Assigned", expected.Cluster], answers.Rows[2].Take(5));
        Assert.Equal(expected.Values, answers.Rows[2].Skip(7).Cast<double>(), (a, b) => Math.Abs(a - b) < 1e-9);
        Assert.Equal(["Insufficient", null, null, null], answers.Rows[5].Skip(3).Take(4));
    }

    [Fact]
    public void AFeatureKeepsItsNameAndWhatIsUnknownIsNull()
    {
        var frame = new DataFrame(
            new BooleanDataFrameColumn("Status", [true, false]),
            new DoubleDataFrameColumn("never", 2),
            new DoubleDataFrameColumn("left out", [1.0, 2.0]));
        using var stream = new StreamClusterer();

        var answers = stream.AssignAll(frame.ToRecords(["Status", "never"])).ToDataFrame();

        Assert.Equal(
            ["_Status", "Cluster", "Confidence", "OutlierScore", "Status", "never"],
            answers.Columns.Select(column => column.Name));
        Assert.Equal([1.0, null], answers.Rows[0].Skip(4));
    }

    [Fact]
    public void UnsuitableColumnsAreNamed()
    {
        var frame = new DataFrame(new DoubleDataFrameColumn("time", 1), new StringDataFrameColumn("note", 1));
        static string Refusal(Func<object> call) => Assert.Throws<ArgumentException>(call).Message;

        Assert.Contains("no column of numbers", Refusal(() => frame.ToRecords()));
        Assert.Contains("no column 'pump'", Refusal(() => frame.ToRecords(unitColumn: "pump")));
        Assert.Contains("cannot be called 'time'", Refusal(() => frame.ToRecords(["time"])));
    }
}
