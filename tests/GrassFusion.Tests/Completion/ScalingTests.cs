using GrassFusion.Completion;
using GrassFusion.LinearAlgebra;
using GrassFusion.Streaming.Learning;

namespace GrassFusion.Tests.Completion;

public class ScalingTests
{
    [Fact]
    public void FeaturesThatShareAUnitAndAZeroMeanAreLeftAlike()
    {
        var scaling = Estimate(random =>
            [random.NextGaussian(), 1.3 * random.NextGaussian(), 0.8 * random.NextGaussian(), random.NextGaussian()]);

        Assert.All(scaling.Centres, centre => Assert.Equal(0, centre));
        Assert.Single(scaling.Scales.Distinct());
    }

    [Fact]
    public void AGrossSpikeMovesNeitherCentreNorScale()
    {
        var scaling = Estimate(random => [random.NextDouble() < 0.01 ? 1e12 : 50 + random.NextGaussian()]);

        Assert.Equal(50, scaling.Centres[0], 0.3);
        Assert.InRange(scaling.Scales[0], 0.9, 1.5);
    }

    [Fact]
    public void AMostlyBlankFeatureKeepsTheUnitOfTheOthers()
    {
        var scaling = Estimate(random =>
            [random.Next(256), random.Next(256), random.NextDouble() switch { < 0.01 => 255, < 0.05 => 2, _ => 0 }]);

        Assert.Equal(scaling.Scales[0], scaling.Scales[2]);
    }

    [Fact]
    public void ZeroAndAValueThatManyShareAreBounds()
    {
        var scaling = Estimate(random =>
            [Math.Max(0, random.NextGaussian()), Math.Min(7, 6 + random.NextGaussian()), random.NextGaussian()]);

        Assert.Equal([0, 0, double.NegativeInfinity], scaling.Floors);
        Assert.Equal([double.PositiveInfinity, 7, double.PositiveInfinity], scaling.Ceilings);
    }

    [Fact]
    public void AFeatureThatRunsUpToAHundredIsAPercentage() => Assert.Equal(
        [100, double.PositiveInfinity],
        Estimate(random => [20 + (78 * random.NextDouble()), 20 + (50 * random.NextDouble())]).Ceilings);

    [Fact]
    public void RescalingASubspaceChangesNoAnswer()
    {
        var union = new Union(seed: 1, features: 10, [2], records: 200, observed: 0.7, noise: 0.05);
        var model = union.Fit(new() { Clusters = 1 });
        var other = new FeatureScaling(
            [.. model.Scaling.Centres.Select((c, j) => c + j)],
            [.. model.Scaling.Scales.Select((s, j) => s * (j + 2))],
            model.Scaling.Floors,
            model.Scaling.Ceilings);
        var moved = new SubspaceModel(
            1, model.Features, other,
            [new Piece(0, Rescaling.Convert(model.Pieces[0].Subspace, model.Scaling, other), other)], model.Tail,
            model.OutlierThreshold, 1);

        Assert.All(
            Union.Answer(model, union.Records.Data).Filled.Zip(Union.Answer(moved, union.Records.Data).Filled),
            pair => Assert.Equal(pair.First, pair.Second, 1e-8));
    }

    private static FeatureScaling Estimate(Func<Random, double[]> draw)
    {
        var random = new Random(1);
        ReadOnlyMemory<double>[] records =
            [.. Enumerable.Range(0, 500).Select(_ => (ReadOnlyMemory<double>)draw(random))];
        return ScalingEstimate.From(records, records[0].Length);
    }
}
