using GrassFusion.Batch;
using GrassFusion.Testing;
using MathNet.Numerics.LinearAlgebra;

namespace GrassFusion.Tests.Batch;

public class GrassmannFusionTests
{
    private static readonly Union Data = new(seed: 2, features: 30, [2, 2], records: 40, observed: 0.7, noise: 0);
    private static readonly Matrix<double> Records = MatrixCopies.ToMathNet(Data.Records);

    [Theory]
    [InlineData(FusionWeighting.Uniform)]
    [InlineData(FusionWeighting.Neighbours)]
    public void ThePartitionFindsTheSubspacesInThePapersSetting(FusionWeighting weighting)
    {
        var paper = new Union(seed: 2, features: 100, [5, 5], records: 100, observed: 0.5, noise: 0);
        double[,] records = MatrixCopies.ToMathNet(paper.Records).ToArray();

        int[] labels = GrassmannFusion.Fuse(records, 5, new() { Weighting = weighting }).Partition(2);

        Assert.NotEqual(labels[0], labels[1]);
        Assert.Equal(paper.Labels.Select(truth => labels[truth]), labels);
    }

    [Fact]
    public void TheDistancesAndTheObjectiveAreThePapersAtTheProxies()
    {
        var options = new FusionOptions { Solver = FusionSolver.Paper, Lambda = 1e-3, MaxSteps = 5 };
        List<int> steps = [];

        FusedProxies fused = GrassmannFusion.Fuse(Records, 2, options, new Reports<int>(steps.Add));

        Assert.Equal([0, 1, 2, 3, 4, 5], steps);
        Assert.Equal((FusionStopReason.StepLimit, 6), (fused.StopReason, fused.Objective.Count));
        Assert.Equal(Geodesic(fused.Proxies[3], fused.Proxies[8]), fused.Distances[3, 8], 1e-7);
        double chordal = fused.Proxies.Select((proxy, row) => SquaredChordal(Records.Row(row), proxy)).Sum();
        double geodesic = Math.Pow(fused.Distances.FrobeniusNorm(), 2);
        Assert.Equal(chordal + (options.Lambda / 2 * geodesic), fused.Objective[^1], 1e-7);
    }

    [Fact]
    public void TheSmallestTableCanBePartitionedInEveryWay()
    {
        FusedProxies fused = GrassmannFusion.Fuse(new[,] { { 1, double.NaN }, { 0, 1 } }, 1);

        Assert.All(Enum.GetValues<PartitionMethod>(), method => Assert.All(
            [1, 2], clusters => Assert.Equal(2, fused.Partition(clusters, method).Length)));
    }

    [Fact]
    public void BadInputIsNamed()
    {
        static void Refused(string message, Func<object> call) =>
            Assert.Contains(message, Assert.Throws<ArgumentException>(call).Message);
        var neighbours = new FusionOptions { Solver = FusionSolver.Paper, Weighting = FusionWeighting.Neighbours };

        Refused("below the number of features, 30, but is 30", () => GrassmannFusion.Fuse(Records, 30));
        Refused("records must be from 2 to 2000", () => GrassmannFusion.Fuse(new double[2001, 3], 1));
        Refused("Records × features × rank", () => GrassmannFusion.Fuse(new double[2000, 200], 64));
        Refused("Lambda must be above 0", () => GrassmannFusion.Fuse(Records, 2, new() { Lambda = 0 }));
        Refused("Weighting must be Uniform", () => GrassmannFusion.Fuse(Records, 2, neighbours));
        Refused("clusters must be from 1 to 40", () => GrassmannFusion.Fuse(Records, 2).Partition(41));
    }

    private static double Geodesic(Matrix<double> a, Matrix<double> b) =>
        a.TransposeThisAndMultiply(b).Svd().S.Map(cosine => Math.Acos(Math.Min(cosine, 1))).L2Norm();

    /// <summary>The rows of the span are the record's direction, and one axis for each gap.</summary>
    private static double SquaredChordal(Vector<double> record, Matrix<double> proxy)
    {
        var axes = Enumerable.Range(0, record.Count).Where(feature => double.IsNaN(record[feature]))
            .Select(gap => CreateVector.Dense(record.Count, feature => feature == gap ? 1.0 : 0));
        var span = CreateMatrix.DenseOfRowVectors(
            axes.Append(record.Map(value => double.IsNaN(value) ? 0 : value).Normalize(2)));
        return 1 - Math.Pow((span * proxy).L2Norm(), 2);
    }
}
