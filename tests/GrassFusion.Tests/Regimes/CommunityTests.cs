using GrassFusion.LinearAlgebra;
using GrassFusion.Partitioning;
using GrassFusion.Testing;

namespace GrassFusion.Tests.Regimes;

public class CommunityTests
{
    [Fact]
    public void WhiteningDoesNotRaiseFaintNoiseAboveTheClasses() =>
        Assert.InRange(Scores.Mean(FaintFeatures, 1, 2, 3, 4), 0, 0.03);

    [Fact]
    public void TheLumpsOfAClassAreJoined() => Assert.InRange(Scores.Mean(Lumpy, 1, 2, 3, 4), 0, 0.2);

    [Fact]
    public void AFewStraysDoNotKeepAGroupToThemselves() => Assert.InRange(Scores.Mean(Strays, 1, 3, 5), 0, 0.2);

    private static double Error(Union union, int? count)
    {
        var communities = new Communities(union.Records, 24, new Random(0), new Workers(1, default));
        return Scores.LabelError(
            union.Labels, (count is { } given ? communities.JoinTo(given) : communities.JoinTouching()).Labels());
    }

    /// <summary>Clouds that lie in the first few features. The others are faint noise.</summary>
    private static Union Clouds(int seed, int classes, int wide, int faint, Func<int, int> labelOf, int lumps = 1)
    {
        var random = new Random(seed);
        double[] centres = [.. Enumerable.Range(0, classes * lumps * 2 * wide).Select(_ => random.NextGaussian())];
        return new(random, 900, observed: 1, labelOf, label =>
        {
            var lump = (classes + (label * lumps) + random.Next(lumps)) % (2 * classes * lumps);
            return [.. Enumerable.Range(0, wide + faint).Select(j => j >= wide ? 0.05 * random.NextGaussian()
                : (2 * centres[(label * wide) + j]) + ((lumps > 1 ? 0.7 : 0) * centres[(lump * wide) + j])
                    + random.NextGaussian())];
        });
    }

    private static double FaintFeatures(int seed) => Error(Clouds(seed, 4, wide: 7, faint: 40, i => i % 4), 4);

    private static double Lumpy(int seed) => Error(Clouds(seed, 4, wide: 12, faint: 0, i => i % 4, lumps: 3), null);

    private static double Strays(int seed) =>
        Error(Clouds(seed, 5, wide: 4, faint: 0, i => i < 20 ? 4 : i % 4), 4);
}
