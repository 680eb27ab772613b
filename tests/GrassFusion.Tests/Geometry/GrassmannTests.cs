using GrassFusion.Geometry;
using GrassFusion.LinearAlgebra;
using static GrassFusion.Tests.LinearAlgebra.TestMatrices;

namespace GrassFusion.Tests.Geometry;

public class GrassmannTests
{
    private readonly Random _random = new(1);

    [Theory]
    [InlineData(3, 3)]
    [InlineData(2, 5)]
    [InlineData(5, 1)]
    public void PrincipalAnglesAreTheArccosinesOfTheSingularValues(int firstRank, int secondRank)
    {
        Matrix first = Basis(firstRank, 12, _random), second = Basis(secondRank, 12, _random);

        AssertClose(
            first.ToMathNet().TransposeAndMultiply(second.ToMathNet()).Svd().S.Select(Math.Acos),
            Grassmann.PrincipalAngles(first, second));
    }

    [Fact]
    public void ATinyAngleKeepsItsDigits() =>
        Assert.Equal(1e-11, Grassmann.Distance(new Matrix(1, 2, [1, 0]), new Matrix(1, 2, [1, 1e-11])), 1e-20);

    [Fact]
    public void AnotherBasisOfTheSameSubspaceIsAtNoDistance()
    {
        Matrix basis = Basis(4, 9, _random), other = MatrixProducts.Multiply(Basis(4, 4, _random), basis);

        Assert.Equal(0, Grassmann.Distance(basis, other), 1e-12);
        AssertClose(new double[36], Grassmann.Log(basis, other).Data);
    }

    [Theory]
    [InlineData(1, 2)]
    [InlineData(3, 10)]
    [InlineData(5, 7)]
    public void LogIsTheTangentThatExpFollowsAndItsLengthIsTheDistance(int rank, int features)
    {
        Matrix from = Basis(rank, features, _random), to = Basis(rank, features, _random),
            log = Grassmann.Log(from, to);
        double distance = Grassmann.Distance(from, to);

        AssertClose(new double[rank * rank], MatrixProducts.MultiplyByTranspose(log, from).Data);
        Assert.Equal(distance, log.ToMathNet().FrobeniusNorm(), 1e-7);
        Assert.Equal(0, Grassmann.Distance(Grassmann.Exp(from, log), to), 1e-7);
        Assert.Equal(0.3 * distance, Grassmann.Distance(from, Grassmann.Exp(from, log, 0.3)), 1e-7);
        AssertOrthonormalRows(Grassmann.Exp(from, log, 0.3));
    }

    [Fact]
    public void ARightAngleHasAFiniteLog() =>
        Assert.Equal([0, 0], Grassmann.Log(new Matrix(1, 2, [1, 0]), new Matrix(1, 2, [0, 1])).Data);

    [Fact]
    public void TheGeodesicGradientMatchesFiniteDifferences()
    {
        Matrix basis = Basis(3, 10, _random), other = Basis(3, 10, _random),
            way = Grassmann.Reject(basis, Gaussian(3, 10, _random));

        TaylorCheck.AssertSlope(
            step => GeodesicTerm.Value(Grassmann.Exp(basis, way, step), other),
            Vectors.Dot(GeodesicTerm.Gradient(basis, other).Data, way.Data));
    }
}
