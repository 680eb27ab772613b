using System.Text;
using GrassFusion.Formats.Messages;
using GrassFusion.Kafka.Tests.Harness;

namespace GrassFusion.Kafka.Tests.Units;

/// <summary>The records of several machines are filled from each one's past, however they name it.</summary>
public class OrderedStreamTests
{
    private const int Units = 8;

    private readonly Fleet _fleet = new(Units);

    [Fact]
    public async Task OverKafkaTheKeyIsTheUnitUnlessTheRecordNamesOneAndThePartitionIsWithoutAKey()
    {
        using var kafka = new Deployment(partitions: Units);
        var node = kafka.Serve("all", "GrassFusion__WarmUpRecords=1000", "GrassFusion__Threads=2");
        kafka.SendByKey(_fleet.Take(125), Units);
        await kafka.AllAnsweredAsync();
        async Task<double> ErrorAsync(Func<Reading, (byte[] Value, int Partition, string? Key)> message)
        {
            var readings = _fleet.Take(150);
            foreach (var (value, partition, key) in readings.Select(message))
            {
                kafka.Send(value, partition, key);
            }

            return (await kafka.AnswersAsync(readings.Skip(10 * Units))).Error();
        }

        static byte[] Text(Reading reading, string? field = null) => Encoding.UTF8.GetBytes(reading.ToJson(field));
        static byte[] Binary(Reading one) => BinaryRecord.Write(one.Id, one.Values, one.Time, one.UnitName);
        var posted = _fleet.Take(150);
        var request = Json.Array(posted.Select(reading => reading.ToJson("device")));
        double[] withPast =
        [
            await ErrorAsync(reading => (Text(reading), 0, reading.UnitName)),
            await ErrorAsync(reading => (Text(reading, "device"), 0, reading.Id)),
            await ErrorAsync(reading => (Binary(reading), 0, reading.Id)),
            await ErrorAsync(reading => (Text(reading), reading.Unit, null)),
            posted.Error(await node.PostAsync(request).ReadAsync()),
        ];

        Assert.All(withPast, error => Assert.InRange(error, 0, Readings.ErrorWithPast));
        Assert.InRange(await ErrorAsync(reading => (Text(reading), 0, reading.Id)), Readings.ErrorWithoutPast, 2);
    }

    [Fact]
    public async Task OverHttpAFlagNamesTheUnit()
    {
        using var node = Tool.Serve(["--unit-column", "tag"], ["GrassFusion__WarmUpRecords=1000"]);
        async Task<double> ErrorAsync(List<Reading> readings, string field) => readings.Error(
            await node.PostAsync(Json.Array(readings.Select(reading => reading.ToJson(field)))).ReadAsync());

        Assert.InRange(await ErrorAsync(_fleet.Take(125), "tag"), 0, Readings.ErrorWithPast);
        Assert.InRange(await ErrorAsync(_fleet.Take(100), "tag"), 0, Readings.ErrorWithPast);
        Assert.InRange(await ErrorAsync(_fleet.Take(100), "device"), Readings.ErrorWithoutPast, 2);
    }
}
