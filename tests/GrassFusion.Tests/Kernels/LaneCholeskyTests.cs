using System.Numerics;
using GrassFusion.Kernels;
using MathNet.Numerics.LinearAlgebra.Double;

namespace GrassFusion.Tests.Kernels;

public class LaneCholeskyTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(5)]
    [InlineData(8)]
    [InlineData(9)]
    [InlineData(33)]
    public void EachLaneAgreesWithMathNet(int order)
    {
        var random = new Random(order);
        var lanes = Enumerable.Range(0, LaneCholesky.Lanes).Select(_ =>
        {
            var root = DenseMatrix.Create(order, order + 2, (_, _) => random.NextDouble() - 0.5);
            return (A: root.TransposeAndMultiply(root) + DenseMatrix.CreateIdentity(order),
                B: DenseVector.Create(order, _ => random.NextDouble()));
        }).ToArray();
        var entries = Enumerable.Range(0, order)
            .SelectMany(i => Enumerable.Range(0, i + 1), (i, j) => (Row: i, Column: j)).ToArray();
        var matrix = Array.ConvertAll(
            entries, e => new Vector<double>([.. lanes.Select(lane => lane.A[e.Row, e.Column])], 0));
        var b = Enumerable.Range(0, order).Select(i => new Vector<double>([.. lanes.Select(lane => lane.B[i])], 0))
            .ToArray();

        var logDeterminant = LaneCholesky.Factor(matrix, order, leastPivot: 1);
        var form = LaneCholesky.SolveLower(matrix, b);
        LaneCholesky.SolveUpper(matrix, b);
        LaneCholesky.Invert(matrix, order);

        foreach (var (lane, (a, right)) in lanes.Index())
        {
            var (solution, inverse) = (a.Solve(right), a.Inverse());
            Assert.Equal(a.Cholesky().DeterminantLn, logDeterminant[lane], 1e-11);
            Assert.Equal(right.DotProduct(solution), form[lane], 1e-11);
            Assert.All(Enumerable.Range(0, order), i => Assert.Equal(solution[i], b[i][lane], 1e-11));
            Assert.All(entries, e =>
                Assert.Equal(inverse[e.Row, e.Column], matrix[Packed.Index(e.Column, e.Row)][lane], 1e-11));
        }
    }

    [Fact]
    public void ADeterminantBeyondTheRangeOfDoublesStillHasItsLogarithm()
    {
        const int Order = 40;
        var matrix = new Vector<double>[Packed.Size(Order)];
        for (var i = 0; i < Order; i++)
        {
            matrix[Packed.Index(i, i)] = new Vector<double>(1e15);
        }

        Assert.Equal(Order * Math.Log(1e15), LaneCholesky.Factor(matrix, Order, leastPivot: 1)[0], 1e-9);
    }
}
