using GrassFusion.Fusion;
using GrassFusion.Geometry;
using GrassFusion.LinearAlgebra;
using static GrassFusion.Tests.LinearAlgebra.TestMatrices;

namespace GrassFusion.Tests.Fusion;

public class ProxyFusionTests
{
    // Fusion alone is a first guess, which the mixture refines. Chance gets about 0.6 wrong.
    private const double MostLabelError = 0.1;

    private static readonly Matrix Records = Union(60, 50, 3, 3, 0.7, new Random(1));

    public static TheoryData<string> Variants => ["uniform", "neighbours", "paper"];

    // DBSCAN needs a valley of density between clusters, which uniform fusion leaves shallower than the others need.
    [Theory]
    [InlineData("uniform", Partitioner.Spectral, MostLabelError)]
    [InlineData("uniform", Partitioner.KMeans, MostLabelError)]
    [InlineData("uniform", Partitioner.Dbscan, 2 * MostLabelError)]
    [InlineData("neighbours", Partitioner.Spectral, MostLabelError)]
    [InlineData("neighbours", Partitioner.KMeans, MostLabelError)]
    [InlineData("neighbours", Partitioner.Dbscan, MostLabelError)]
    public void EveryPartitionerFindsTheSubspaces(string variant, Partitioner partitioner, double mostError) =>
        Assert.InRange(
            LabelError(new ProxyPartition(Solve(Records, Settings(variant)), partitioner, 8)
                .Labels(3, new Random(1)), 3), 0, mostError);

    // Uniform fusion's dense affinity has a less telling eigengap: on these records it suggests four.
    [Theory]
    [InlineData(Partitioner.Spectral)]
    [InlineData(Partitioner.KMeans)]
    [InlineData(Partitioner.Dbscan)]
    public void NeighbourFusionShowsTheNumberOfSubspaces(Partitioner partitioner) =>
        Assert.Equal(
            3, new ProxyPartition(Solve(Records, Settings("neighbours")), partitioner, 8).Labels(null, new Random(1))
                .Distinct().Count());

    [Fact]
    public void ThePapersSolverLowersTheObjectiveAtEveryStepAndFindsTheSubspaces()
    {
        FusionResult result = Solve(Records, Settings("paper") with { Lambda = 1e-3, MaxSteps = 100 });

        Assert.Equal((FusionStopReason.StepLimit, 101), (result.StopReason, result.Trace.Count));
        Assert.All(result.Trace.Zip(result.Trace.Skip(1)), pair => Assert.True(pair.Second < pair.First));
        Assert.InRange(
            LabelError(new ProxyPartition(result, Partitioner.Spectral, 3).Labels(3, new Random(1)), 3), 0,
            MostLabelError);
    }

    [Theory]
    [MemberData(nameof(Variants))]
    public void TheDistancesAreThoseOfTheProxies(string variant)
    {
        FusionResult result = Solve(Records, Settings(variant));

        Assert.All(result.Proxies, AssertOrthonormalRows);
        AssertClose(
            result.Proxies.Select(proxy => GeodesicTerm.Value(result.Proxies[17], proxy)),
            result.SquaredDistances.Row(17).ToArray(),
            1e-8);
    }

    [Theory]
    [MemberData(nameof(Variants))]
    public void ThreadsDoNotChangeOneBit(string variant)
    {
        FusionResult one = Solve(Records, Settings(variant)),
            two = Solve(Records, Settings(variant) with { Threads = 2 });

        Assert.Equal(one.Trace, two.Trace);
        Assert.Equal(one.SquaredDistances.Data, two.SquaredDistances.Data);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void CancellingEndsTheSolveWithinAStep(int threads)
    {
        using var source = new CancellationTokenSource();
        List<int> seen = [];
        void Observe(int step, IReadOnlyList<Matrix> proxies)
        {
            seen.Add(step);
            if (step == 2)
            {
                source.Cancel();
            }
        }

        Assert.ThrowsAny<OperationCanceledException>(
            () => ProxyFusion.Solve(
                Records,
                Settings("uniform") with { Threads = threads, Observer = Observe },
                new Random(1),
                source.Token));
        Assert.Equal([0, 1, 2], seen);
    }

    [Fact]
    public void ASolveThatSettlesSaysSo() =>
        Assert.Equal(FusionStopReason.Plateau, Solve(Records, Settings("uniform") with { MaxSteps = 1000 }).StopReason);

    [Theory]
    [MemberData(nameof(Variants))]
    public void DegenerateTablesGiveFiniteAnswers(string variant)
    {
        var random = new Random(2);
        Matrix[] tables =
        [
            new(0, 5), new(3, 0), new(20, 5), Gaussian(1, 5, random), Gaussian(2, 5, random), Gaussian(20, 1, random),
            Gaussian(20, 2, random),
            Union(20, 6, 2, 2, 0, random), Union(20, 6, 2, 2, 0.15, random),
            new(20, 4, [.. Enumerable.Repeat(1e300, 80)]),
            new(4, 4, [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, double.PositiveInfinity]),
        ];
        foreach (Matrix table in tables)
        {
            FusionResult result = Solve(table, Settings(variant));

            Assert.All(result.Trace.Concat(result.SquaredDistances.Data).Concat(result.Affinity.Data), value =>
                Assert.InRange(value, 0, 1e3));
            Assert.All(result.Proxies, AssertOrthonormalRows);
            foreach (Partitioner partitioner in Enum.GetValues<Partitioner>())
            {
                Assert.Equal(table.Rows, new ProxyPartition(result, partitioner, 4).Labels(4, random).Length);
                Assert.Equal(table.Rows, new ProxyPartition(result, partitioner, 4).Labels(null, random).Length);
            }
        }
    }

    private static FusionSettings Settings(string variant) => variant switch
    {
        "paper" => new() { Rank = 3, Solver = FusionSolver.Paper, MaxSteps = 10 },
        "neighbours" => new() { Rank = 3, Weighting = FusionWeighting.Neighbours },
        _ => new() { Rank = 3 },
    };

    private static FusionResult Solve(Matrix records, FusionSettings settings) =>
        ProxyFusion.Solve(records, settings, new Random(1), CancellationToken.None);
}
