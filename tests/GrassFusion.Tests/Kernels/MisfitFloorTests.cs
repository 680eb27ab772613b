using CsCheck;
using GrassFusion.Completion;
using GrassFusion.Kernels;
using GrassFusion.LinearAlgebra;

namespace GrassFusion.Tests.Kernels;

public class MisfitFloorTests
{
    private const int Features = 40;

    [Fact]
    public void TheFloorNeverPassesTheMisfitHoweverIllConditionedTheSubspace() => Gen.Int.Sample(
        seed =>
        {
            var random = new Random(seed);
            var (noise, offset, spread) =
                (Math.Pow(10, -random.Next(6)), Math.Pow(10, random.Next(4)), Math.Pow(10, -random.Next(5)));
            var subspaces = Enumerable.Range(0, MisfitFloor.Lanes).Select(
                _ => Sharp(random.Next(1, MisfitFloor.HighestRank + 1), noise, offset, spread, random)).ToArray();
            var floor = Tabulate(subspaces);
            foreach (var home in subspaces)
            {
                var share = random.NextDouble();
                var features = Rows.Where(Features, _ => random.NextDouble() < share);
                var values = PointOn(home, features, noise, random);
                var floors = floor.Of(features, values);
                foreach (var (lane, subspace) in subspaces.Index())
                {
                    Assert.InRange(floors[lane], 0, ExactMisfit(subspace, features, values));
                }
            }
        },
        seed: "0000000000aa",
        iter: 100,
        threads: 1);

    [Theory]
    [InlineData(1)]
    [InlineData(5)]
    [InlineData(6)]
    [InlineData(MisfitFloor.HighestRank)]
    public void WithFewValuesTheFloorIsNearlyTheMisfit(int rank)
    {
        var random = new Random(rank);
        Subspace[] subspaces = [Sharp(rank, 0.1, 1, 1, random), Sharp(1, 0.1, 1, 1, random)];
        var features = Rows.Spread(Rows.All(Features), rank + 7);
        var values = Array.ConvertAll(features, _ => random.NextGaussian());

        var floors = Tabulate(subspaces).Of(features, values);

        Assert.All(subspaces.Index(), lane =>
            Assert.InRange(floors[lane.Index] / new PlainProjection(lane.Item, features, values).Misfit, 0.99, 1));
    }

    [Fact]
    public void AValueBeyondSinglePrecisionGivesNoFloor()
    {
        var floor = Tabulate([Sharp(2, 1e-5, 1, 1, new Random(1))]);

        Assert.Equal(0, floor.Of([0, 1, 2, 3], [1, 2, Standardisation.LargestValue, 4])[0]);
    }

    /// <summary>
    /// The residual of a least-squares solve by QR, which keeps its digits where the reference's normal equations lose
    /// them.
    /// </summary>
    private static double ExactMisfit(Subspace subspace, int[] features, double[] values)
    {
        var system =
            MathNet.Numerics.LinearAlgebra.Matrix<double>.Build.Dense(features.Length + subspace.Rank, subspace.Rank,
                (i, a) =>
            i < features.Length ? subspace.Loadings[a, features[i]] / Math.Sqrt(subspace.Noise[features[i]])
                : i - features.Length == a ? 1
                : 0);
        var target = MathNet.Numerics.LinearAlgebra.Vector<double>.Build.Dense(system.RowCount, i =>
            i < features.Length
                ? (values[i] - subspace.Offset[features[i]]) / Math.Sqrt(subspace.Noise[features[i]])
                : 0);
        return Math.Pow((target - (system * system.QR().Solve(target))).L2Norm(), 2);
    }

    /// <summary>
    /// A subspace with no doubt about its loadings, whose directions differ from the first by
    /// <paramref name="spread"/>.
    /// </summary>
    private static Subspace Sharp(int rank, double noise, double offset, double spread, Random random)
    {
        var subspace = new Subspace(Features, rank);
        for (var j = 0; j < Features; j++)
        {
            (subspace.Noise[j], subspace.Offset[j], subspace.Loadings[0, j]) =
                (noise * noise * (1 + random.NextDouble()), offset * random.NextGaussian(), random.NextGaussian());
            for (var a = 1; a < rank; a++)
            {
                subspace.Loadings[a, j] = subspace.Loadings[0, j] + (spread * random.NextGaussian());
            }
        }

        return subspace;
    }

    private static double[] PointOn(Subspace subspace, int[] features, double noise, Random random)
    {
        var coefficients = Array.ConvertAll(Rows.All(subspace.Rank), _ => random.NextGaussian());
        return Array.ConvertAll(features, j => subspace.Predict(j, coefficients) + (noise * random.NextGaussian()));
    }

    private static MisfitFloor Tabulate(Subspace[] subspaces)
    {
        var floor = new MisfitFloor(Features, subspaces.Max(subspace => subspace.Rank));
        foreach (var (lane, subspace) in subspaces.Index())
        {
            Array.ForEach(Rows.All(Features), j => floor.Set(
                lane, j, Array.ConvertAll(Rows.All(subspace.Rank), a => subspace.Loadings[a, j]), subspace.Offset[j],
                subspace.Noise[j]));
        }

        return floor;
    }
}
