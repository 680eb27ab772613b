using GrassFusion.LinearAlgebra;
using GrassFusion.Partitioning;
using static GrassFusion.Tests.LinearAlgebra.TestMatrices;

namespace GrassFusion.Tests.Partitioning;

public class SelfExpressionTests
{
    [Fact]
    public void ItSeparatesRecordsTooSparseForTheirOverlap()
    {
        Matrix records = Union(100, 100, 2, 5, 0.2, new Random(1));

        Assert.InRange(Error(SelfExpression.Affinity(records, 1, CancellationToken.None)), 0, 0.035);
        Assert.InRange(Error(Affinities.Overlap(MaskedRecords.Of(records))), 0.07, 1);

        static double Error(Matrix affinity) =>
            LabelError(SpectralEmbedding.Of(affinity, 2).Partition(2, new Random(1)), 2);
    }

    [Fact]
    public void ThreadsDoNotChangeOneBit()
    {
        Matrix records = Union(150, 20, 3, 3, 0.6, new Random(2));

        Assert.Equal(
            SelfExpression.Affinity(records, 1, CancellationToken.None).Data,
            SelfExpression.Affinity(records, 2, CancellationToken.None).Data);
    }

    [Fact]
    public void ItCanBeCancelled() =>
        Assert.ThrowsAny<OperationCanceledException>(
            () => SelfExpression.Affinity(new Matrix(3, 3), 1, new CancellationToken(canceled: true)));

    [Fact]
    public void DegenerateTablesGiveAFiniteSymmetricAffinity()
    {
        var random = new Random(3);
        Matrix[] tables =
        [
            new(0, 4), new(3, 0), new(9, 4), Gaussian(1, 4, random), Gaussian(2, 1, random),
            Union(9, 4, 1, 1, 0, random), Union(60, 5, 2, 2, 0.2, random), new(9, 4, [.. Enumerable.Repeat(1e300, 36)]),
        ];
        foreach (Matrix table in tables)
        {
            Matrix affinity = SelfExpression.Affinity(table, 1, CancellationToken.None);

            Assert.All(affinity.Data, value => Assert.InRange(value, 0, 2.001));
            Assert.Equal(MatrixProducts.Transpose(affinity).Data, affinity.Data);
        }
    }

    [Fact]
    public void TheElasticNetMeetsItsOptimalityConditions()
    {
        const double Lasso = 1.5, Ridge = 0.5;
        var random = new Random(4);
        Matrix atoms = Gaussian(15, 8, random), target = Gaussian(1, 8, random), residual = target.Clone(),
            coefficients = Gaussian(1, 15, random);

        ElasticNet.Descend(atoms.Data, coefficients.Data, residual.Data, Lasso, Ridge, 2000);

        AssertClose(target.ToMathNet() - (coefficients.ToMathNet() * atoms.ToMathNet()), residual);
        Assert.InRange(coefficients.Data.Count(value => value != 0), 1, 14);
        foreach ((double coefficient, double pull) in coefficients.Data.Zip(
            MatrixProducts.MultiplyByTranspose(residual, atoms).Data))
        {
            Assert.Equal(
                (Lasso * Math.Sign(coefficient)) + (Ridge * coefficient), pull, coefficient == 0 ? Lasso : 1e-9);
        }
    }
}
