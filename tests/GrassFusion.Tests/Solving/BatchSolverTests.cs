using GrassFusion.Completion;
using GrassFusion.Geometry;
using GrassFusion.LinearAlgebra;
using GrassFusion.Solving;

namespace GrassFusion.Tests.Solving;

public class BatchSolverTests
{
    [Fact]
    public void AFullRankUnionIsCompletedExactlyWhereOneLowRankCompletionFails()
    {
        var union = new Union(seed: 1, features: 25, [5, 5, 5, 5, 5], records: 300, observed: 0.65, noise: 0);

        var model = union.Fit(new() { Clusters = 5, MaxRank = 5 });

        Assert.Equal(0, union.LabelError(model));
        Assert.InRange(union.FillError(model), 0, 1e-6);
        Assert.InRange(union.FillError(union.Fit(new() { Clusters = 1 })), 0.4, 2);
    }

    [Theory]
    [InlineData(new[] { 7 })]
    [InlineData(new[] { 3, 3 })]
    [InlineData(new[] { 1, 2, 4, 7 })]
    [InlineData(new[] { 2, 2, 2, 2, 2, 2, 2, 2, 2, 2 })]
    public void TheNumberOfClustersAndEachRankAreFound(int[] ranks)
    {
        var union = new Union(seed: 2, features: 40, ranks, records: 900, observed: 0.55, noise: 0.02);

        var model = union.Fit();

        Assert.Equal(ranks, model.Clusters.Select(cluster => cluster.Rank).Order());
        Assert.InRange(union.LabelError(model), 0, 0.005);
        Assert.InRange(union.FillError(model), 0, 0.04);
    }

    [Fact]
    public void ABasisIsOrthonormalAndSpansTheTrueSubspaceOnAllFeaturesOfANarrowSketch()
    {
        var union = new Union(seed: 3, features: 60, [3, 3], records: 500, observed: 0.6, noise: 0.01);

        var model = union.Fit(
            new() { Clusters = 2, Proposals = Proposals.Fusion, SketchRecords = 60, SketchFeatures = 25 });

        foreach (var cluster in model.Clusters)
        {
            var basis = MatrixProducts.Transpose(new Matrix(60, cluster.Rank, [.. cluster.GetBasis().Cast<double>()]));
            var gram = MatrixProducts.MultiplyByTranspose(basis, basis);
            Assert.All(gram.Data.Index(), entry =>
                Assert.Equal(entry.Index % (cluster.Rank + 1) == 0 ? 1 : 0, entry.Item, 1e-12));
            Assert.InRange(
                union.Bases.Min(truth => Grassmann.PrincipalAngles(Orthonormal.Rows(truth), basis).Max()), 0, 0.01);
        }
    }

    [Theory]
    [InlineData(null)]
    [InlineData(3)]
    public void TheModelDoesNotDependOnTheThreads(int? clusters)
    {
        var union = new Union(seed: 4, features: 20, [2, 3, 3], records: 300, observed: 0.5, noise: 0.25);

        double[] Filled(int threads) =>
            Union.Answer(union.Fit(new() { Clusters = clusters, Threads = threads }), union.Records.Data).Filled;

        Assert.Equal(Filled(1), Filled(2));
    }

    [Theory]
    [InlineData(Proposals.Fusion)]
    [InlineData(Proposals.UniformFusion)]
    [InlineData(Proposals.SelfExpression)]
    [InlineData(Proposals.Shape)]
    [InlineData(Proposals.Neighbours)]
    [InlineData(Proposals.KMeans)]
    [InlineData(Proposals.Random)]
    public void EachProposalRunsAlone(Proposals proposal)
    {
        var union = new Union(seed: 5, features: 20, [2, 2], records: 100, observed: 0.8, noise: 0.01, random =>
            2 + random.NextGaussian());

        Assert.Equal(0, union.LabelError(union.Fit(new() { Proposals = proposal, Clusters = 2, MaxRank = 2 })));
        Assert.Equal(0, union.LabelError(union.Fit(new() { Proposals = proposal })));
    }

    [Theory]
    [InlineData(null)]
    [InlineData(3)]
    public void ThePapersRulesFindUnequalRanks(int? clusters)
    {
        var union = new Union(seed: 6, features: 30, [1, 2, 4], records: 240, observed: 0.8, noise: 0.01);

        var model = union.Fit(new()
        {
            Clusters = clusters,
            RankRule = SelectionRule.Paper,
            LambdaRule = SelectionRule.Paper,
            SketchRecords = 80,
        });

        Assert.Equal([1, 2, 4], model.Clusters.Select(cluster => cluster.Rank).Order());
        Assert.Equal(0, union.LabelError(model));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void ASubspaceIsNotCutUpBecauseItsRecordsAreNotGaussian(int rank)
    {
        var union = new Union(seed: 7, features: 8, [rank, rank], records: 2000, observed: 0.85, noise: 0.01, random =>
            1 + random.NextDouble());

        Assert.Equal([rank, rank], union.Fit().Clusters.Select(cluster => cluster.Rank));
    }

    [Fact]
    public void UnitsAndOffsetsOfAnySizeChangeNothing()
    {
        var union = new Union(seed: 8, features: 22, [3, 3, 3], records: 600, observed: 0.65, noise: 0.02);
        double Scale(int cell) => Math.Pow(10, (cell % 22) - 9);
        double[] shifted = [.. union.Records.Data.Select((value, cell) => (value + (cell % 22 * 1000)) * Scale(cell))];

        var model = Union.Fit(new Matrix(600, 22, shifted));
        var errors = Union.Answer(model, shifted).Filled.Select(
            (value, cell) => (value / Scale(cell)) - (cell % 22 * 1000) - union.Truth.Data[cell]);

        Assert.Equal([3, 3, 3], model.Clusters.Select(cluster => cluster.Rank));
        Assert.InRange(Math.Sqrt(errors.Average(error => error * error)), 0, 0.03);
    }

    [Theory]
    [InlineData(null)]
    [InlineData(3)]
    public void UnevenNoiseIsNotTakenForFurtherDirections(int? clusters)
    {
        var union = new Union(seed: 14, features: 16, [2, 3, 2], records: 3000, observed: 0.7, noise: 0);
        var random = new Random(1);
        double[] noisy = [.. union.Records.Data.Select(
            (value, cell) => value + (0.01 * (1 + (cell % 16 % 5)) * random.NextGaussian()))];

        Assert.Equal(
            [2, 2, 3], Union.Fit(new Matrix(3000, 16, noisy), new() { Clusters = clusters }).Clusters.Select(cluster =>
                cluster.Rank).Order());
    }

    [Fact]
    public void JunkAndSpikesAreOutliersAndNoCluster()
    {
        var union = new Union(seed: 9, features: 30, [3, 3], records: 1200, observed: 0.7, noise: 0.02);
        var random = new Random(1);
        for (var i = 0; i < 100; i++)
        {
            foreach (var j in i < 50 ? Rows.All(30) : [random.Next(30)])
            {
                union.Records[i, j] = i < 50 ? random.NextGaussian() : Math.Pow(10, 1 + (i % 9));
            }
        }

        var model = union.Fit();
        var outliers = Array.ConvertAll(
            Union.Answer(model, union.Records.Data).Placements, placement => placement.Status == RecordStatus.Outlier);

        Assert.Equal([3, 3], model.Clusters.Select(cluster => cluster.Rank));
        Assert.DoesNotContain(false, outliers[..100]);
        Assert.InRange(outliers[100..].Count(outlier => outlier), 0, 2);
    }

    [Fact]
    public void PureNoiseIsOneClusterOfRankZero() =>
        Assert.Equal(
            0, Assert.Single(
                new Union(seed: 10, features: 15, [0], records: 600, observed: 0.7, noise: 1).Fit().Clusters).Rank);

    [Fact]
    public void AConstantFeatureIsFilledWithItsValueAndAnUnseenOneStaysEmpty()
    {
        var union = new Union(seed: 11, features: 12, [2], records: 200, observed: 0.8, noise: 0.02);
        for (var i = 0; i < 200; i++)
        {
            (union.Records[i, 0], union.Records[i, 1]) = (i % 2 == 0 ? 4.25 : double.NaN, double.NaN);
        }

        var (_, filled, deviations) = Union.Answer(union.Fit(), union.Records.Row(1).ToArray());

        Assert.Equal([4.25, double.NaN, 0, double.NaN], [filled[0], filled[1], deviations[0], deviations[1]]);
    }

    [Fact]
    public void TinyAndDegenerateTablesGetFiniteAnswers()
    {
        var random = new Random(12);
        for (var trial = 0; trial < 250; trial++)
        {
            var (rows, columns, levels) =
                (random.Next(0, 14) * random.Next(1, 4), random.Next(1, 7), random.Next(1, 4) * random.Next(1, 300));
            levels = trial % 3 == 0 ? random.Next(1, 4) : levels;
            double[] cells = [.. Enumerable.Range(0, rows * columns)
                .Select(_ => random.NextDouble() < 0.3 ? double.NaN : random.Next(levels))];
            var options = new SolverOptions
            {
                Clusters = trial % 2 == 0 ? null : random.Next(1, 9),
                MaxRank = trial % 5 == 0 ? random.Next(1, SolverOptions.HighestRank) : null,
                Partitioner = (Partitioner)random.Next(3),
                RankRule = trial % 7 == 0 ? SelectionRule.Paper : SelectionRule.Evidence,
                Threads = 1,
            };

            var model = Union.Fit(new Matrix(rows, columns, cells), options);
            var (placements, filled, deviations) = Union.Answer(model, cells);

            Assert.All(placements.Where(p => p.HasCluster), p =>
                Assert.True(p.Confidence is > 0 and <= 1 && double.IsFinite(p.OutlierScore), $"trial {trial}: {p}"));
            Assert.All(
                Rows.Where(cells.Length, cell => placements[cell / columns].HasCluster
                    && !double.IsNaN(model.Scaling.Centres[cell % columns])),
                cell => Assert.True(
                    double.IsFinite(filled[cell]) && double.IsFinite(deviations[cell]), $"trial {trial}, cell {cell}"));
        }
    }

    [Fact]
    public void ASolveCanBeCancelled()
    {
        var union = new Union(seed: 13, features: 10, [2], records: 100, observed: 0.8, noise: 0.02);

        Assert.ThrowsAny<OperationCanceledException>(
            () => Union.Fit(union.Records, token: new CancellationToken(canceled: true)));
    }
}
