using System.Text.Json;
using GrassFusion.Kafka.Tests.Harness;

namespace GrassFusion.Kafka.Tests.Units;

/// <summary>Units move between workers.</summary>
public class RebalanceTests
{
    private const int Units = 60, Partitions = 2;

    [Fact]
    public async Task AUnitThatMovesOrComesBackStartsAfreshAndOneThatStaysKeepsItsPast()
    {
        using var kafka = new Deployment(Partitions);
        var fleet = new Fleet(Units);
        var first = kafka.Serve("all", "--uncertainty", "GrassFusion__WarmUpRecords=2400");
        kafka.SendByKey(fleet.Take(40), Partitions);
        await kafka.AllAnsweredAsync();

        // Each partition's mean deviation of the loner, in the next record of every unit.
        async Task<double[]> DoubtsAsync()
        {
            var readings = fleet.Take(1, hidesLoner: true);
            kafka.SendByKey(readings, Partitions);
            var answers = await kafka.AnswersAsync(readings);
            Assert.InRange(answers.Count(pair => IsWithinBars(pair.Reading, pair.Answer)), 0.8 * Units, Units);
            return [.. answers.GroupBy(pair => pair.Answer.Partition).OrderBy(partition => partition.Key)
                .Select(partition => partition.Average(pair => Deviation(pair.Answer)))];
        }

        var settled = await DoubtsAsync();
        var second = kafka.Serve("worker", "--uncertainty");
        await second.ReachesAsync("kafka_partitions", partitions => partitions == 1);
        var moved = await DoubtsAsync();
        var gone = Array.IndexOf(moved, moved.Max());
        Assert.All(settled, doubt => Assert.InRange(doubt, 0, Readings.ErrorWithPast));
        Assert.InRange(moved[gone], Readings.ErrorWithoutPast, 2);
        Assert.InRange(moved[1 - gone], 0, Readings.ErrorWithPast);

        var later = fleet.Take(10);
        kafka.SendByKey(later, Partitions);
        Assert.InRange((await kafka.AnswersAsync(later.Skip(5 * Units))).Error(), 0, Readings.ErrorWithPast);

        await second.StopAsync();
        var returned = await DoubtsAsync();
        Assert.InRange(returned[gone], Readings.ErrorWithoutPast, 2);
        Assert.InRange(returned[1 - gone], 0, Readings.ErrorWithPast);
    }

    private static double Deviation(Answer answer) =>
        JsonElement.Parse(answer.Message.Value).GetProperty("sd")[Fleet.Loner].GetDouble();

    private static bool IsWithinBars(Reading reading, Answer answer) =>
        Math.Abs(answer.Result.Values[Fleet.Loner] - reading.Truth[Fleet.Loner]) < 1.96 * Deviation(answer);
}
