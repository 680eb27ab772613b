using System.Numerics.Tensors;
using GrassFusion.LinearAlgebra;
using GrassFusion.Solving;

namespace GrassFusion.Tests.Solving;

public class SketchTests
{
    [Fact]
    public void ASketchPassesOverTheEmptiestRecords()
    {
        var records = new Union(seed: 1, features: 20, [2], records: 600, observed: 0.3, noise: 0.1).Standardised();

        var sketch = new Sketch(records, mostRecords: 100, new Random(1)).Records;

        Assert.All(Enumerable.Range(0, 100), record => Assert.True(sketch.Observed(record) >= records.CellsPerRecord));
    }

    [Fact]
    public void RecordsFarFromZeroStillPointInDifferentDirections()
    {
        var union = new Union(seed: 1, features: 20, [2], records: 50, observed: 1, noise: 0.1);
        TensorPrimitives.Add(union.Records.Data, 1e4, union.Records.Data);

        var directions = new Sketch(union.Standardised(), mostRecords: 50, new Random(1)).Directions(mostFeatures: 20);

        Assert.InRange(TensorPrimitives.CosineSimilarity<double>(directions.Row(0), directions.Row(1)), 0, 0.9999);
    }

    [Fact]
    public void AGivenNumberOfNearlyExactSubspacesGetsNoPatches()
    {
        var random = new Random(1);
        var arcs = new Union(random, 600, observed: 1, i => i % 2, arc =>
        {
            var (a, b) = (2 * random.NextDouble(), 2 * random.NextDouble());
            return [.. Enumerable.Range(0, 16).Select(j =>
                (3 * arc) + Math.Sin((a * Math.Cos(j)) + (b * Math.Sin(j)) + j) + (0.01 * random.NextGaussian()))];
        });

        Assert.Null(new PatchSearch(arcs.Standardised(), new() { Clusters = 2 }, random, new(1, default)).Run());
    }

    [Theory]
    [InlineData(6, 500, StreamOrder.None, true)]
    [InlineData(3, 500, StreamOrder.None, false)]
    [InlineData(6, 500, StreamOrder.Time, false)]
    [InlineData(6, 1500, StreamOrder.Time, true)]
    public void NeighboursNeedEnoughFeaturesAndMoreRecordsOfARecording(
        int features, int count, StreamOrder order, bool suits) => Assert.Equal(
        suits,
        PatchSearch.Suits(new Union(1, features, [2], count, 0.9, noise: 0.1).Standardised(), new() { Order = order }));
}
