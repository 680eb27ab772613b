using GrassFusion.Assignment;
using GrassFusion.Stages;
using GrassFusion.Streaming.Events;

namespace GrassFusion.Streaming.Tests.Alarms;

public sealed class EventFinderTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(1000)]
    public void EachUnitHasItsOwnEpisodesWhichOnlyALongLullEnds(int batchSize)
    {
        // Units take turns. The first has a lull of nine records and then one of ten.
        int[] outliers = [0, 20, 42, 3];
        List<StreamEvent> events = [];
        var finder = new EventFinder(events.Add);

        foreach (var rows in Enumerable.Range(0, 50).Chunk(batchSize))
        {
            var batch = new RecordBatch(features: 2, uncertainty: false, rows.Length) { FirstNumber = rows[0] + 1 };
            foreach (var (index, row) in rows.Index())
            {
                batch.Add([0, 0], new Stamp((ulong)(row % 2), double.NaN));
                batch.Placements[index] = outliers.Contains(row)
                    ? new(0, RecordStatus.Outlier, 1, 5 + row) { Suspects = default(Suspects).And(row % 2) }
                    : new(0, RecordStatus.Assigned, 1, 0);
            }

            finder.Observe(batch, ["a", "b"], index => new(null, $"unit {rows[index] % 2}", null));
        }

        finder.Flush();

        Assert.Equal(3, events.Count(found => found.IsOpen));
        Assert.Equal(
            [("unit 1", "4", "4", 1, 8.0, "b"), ("unit 0", "1", "21", 2, 25.0, "a"),
                ("unit 0", "43", "43", 1L, 47.0, "a")],
            events.Where(found => !found.IsOpen).Select(found =>
                (found.Unit, found.FirstId, found.LastId, found.Records, found.PeakScore.Value, found.Suspects[0])));
    }
}
