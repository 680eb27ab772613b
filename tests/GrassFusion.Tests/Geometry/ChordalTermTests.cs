using GrassFusion.Geometry;
using GrassFusion.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra;
using static GrassFusion.Tests.LinearAlgebra.TestMatrices;

namespace GrassFusion.Tests.Geometry;

public class ChordalTermTests
{
    private const double Gap = double.NaN;

    private readonly MaskedRecords _record = MaskedRecords.Of(new Matrix(1, 9, [3, Gap, -1, 2, Gap, 0, 5, 1, -2]));
    private readonly Matrix _basis = Basis(3, 9, new Random(1));

    private ChordalTerm Term => new(_record.Directions.Data, _record.Observed.Data);

    [Fact]
    public void TheValueIsThePapersDefinition()
    {
        var axes = CreateMatrix.DenseIdentity<double>(9);
        var completions = CreateMatrix.DenseOfRowVectors(
            CreateVector.Dense(_record.Directions.Data), axes.Row(1), axes.Row(4));

        Assert.Equal(
            1 - Math.Pow(completions.TransposeAndMultiply(_basis.ToMathNet()).L2Norm(), 2), Term.Value(_basis), 1e-12);
    }

    [Fact]
    public void ASubspaceThatHoldsACompletionIsAtZero()
    {
        new double[] { 3, 7, -1, 2, -4, 0, 5, 1, -2 }.CopyTo(_basis.Row(2));

        Assert.Equal(0, Term.Value(Orthonormal.Rows(_basis)), 1e-12);
    }

    [Fact]
    public void EverySubspaceHoldsARecordOfZeros()
    {
        var zeros = new ChordalTerm(new double[9], _record.Observed.Data);

        Assert.Equal(0, zeros.Value(_basis));
        Assert.Equal(new double[27], zeros.Gradient(_basis).Data);
    }

    [Fact]
    public void TheGradientMatchesFiniteDifferences()
    {
        Matrix way = Grassmann.Reject(_basis, Gaussian(3, 9, new Random(2)));

        TaylorCheck.AssertSlope(
            step => Term.Value(Grassmann.Exp(_basis, way, step)), Vectors.Dot(Term.Gradient(_basis).Data, way.Data));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(0.25)]
    public void ATurnClosesItsShareOfTheAngle(double fraction)
    {
        double angle = Math.Asin(Math.Sqrt(Term.Value(_basis)));
        Matrix turned = _basis.Clone();

        Term.TurnToward(turned, 1, fraction);

        AssertOrthonormalRows(turned);
        Assert.Equal(fraction * angle, Grassmann.Distance(_basis, turned), 1e-7);
        Assert.Equal(Math.Pow(Math.Sin((1 - fraction) * angle), 2), Term.Value(turned), 1e-12);
    }
}
