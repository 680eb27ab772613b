using GrassFusion.LinearAlgebra;
using static GrassFusion.Tests.LinearAlgebra.TestMatrices;

namespace GrassFusion.Tests.LinearAlgebra;

public class MatrixProductsTests
{
    [Theory]
    [InlineData(1, 1, 1)]
    [InlineData(4, 7, 12)]
    [InlineData(3, 5, 25)]
    [InlineData(13, 401, 11)]
    [InlineData(197, 9, 49)]
    public void EveryProductAgreesWithMathNet(int rows, int depth, int columns)
    {
        var random = new Random(1);
        Matrix a = Gaussian(rows, depth, random), b = Gaussian(depth, columns, random);
        var expected = a.ToMathNet() * b.ToMathNet();

        AssertClose(expected, MatrixProducts.Multiply(a, b));
        AssertClose(expected, MatrixProducts.MultiplyByTranspose(a, MatrixProducts.Transpose(b)));
        AssertClose(expected, MatrixProducts.TransposeAndMultiply(MatrixProducts.Transpose(a), b));
    }

    [Fact]
    public void ARowOfAProductDoesNotDependOnTheOtherRows()
    {
        var random = new Random(2);
        Matrix a = Gaussian(9, 300, random), b = Gaussian(300, 29, random), product = MatrixProducts.Multiply(a, b);

        for (int i = 0; i < a.Rows; i++)
        {
            Assert.Equal(
                product.Row(i).ToArray(), MatrixProducts.Multiply(new Matrix(1, 300, a.Row(i).ToArray()), b).Data);
        }
    }

    [Fact]
    public void EmptyFactorsGiveZeros()
    {
        Assert.Equal(new double[6], MatrixProducts.Multiply(new Matrix(2, 0), new Matrix(0, 3)).Data);
        Assert.Empty(MatrixProducts.Multiply(new Matrix(0, 2), new Matrix(2, 3)).Data);
    }

    [Fact]
    public void MismatchedFactorsAreRefused() =>
        Assert.Throws<ArgumentOutOfRangeException>(() => MatrixProducts.Multiply(new Matrix(2, 3), new Matrix(2, 3)));
}
