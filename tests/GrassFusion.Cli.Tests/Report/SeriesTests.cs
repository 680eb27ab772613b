using GrassFusion.Assignment;
using GrassFusion.Cli.Report;
using GrassFusion.Cli.Report.Collecting;
using GrassFusion.Cli.Report.Findings;
using GrassFusion.Stages;

namespace GrassFusion.Cli.Tests.Report;

public class SeriesTests
{
    private const double Offset = 1e12;

    [Fact]
    public void AMillionRecordsKeepTheirSpikeAndTheirLargestEpisodeInAPageUnderFiveMegabytes()
    {
        const int Spike = 123_457, Fault = 700_001;
        Snapshot snapshot = Collect(1_000_000, features: 16, units: 1, (number, record) =>
        {
            record[0] = number == Spike ? -Offset : record[0];
            return number is >= Fault and < Fault + 1000 ? 3 : number % 50 == 0 ? number / 50 % 16 : null;
        });

        Assert.InRange(ReportPage.Render(snapshot.Describe("long", null)).Length, 2_000_000, 5_000_000);
        SeriesView series = Assert.Single(snapshot.Units.Drawn);
        Assert.Equal(series.Numbers.Select((_, place) => 1 + (place * series.Stride)), series.Numbers);
        Assert.Equal(20_980, series.Outliers.Sum());

        List<CurvePoint> points = PageData.Points(series.Curves[0]);
        Assert.Equal(-Offset, points[(int)((Spike - 1) / series.Stride)].Low, tolerance: 1e6);
        Assert.Equal(new CurvePoint(Offset, Offset + 9, Offset + 4, Offset + 3, Offset + 5, Offset + 2), points[7]);

        // The outlier just before the fault opens its episode.
        EventView largest = snapshot.Events.Largest[0];
        Assert.Equal((Fault - 1, 1001, "f4"), (largest.First, largest.Records, largest.Suspects[0]));
        Assert.Equal(Enumerable.Range(Fault - 41, 200).Select(number => (long)number), largest.Excerpt.Numbers);
        Assert.Equal(30, snapshot.Events.Largest.Count(one => one.Excerpt is not null));
    }

    [Fact]
    public void AUnitAndAFeatureThatAreNotDrawnStillGetTheirExcerpt()
    {
        Snapshot snapshot = Collect(5000, features: 70, units: 20, (number, _) => number == 4015 ? 69 : null);

        Assert.Equal((20, 12), (snapshot.Units.Count, snapshot.Units.Drawn.Count));
        Assert.All(snapshot.Units.Drawn, series => Assert.Equal(64, series.Curves.Count));
        Assert.InRange(snapshot.Units.Drawn.Sum(series => 64 * series.Numbers.Count), 1, UnitSeries.MostPoints);
        EventView found = Assert.Single(snapshot.Events.Largest);
        Assert.Equal((null, "unit 15", "f70"), (found.Series, found.Unit, found.Excerpt.Curves[0].Name));
        Assert.Equal(Enumerable.Range(-40, 51).Select(step => 4015L + (20 * step)), found.Excerpt.Numbers);
    }

    /// <summary>Readings of 0 to 9 over a large offset, with every third a gap. A callback names the suspect.</summary>
    private static Snapshot Collect(int records, int features, int units, Func<int, double[], int?> suspectOf)
    {
        SubspaceModel model = Models.OfLines(1, features, (0, 0));
        var (collector, batch) = (new ReportCollector(model.Features), new RecordBatch(features, uncertainty: true));
        collector.Follow(model);
        batch.Add();
        batch.ReserveExplained();
        Array.Fill(batch.Table.Filled, Offset + 4);
        Array.Fill(batch.Table.Deviations, 0.5);
        Array.Fill(batch.Table.Explained, Offset + 2);
        Func<int, string?> unitOf = _ => $"unit {batch.Stamps[0].Unit}";
        for (int number = 1; number <= records; number++)
        {
            Array.Fill(batch.Table.Values, number % 3 == 0 ? double.NaN : Offset + (number % 10));
            batch.Stamps[0] = new Stamp((ulong)(number % units), 1e9 + number);
            batch.Placements[0] = suspectOf(number, batch.Table.Values) is { } suspect
                ? new Placement(0, RecordStatus.Outlier, 1, 9) { Suspects = default(Suspects).And(suspect) }
                : new Placement(0, RecordStatus.Assigned, 1, double.NaN);
            collector.Add(batch, 0, static _ => "id", static _ => null, unitOf);
        }

        return collector.Snapshot() with { Strangest = [] };
    }
}
