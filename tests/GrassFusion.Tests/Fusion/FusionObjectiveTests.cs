using GrassFusion.Fusion;
using GrassFusion.Geometry;
using GrassFusion.LinearAlgebra;
using GrassFusion.Tests.Geometry;
using static GrassFusion.Tests.LinearAlgebra.TestMatrices;

namespace GrassFusion.Tests.Fusion;

public class FusionObjectiveTests
{
    private const int Features = 14;
    private static readonly Workers OneThread = new(1, CancellationToken.None);
    private readonly Random _random = new(1);

    [Theory]
    [InlineData(27, 1)]
    [InlineData(13, 5)]
    [InlineData(5, 9)]
    public void TheBatchedKernelAgreesWithPlainGeometry(int records, int rank)
    {
        Matrix[] proxies = Proxies(records, rank);
        proxies[1] = proxies[0];
        var coupling = new UniformCoupling(records, rank, Features, OneThread);

        AssertCoupling(coupling, proxies, (_, _) => 1.0 / records);
        AssertClose(
            proxies.SelectMany(first => proxies.Select(second => GeodesicTerm.Value(first, second))),
            coupling.SquaredDistances.Data,
            1e-8);
    }

    [Fact]
    public void NeighboursPullInProportionToTheirSimilarity()
    {
        // With so few records, every one is a neighbour of every other.
        var similarity = new Matrix(
            9, 9, [.. Enumerable.Range(0, 81).Select(cell =>
                cell / 9 == cell % 9 ? 0.0 : ((cell / 9) + (cell % 9)) % 4)]);

        AssertCoupling(new NeighbourCoupling(similarity, 3, Features, OneThread), Proxies(9, 3), (i, j) =>
            similarity[i, j] / (1.1 * Vectors.Sum(similarity.Row(i))));
    }

    [Theory]
    [InlineData(1e-5)]
    [InlineData(0.1)]
    public void TheGradientMatchesFiniteDifferences(double lambda)
    {
        Matrix[] proxies = Proxies(15, 2),
            ways = [.. proxies.Select(proxy => Grassmann.Reject(proxy, Basis(2, Features, _random)))];
        var objective = new FusionObjective(
            MaskedRecords.Of(Union(15, Features, 2, 2, 0.7, _random)),
            new UniformCoupling(15, 2, Features, OneThread),
            lambda,
            OneThread);
        objective.Value(proxies, withLogs: true);
        double slope = objective.Gradient(proxies).Zip(ways, (gradient, way) => Vectors.Dot(gradient.Data, way.Data))
            .Sum();

        TaylorCheck.AssertSlope(
            step => objective.Value(
                [.. proxies.Zip(ways, (proxy, way) => Grassmann.Exp(proxy, way, step))], withLogs: false), slope);
    }

    private static void AssertCoupling(Coupling coupling, Matrix[] proxies, Func<int, int, double> weight)
    {
        double expected = proxies.SelectMany(
            (first, i) => proxies.Select((second, j) => weight(i, j) * GeodesicTerm.Value(first, second))).Sum();

        Assert.Equal(expected, coupling.Measure(proxies, withLogs: true), 1e-8);
        for (int i = 0; i < proxies.Length; i++)
        {
            var mean = proxies.Select((other, j) => weight(i, j) * Grassmann.Log(proxies[i], other).ToMathNet())
                .Aggregate((sum, log) => sum + log);
            AssertClose(mean, coupling.MeanLog(i, proxies[i]), 1e-6);
        }
    }

    private Matrix[] Proxies(int count, int rank) =>
        [.. Enumerable.Range(0, count).Select(_ => Basis(rank, Features, _random))];
}
