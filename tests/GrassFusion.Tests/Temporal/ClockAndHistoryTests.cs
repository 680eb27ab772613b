using GrassFusion.Assignment;
using GrassFusion.Temporal;
using GrassFusion.TimeLearning;

namespace GrassFusion.Tests.Temporal;

public sealed class ClockAndHistoryTests
{
    [Theory]
    [InlineData(new[] { 0, 10, 15, 75.0 }, new[] { 1, 1, 0.5, 6 })]
    [InlineData(new[] { 0, 10, 10, 20.0 }, new[] { 1, 1, 1, 1.0 })]
    [InlineData(new[] { 0, double.NaN, 20 }, new[] { 1, 1, 1.0 })]
    [InlineData(new[] { 100, 30, 110.0 }, new[] { 1, 1, 1.0 })]
    [InlineData(new[] { 100, 40, 50, 70.0 }, new[] { 1, 1, 1, 2.0 })]
    public void AClockCountsStepsThroughHolesRepeatsLateRecordsAndChanges(double[] times, double[] steps)
    {
        var clock = UnitClock.Unset;

        Assert.Equal(steps, times.Select(time => clock.Advance(time, step: 10)));
    }

    [Fact]
    public void AHistoryKeepsRunsOfAFleetThatIsLargerThanItself()
    {
        var (history, random) = (new History(features: 1, capacity: 4096), new Random(1));
        ulong[] units = [.. Enumerable.Range(0, 10_000).Select(_ => (ulong)random.NextInt64() << 1)];

        for (var row = 0; row < 60 * units.Length; row++)
        {
            history.Offer(new Stamp(units[row % units.Length], row / units.Length), [row / units.Length]);
        }

        var recording = new Recording(history.Newest());
        Assert.InRange(recording.Count, 1, 4096);
        Assert.InRange(recording.Series.Average(rows => rows.Length), 16, 60);
        Assert.Equal(1, recording.UsualStep());
    }

    [Fact]
    public void ShuffledRecordsDoNotPassForOrdered()
    {
        var random = new Random(1);
        Assert.All(Enumerable.Range(0, 200), trial =>
        {
            var table = new AnswerTable(features: 10, uncertainty: false);
            for (var row = 0; row < 20 + (3 * trial); row++)
            {
                table.Add([.. Enumerable.Range(0, 10)
                    .Select(j => random.Next(4) == 0 ? double.NaN : random.Next(2 + (j * j)) / (1 + j))]);
            }

            Assert.NotEqual(true, SerialCorrelationTest.Finds(new(table)));
        });
    }
}
