using Confluent.Kafka;
using GrassFusion.Kafka.Delivery;

namespace GrassFusion.Kafka.Tests.Delivery;

public class SuspectsTests
{
    [Theory]
    [InlineData(1, 0)]
    [InlineData(5000)]
    [InlineData(5000, 0, 1234, 1235, 4999)]
    public void TheGuiltyAreFoundInFewRequestsAndTheRestKeepTheirOrder(int count, params int[] guilty)
    {
        var suspects = new Suspects();
        List<Parcel> parcels = [.. Enumerable.Range(0, count)
            .Select(_ => new Parcel(ParcelKind.Result, new TopicPartition("out", 0), new()))];
        List<Parcel> bad = [.. guilty.Select(index => parcels[index])], written = [], condemned = [];
        parcels.ForEach(suspects.Add);

        for (var requests = 0; suspects.AreOpen; requests++)
        {
            Assert.InRange(requests, 0, 25 * (guilty.Length + 1));
            var lot = suspects.TakeLot();
            var isRefused = lot.Any(bad.Contains);
            foreach (var parcel in lot)
            {
                Action<Parcel> fate = !isRefused ? written.Add : parcel.TravelledAlone ? condemned.Add : suspects.Add;
                fate(parcel);
            }
        }

        Assert.Equal(bad, condemned);
        Assert.Equal(parcels.Except(bad), written);
    }
}
