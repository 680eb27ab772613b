using GrassFusion.Kalman;
using GrassFusion.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra;

namespace GrassFusion.Tests.Kalman;

/// <summary>The filter and the smoother against conditioning one dense Gaussian over the whole series.</summary>
public sealed class KalmanTests
{
    private const int Size = 3, Steps = 12;

    /// <summary>A series' past is kept in single precision, and a faint prior anchors each gap.</summary>
    private const double Tolerance = 2e-4;

    [Theory]
    [InlineData(1)]
    [InlineData(7)]
    [InlineData(30)]
    public void TheInverseAndTheDeterminantAreMathNets(int order)
    {
        var matrix = Spd(order, seed: order);

        var inverse = Ldl.Inverse(Ours(matrix), out var logDeterminant);

        Assert.Equal(matrix.Inverse().ToRowMajorArray(), inverse.Data, (a, b) => Math.Abs(a - b) < 1e-10);
        Assert.Equal(matrix.Cholesky().DeterminantLn, logDeterminant, tolerance: 1e-9);
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(2, 2)]
    [InlineData(3, 3)]
    public void FilterAndSmootherGiveTheExactPosterior(int lags, int seed)
    {
        var (coefficients, precision) = (0.25 * Matrix<double>.Build.Random(Size, lags * Size, seed), Spd(Size, seed));
        var model = new Autoregression(lags, Ours(coefficients), Ours(precision), new double[Size], Ours(precision));
        var random = new Random(seed);
        double[] cells = [.. Enumerable.Range(0, Steps * Size)
            .Select(cell => cell < Size || random.Next(5) > 1 ? random.NextDouble() : double.NaN)];
        var smoothed = new Dictionary<int, (double Mean, double Variance)>();
        var smoother = new KalmanSmoother(model, (row, window, means, covariance) =>
        {
            for (var a = 0; a < window.Length; a++)
            {
                smoothed[((row - lags) * Size) + window[a]] = (means[a], covariance.InverseRow(a)[a]);
            }
        });
        var (filter, state) = (new KalmanFilter(model, adapts: false), new FilterState(Size, lags));

        filter.Start(state, cells.AsSpan(0, Size), smoother);
        for (smoother.Row = 1; smoother.Row < Steps; smoother.Row++)
        {
            var start = smoother.Row * Size;
            filter.Step(state, cells.AsSpan(start, Size), [], smoother);
            foreach (var (cell, exact) in Posterior(coefficients, precision, cells[..(start + Size)])
                .Where(gap => gap.Key >= start))
            {
                AssertClose(exact, (filter.Means[cell - start], filter.Variances[cell - start]));
            }
        }

        smoother.Flush(state);
        Assert.NotEmpty(smoothed);
        Assert.All(Posterior(coefficients, precision, cells), gap => AssertClose(gap.Value, smoothed[gap.Key]));
    }

    private static void AssertClose((double Mean, double Variance) exact, (double Mean, double Variance) ours)
    {
        Assert.Equal(exact.Mean, ours.Mean, Tolerance);
        Assert.Equal(exact.Variance, ours.Variance, Tolerance);
    }

    /// <summary>Before the first record, which is whole, the series was like it.</summary>
    private static Dictionary<int, (double, double)> Posterior(Matrix<double> coefficients, Matrix<double> precision,
    double[] cells)
    {
        var (lags, joint) = (coefficients.ColumnCount / Size, Matrix<double>.Build.Dense(cells.Length, cells.Length));
        for (var row = 1; row < cells.Length / Size; row++)
        {
            var innovation = Matrix<double>.Build.Dense(
                Size, cells.Length, (j, cell) => cell == (row * Size) + j ? 1 : 0);
            for (var lag = 0; lag < lags; lag++)
            {
                var at = Math.Max(row - lags + lag, 0) * Size;
                innovation.SetSubMatrix(
                    0, at, innovation.SubMatrix(0, Size, at, Size) - coefficients.SubMatrix(0, Size, lag * Size, Size));
            }

            joint += innovation.TransposeThisAndMultiply(precision * innovation);
        }

        int[] gaps = [.. Enumerable.Range(0, cells.Length).Where(cell => double.IsNaN(cells[cell]))];
        if (gaps.Length == 0)
        {
            return [];
        }

        var covariance = Matrix<double>.Build.Dense(gaps.Length, gaps.Length, (a, b) => joint[gaps[a], gaps[b]])
            .Inverse();
        var pull =
            joint * Vector<double>.Build.Dense(cells.Length, cell => double.IsNaN(cells[cell]) ? 0 : cells[cell]);
        var means = -covariance * Vector<double>.Build.Dense(gaps.Length, a => pull[gaps[a]]);
        return gaps.Index().ToDictionary(gap => gap.Item, gap => (means[gap.Index], covariance[gap.Index, gap.Index]));
    }

    private static Matrix<double> Spd(int order, int seed)
    {
        var root = Matrix<double>.Build.Random(order, order, seed);
        return root.TransposeThisAndMultiply(root) + Matrix<double>.Build.DenseIdentity(order);
    }

    private static Matrix Ours(Matrix<double> matrix) =>
        new(matrix.RowCount, matrix.ColumnCount, matrix.ToRowMajorArray());
}
