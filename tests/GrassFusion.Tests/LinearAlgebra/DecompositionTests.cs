using GrassFusion.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra;
using static GrassFusion.Tests.LinearAlgebra.TestMatrices;

namespace GrassFusion.Tests.LinearAlgebra;

public class DecompositionTests
{
    [Theory]
    [InlineData(1, 1)]
    [InlineData(2, 2)]
    [InlineData(3, 9)]
    [InlineData(37, 37)]
    [InlineData(90, 7)]
    public void EigenpairsAgreeWithMathNet(int size, int count)
    {
        var half = Gaussian(size, size, new Random(size)).ToMathNet();
        AssertEigenpairs(half + half.Transpose(), count);
    }

    [Fact]
    public void RepeatedAndZeroEigenvaluesKeepOrthonormalVectors()
    {
        var thin = Gaussian(60, 3, new Random(1)).ToMathNet();

        AssertEigenpairs(CreateMatrix.Dense<double>(9, 9), 9);
        AssertEigenpairs(CreateMatrix.DenseIdentity<double>(9), 4);
        AssertEigenpairs(CreateMatrix.Dense(80, 80, 1.0), 80);
        AssertEigenpairs(CreateMatrix.Dense(40, 40, (i, j) => i % 5 == j % 5 ? 1.0 : 0), 8);
        AssertEigenpairs(thin.TransposeAndMultiply(thin), 10);
    }

    [Theory]
    [InlineData(1e-200)]
    [InlineData(1e200)]
    public void EigenvaluesScaleWithTheMatrix(double scale) =>
        AssertClose(
            [3, 1], SymmetricEigen.Decompose(
                new Matrix(2, 2, [2 * scale, scale, scale, 2 * scale])).Values.Select(value => value / scale));

    [Fact]
    public void EmptyAndNonFiniteMatricesEnd()
    {
        Assert.Empty(SymmetricEigen.Decompose(new Matrix(0, 0)).Values);
        Assert.Empty(TruncatedSvd.Top(new Matrix(0, 4), 2).Values);
        Assert.Equal(3, SymmetricEigen.Decompose(new Matrix(3, 3, [1, 2, 3, 2, double.NaN, 1, 3, 1, 0])).Values.Length);
    }

    [Theory]
    [InlineData(8, 30, 5)]
    [InlineData(30, 8, 20)]
    public void SingularValuesAgreeWithMathNet(int rows, int columns, int count)
    {
        Matrix a = Gaussian(rows, columns, new Random(3));

        (Matrix left, double[] values, Matrix right) = TruncatedSvd.Top(a, count);

        AssertClose(a.ToMathNet().Svd().S.Take(count), values);
        AssertClose(CreateMatrix.DenseOfDiagonalArray(values) * right.ToMathNet(), MatrixProducts.Multiply(left, a));
        AssertOrthonormalRows(left);
        AssertOrthonormalRows(right);
    }

    [Fact]
    public void DependentRowsAreReplacedAndSurplusRowsAreZero()
    {
        Matrix rows = Orthonormal.Rows(new Matrix(4, 3, [3, 4, 0, 6, 8, 0, 0, 0, 0, 1, 1, 1]));

        AssertClose([0.6, 0.8, 0], rows.Row(0).ToArray());
        AssertOrthonormalRows(new Matrix(3, 3, rows.Data[..9]));
        Assert.Equal(new double[3], rows.Row(3).ToArray());
    }

    [Fact]
    public void TheLargestComeInOrderWithTiesToTheEarlier() =>
        Assert.Equal([1, 3, 4], Vectors.Largest([1, 5, 0, 5, 2], 3));

    private static void AssertEigenpairs(Matrix<double> matrix, int count)
    {
        Eigenpairs pairs = SymmetricEigen.Top(FromMathNet(matrix), count);

        AssertClose(
            matrix.Evd(Symmetricity.Symmetric).EigenValues.Select(value => value.Real).OrderDescending().Take(count),
            pairs.Values);
        AssertClose(
            CreateMatrix.DenseOfDiagonalArray(pairs.Values) * pairs.Vectors.ToMathNet(),
            FromMathNet(pairs.Vectors.ToMathNet() * matrix));
        AssertOrthonormalRows(pairs.Vectors);
    }
}
