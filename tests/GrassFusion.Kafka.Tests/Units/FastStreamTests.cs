using System.Text;
using GrassFusion.Kafka.Feedback;
using GrassFusion.Kafka.Tests.Harness;
using GrassFusion.Streaming;

namespace GrassFusion.Kafka.Tests.Units;

/// <summary>Time is learnt from a stream of which the learner sees a small part.</summary>
public class FastStreamTests
{
    private const int Budget = 2000;

    [Fact]
    public async Task OrderIsFoundAfterTheWarmUpInAStreamFasterThanTheSampleRate()
    {
        const int Units = 40, Partitions = 8;
        using var kafka = new Deployment(Partitions);
        var node = kafka.Serve("all", "GrassFusion__Kafka__SampleRate=400", "GrassFusion__RefineInterval=00:00:00.5");
        var fleet = new Fleet(Units);
        async Task<bool> IsOrderedAsync()
        {
            var response = await node.GetAsync("/model", ("Accept", "application/octet-stream"));
            return ModelFile.FromBytes(await response.Content.ReadAsByteArrayAsync()).IsOrdered;
        }

        // With a key for each record, the warm-up shows no order.
        foreach (var reading in fleet.Take(10))
        {
            kafka.Send(Encoding.UTF8.GetBytes(reading.ToJson()), reading.Unit % Partitions, reading.Id);
        }

        await kafka.AllAnsweredAsync();
        Assert.False(await IsOrderedAsync());

        await Wait.UntilAsync(
            async () =>
            {
                kafka.SendByKey(fleet.Take(50), Partitions);
                await kafka.AllAnsweredAsync();
                return await IsOrderedAsync();
            },
            () => $"a model that knows time:\n{node.Log}");
        var readings = fleet.Take(50);
        kafka.SendByKey(readings, Partitions);

        Assert.InRange((await kafka.AnswersAsync(readings.Skip(10 * Units))).Error(), 0, Readings.ErrorWithPast);
    }

    [Fact]
    public void ALargeFleetIsThinnedInTwoWindowsAndItsRunsThenStayWhole()
    {
        var sampler = new RunSampler(Budget);
        Window(sampler, units: 1000, steps: 100);
        Window(sampler, units: 1000, steps: 100);
        var run = sampler.Run;

        var (first, second) = (Window(sampler, units: 1000, steps: 100), Window(sampler, units: 1000, steps: 100));

        Assert.InRange(first.Count, Budget / 4, Budget);
        Assert.Equal(first, second);
        Assert.All(first.CountBy(unit => unit), unit => Assert.Equal(100, unit.Value));
        Assert.Equal(run, sampler.Run);
    }

    [Fact]
    public void AFleetThatReportsInBurstsKeepsItsRuns()
    {
        var sampler = new RunSampler(Budget);
        List<uint> runs = [];
        for (var burst = 0; burst < 20; burst++)
        {
            Window(sampler, units: 50_000, steps: 1);
            Enumerable.Range(0, 10).ToList().ForEach(_ => Window(sampler, units: 5, steps: 1));
            runs.Add(sampler.Run);
        }

        Assert.Single(runs.Distinct());
    }

    [Fact]
    public void AFewFastUnitsHaveTheirRunsCutAndACalmFleetIsFollowedWhole()
    {
        var (few, calmed) = (new RunSampler(Budget), new RunSampler(Budget));
        Window(few, units: 3, steps: 10_000);
        Window(calmed, units: 200, steps: 1000);

        var taken = Enumerable.Range(0, 130).Select(_ => Window(calmed, units: 200, steps: 1).Count).ToList();

        Assert.Equal((Budget, 2u), (Window(few, units: 3, steps: 10_000).Count, few.Run));
        Assert.Equal((true, 200), (taken[0] < 50, taken[^1]));
    }

    /// <summary>The units of the records that were taken.</summary>
    private static List<ulong> Window(RunSampler sampler, int units, int steps)
    {
        var keys = Enumerable.Range(0, units).Select(unit => Stamp.KeyOf($"pump-{unit}")).ToList();
        var taken = Enumerable.Repeat(keys, steps).SelectMany(step => step).Where(sampler.Takes).ToList();
        sampler.EndWindow();
        return taken;
    }
}
