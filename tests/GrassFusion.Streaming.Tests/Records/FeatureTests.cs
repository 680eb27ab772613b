using GrassFusion.Settings;
using GrassFusion.Streaming.Records;
using GrassFusion.Streaming.Tests.Support;

namespace GrassFusion.Streaming.Tests.Records;

public sealed class FeatureTests
{
    [Fact]
    public void ColumnsMapToFeaturesAndBack()
    {
        var map = new FeatureMap(["a", "b", "c"], ["c", "z", "a"]);
        var features = new double[3];
        var columns = new double[3];

        map.ToFeatures([3, 9, 1], features);
        map.ToColumns([1, 2, 3], columns);

        Assert.Equal([1, double.NaN, 3], features);
        Assert.Equal([3, double.NaN, 1], columns);
        Assert.Equal("the model has no feature 'z', and the input lacks its feature 'b'", map.Mismatch);
    }

    [Fact]
    public void NamesInMessagesAreFewShortAndOnOneLine() => Assert.Equal(
        $"'a?b', '{new string('x', 60)}...', 'c', 'd', 'e' and 2 more",
        FeatureNames.Quote(["a\nb", new string('x', 500), "c", "d", "e", "f", "g"]));

    [Fact]
    public void ReorderedFeaturesGiveTheSameAnswersInTheCallersOrder()
    {
        var values = Small.Source().Next(0);
        var plain = new ModelAssigner(Small.Model, new() { Uncertainty = true }).Assign(new(values));
        var reordered = new ModelAssigner(
            Small.Model, new() { Uncertainty = true, Features = Rotated(Small.Features) });

        Assert.All([new StreamRecord(Rotated(values)), new StreamRecord(Small.Features.Zip(values).ToDictionary())],
            record =>
        {
            var result = reordered.Assign(record);
            Assert.Equal(Rotated(plain.Values), result.Values);
            Assert.Equal(Rotated(plain.Deviations), result.Deviations);
            Assert.Equal(plain["f3"], result["f3"]);
        });
    }

    [Fact]
    public void ARecordThatDoesNotMatchIsRejectedWithTheReason()
    {
        var assigner = new ModelAssigner(Small.Model);

        Assert.Equal(
            "The model has no feature 'F2'.",
            assigner.Assign(new(new Dictionary<string, double> { ["f1"] = 1, ["F2"] = 2 })).Reason);
        Assert.Equal("The record has 2 values for 16 features.", assigner.Assign(new([1, 2])).Reason);
    }

    [Fact]
    public void DiscoveryTakesEveryNameThatAnyRecordUses()
    {
        StreamRecord[] records =
            [new(new Dictionary<string, double> { ["b"] = 1 }),
                new(new Dictionary<string, double> { ["a"] = 1, ["b"] = 2 }), new([1])];

        Assert.Equal(["b", "a"], FeatureDiscovery.Discover(records));
    }

    [Fact]
    public void DiscoveryIsNotMisledByABrokenFirstRecord() =>
        Assert.Equal(["x1", "x2", "x3"], FeatureDiscovery.Discover([new([1]), new([1, 2, 3]), new([4, 5, 6])]));

    private static T[] Rotated<T>(IReadOnlyList<T> items) => [.. items.Skip(1), items[0]];
}
