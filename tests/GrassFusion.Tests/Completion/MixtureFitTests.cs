using GrassFusion.Completion;
using GrassFusion.LinearAlgebra;
using MathNet.Numerics;

namespace GrassFusion.Tests.Completion;

public class MixtureFitTests
{
    [Fact]
    public void OneRecordThatFitsExactlyMakesNoHeavyTail()
    {
        var union = new Union(seed: 1, features: 20, [2], records: 500, observed: 1, noise: 0.1);
        var mixture = SubspaceSeed.FromLabels(union.Standardised(), union.Labels, 1, rank: 2, new Random(1))
            .Refine(FitPlan.Full, new Budget(1, default));
        mixture.Components[0].Misfits[0] = 0;

        NoiseUpdate.LearnTail(mixture);

        Assert.InRange(mixture.Tail.Freedom, 30, Tail.Lightest);
    }

    private static readonly Budget OneThread = new(1, default);

    [Fact]
    public void EveryStepRaisesTheEvidence()
    {
        var union = new Union(seed: 1, features: 20, [2, 4], records: 200, observed: 0.6, noise: 0.2);
        var mixture = SubspaceSeed.FromLabels(union.Standardised(), union.Labels, clusters: 2, rank: 4, new Random(1));
        mixture.Tail = new Tail(Tail.Lightest, 20);

        var trace = Enumerable.Range(0, 25)
            .Select(_ => mixture.Refine(FitPlan.Search with { Steps = 1 }, OneThread).Evidence).ToArray();

        Assert.All(trace.Zip(trace.Skip(1)), pair =>
            Assert.True(pair.Second > pair.First - 0.02, $"{pair.First} fell to {pair.Second}"));
        Assert.True(trace[^1] > trace[0] + 100);
    }

    [Fact]
    public void UnneededDirectionsAreDropped()
    {
        var union = new Union(seed: 2, features: 30, [1, 3], records: 300, observed: 0.6, noise: 0.05);

        var mixture = SubspaceSeed.FromLabels(union.Standardised(), union.Labels, clusters: 2, rank: 6, new Random(1))
            .Refine(FitPlan.Full with { Steps = 80, Tolerance = 0 }, OneThread);

        Assert.Equal([1, 3], mixture.Subspaces.Select(subspace => subspace.Rank));
    }

    [Fact]
    public void EachFeatureGetsItsOwnNoise()
    {
        var union = new Union(seed: 3, features: 12, [2], records: 1500, observed: 0.8, noise: 0.02);
        var random = new Random(1);
        for (var i = 0; i < 1500; i++)
        {
            union.Records[i, 5] += 0.5 * random.NextGaussian();
        }

        var model = union.Fit(new() { Clusters = 1, MaxRank = 2 });
        double Deviation(int j) => Math.Sqrt(model.Pieces[0].Subspace.Noise[j]) * model.Scaling.Scales[j];

        Assert.Equal(0.5, Deviation(5), 0.05);
        Assert.InRange(Deviation(4), 0.015, 0.03);
    }

    [Theory]
    [InlineData(5, 4, 7)]
    [InlineData(10_000, 100, Tail.Lightest)]
    public void TheWeightOfTheTailsIsLearned(int freedom, double least, double most)
    {
        var union = new Union(seed: 4, features: 30, [2], records: 1500, observed: 0.8, noise: 0.05);
        var random = new Random(1);
        for (var i = 0; i < 1500; i++)
        {
            Vectors.Scale(
                union.Records.Row(i),
                Math.Sqrt(freedom / MathNet.Numerics.Distributions.ChiSquared.Sample(random, freedom)));
        }

        Assert.InRange(union.Fit(new() { Clusters = 1 }).Tail.Freedom, least, most);
    }

    [Theory]
    [InlineData(3, 1)]
    [InlineData(7.5, 6)]
    [InlineData(1000, 41)]
    public void TheTailsDensityIsTheMultivariateStudentT(double freedom, int observed)
    {
        var expected = SpecialFunctions.GammaLn((freedom + observed) / 2) - SpecialFunctions.GammaLn(freedom / 2)
            - (observed / 2.0 * Math.Log(Math.PI * freedom))
            - 0.35 - ((freedom + observed) / 2 * Math.Log(1 + (9 / freedom)));

        Assert.Equal(expected, new Tail(freedom, 50).LogDensity(misfit: 9, logVolume: 0.7, observed), 1e-8);
    }

    [Theory]
    [InlineData(5, 4)]
    [InlineData(5, 200)]
    [InlineData(1000, 4)]
    [InlineData(1000, 200)]
    public void OutlierScoreIsTheNormalQuantileOfTheMisfit(double freedom, int observed)
    {
        var misfit =
            observed * MathNet.Numerics.Distributions.FisherSnedecor.InvCDF(
                observed, freedom, MathNet.Numerics.Distributions.Normal.CDF(0, 1, 3));

        Assert.Equal(3, new Tail(freedom, 200).OutlierScore(misfit, observed), 0.15);
    }
}
