using System.Numerics;
using CsCheck;
using GrassFusion.Completion;
using GrassFusion.Kernels;
using GrassFusion.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;

namespace GrassFusion.Tests.Kernels;

public class SmallKernelTests
{
    private static readonly double[] Extremes = [double.PositiveInfinity, double.NegativeInfinity, 1e300, -1e20];

    [Fact]
    public void TheLogarithmIsRightToItsLastPlaces()
    {
        var random = new Random(1);
        var samples = Enumerable.Range(0, 20_000).Select(
            i => i % 2 == 0 ? Math.Exp(1400 * (random.NextDouble() - 0.5)) : 1 + (random.NextGaussian() / (10 + i)));
        foreach (var x in samples.Concat([1, 2, Math.Sqrt(2), Math.Sqrt(0.5), double.MaxValue]))
        {
            Assert.Equal(Math.Log(x), LaneMath.Log(new Vector<double>(x))[0], 1e-15 * Math.Abs(Math.Log(x)));
        }

        Assert.All([double.NaN, double.PositiveInfinity], x => Assert.Equal(x, LaneMath.Log(new Vector<double>(x))[0]));
    }

    [Fact]
    public void StandardisingListsTheFiniteModelledCellsInOrder() => Gen.Frequency(
            (30, Gen.Double[-9, 9]), (30, Gen.Const(double.NaN)),
            (1, Gen.Int[0, Extremes.Length - 1].Select(i => Extremes[i]))).Array[0, 40].Sample(
        record =>
        {
            var all = Rows.All(record.Length);
            double[] centres = Array.ConvertAll(all, j => j / 3.0),
                factors = Array.ConvertAll(all, j => j % 7 == 6 ? double.NaN : j + 1);
            var expected = Rows.Where(record.Length, j => double.IsFinite(record[j] + factors[j]));
            var (features, values) = (new int[record.Length], new double[record.Length]);

            var count = Standardisation.ListCells(record, centres, factors, features, values);

            Assert.Equal(expected, features[..count]);
            Assert.Equal(
                expected.Select(j => Math.Clamp((record[j] - centres[j]) * factors[j], -1e15, 1e15)), values[..count]);
        },
        seed: "0000000000aa",
        iter: 300,
        threads: 1);

    [Theory]
    [InlineData(1, 1)]
    [InlineData(6, 5)]
    [InlineData(3, 13)]
    public void ACombinationOfRowsAgreesWithMathNet(int count, int vectors)
    {
        var random = new Random(count);
        var rows = DenseMatrix.Create(count, vectors * Vector<double>.Count, (_, _) => random.NextGaussian());
        var weights = DenseVector.Create(count, _ => random.NextGaussian());
        var sum = new double[rows.ColumnCount];

        Combination.OfRows(rows.ToRowMajorArray(), weights.Values, sum);

        Assert.Equal(0, ((weights * rows) - new DenseVector(sum)).InfinityNorm(), 1e-13);
    }
}
