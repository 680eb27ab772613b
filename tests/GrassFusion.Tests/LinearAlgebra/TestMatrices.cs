using GrassFusion.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra;

namespace GrassFusion.Tests.LinearAlgebra;

/// <summary>Seeded inputs, and the bridge to MathNet, which is the oracle.</summary>
internal static class TestMatrices
{
    public static Matrix Gaussian(int rows, int columns, Random random) =>
        new(rows, columns, [.. Enumerable.Range(0, rows * columns).Select(_ => random.NextGaussian())]);

    public static Matrix Basis(int rank, int features, Random random) =>
        Orthonormal.Rows(Gaussian(rank, features, random));

    /// <summary>
    /// Records of random subspaces in turn, so that record i belongs to subspace i mod the number of them.
    /// </summary>
    public static Matrix Union(int records, int features, int subspaces, int rank, double observed, Random random)
    {
        Matrix[] bases = [.. Enumerable.Range(0, subspaces).Select(_ => Gaussian(rank, features, random))];
        return new Matrix(records, features, [.. Enumerable.Range(0, records)
            .SelectMany(i => MatrixProducts.Multiply(Gaussian(1, rank, random), bases[i % subspaces]).Data)
            .Select(value => random.NextDouble() < observed ? value : double.NaN)]);
    }

    /// <summary>
    /// The share of records that the commonest label of their subspace misses, or 1 if two subspaces share that label.
    /// </summary>
    public static double LabelError(int[] labels, int subspaces)
    {
        var commonest = Enumerable.Range(0, subspaces)
            .Select(k => labels.Where((_, i) => i % subspaces == k).CountBy(label => label).MaxBy(pair => pair.Value))
            .ToArray();
        return commonest.DistinctBy(pair => pair.Key)
            .Count() < subspaces ? 1 : 1 - ((double)commonest.Sum(pair => pair.Value) / labels.Length);
    }

    public static Matrix<double> ToMathNet(this Matrix matrix) =>
        CreateMatrix.Dense(matrix.Rows, matrix.Columns, (i, j) => matrix[i, j]);

    public static Matrix FromMathNet(Matrix<double> matrix) =>
        new(matrix.RowCount, matrix.ColumnCount, matrix.ToRowMajorArray());

    public static void AssertClose(Matrix<double> expected, Matrix actual, double tolerance = 1e-10)
    {
        Assert.Equal((expected.RowCount, expected.ColumnCount), (actual.Rows, actual.Columns));
        AssertClose(expected.ToRowMajorArray(), actual.Data, tolerance);
    }

    public static void AssertClose(
        IEnumerable<double> expected, IEnumerable<double> actual, double tolerance = 1e-10) =>
        Assert.Equal(expected, actual, (x, y) => Math.Abs(x - y) <= tolerance);

    public static void AssertOrthonormalRows(Matrix matrix) =>
        AssertClose(
            CreateMatrix.DenseIdentity<double>(matrix.Rows), MatrixProducts.MultiplyByTranspose(matrix, matrix));
}
