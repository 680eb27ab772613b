using GrassFusion.Completion;
using GrassFusion.Kernels;
using GrassFusion.LinearAlgebra;
using static GrassFusion.Tuning.RegimeTuning.WindowProxies;

namespace GrassFusion.Regimes;

/// <summary>
/// GrassFusion for windows of time. A window's proxy is the subspace of its embedded records, with each direction
/// weighted by the logarithm of its variance in place of a fixed rank. As weighted projectors, proxies lie in a flat
/// space in which distance is chordal, so fusing one with its neighbours is an average.
/// </summary>
internal static class WindowProxies
{
    /// <summary>The proxy of these points. A constant coordinate makes it affine.</summary>
    public static double[] Of(Matrix points, int start, int end)
    {
        int size = points.Columns + 1;
        var window = new Matrix(end - start, size);
        for (int row = 0; row < window.Rows; row++)
        {
            points.Row(start + row).CopyTo(window.Row(row));
            window[row, size - 1] = Math.Sqrt(points.Columns) / 2;
        }

        Eigenpairs spectrum = SymmetricEigen.Decompose(MatrixProducts.TransposeAndMultiply(window, window));
        Matrix projector = spectrum.WithValues(
            Array.ConvertAll(spectrum.Values, value => Math.Log((Math.Max(value, 0) / window.Rows) + NoiseFloor)));
        double[] packed = new double[Packed.Size(size)];
        for (int a = 0, p = 0; a < size; a++)
        {
            for (int b = 0; b <= a; b++)
            {
                packed[p++] = projector[a, b] * (a == b ? 1 : Math.Sqrt(2));
            }
        }

        return packed;
    }

    /// <summary>The squared distances between the proxies of the windows about these points.</summary>
    public static Matrix SquaredDistances(EmbeddedSeries series, int[] centres)
    {
        var proxies = new Matrix(centres.Length, Packed.Size(series.Points.Columns + 1));
        for (int i = 0; i < centres.Length; i++)
        {
            Of(series.Points, centres[i] - (series.Window / 2), centres[i] + (series.Window / 2))
                .CopyTo(proxies.Row(i));
        }

        return FromProducts(MatrixProducts.MultiplyByTranspose(proxies, proxies));
    }

    /// <summary>
    /// Draws each proxy halfway to the mean of its nearest, a few times, and returns the new squared distances.
    /// </summary>
    public static Matrix Fuse(Matrix squaredDistances)
    {
        int count = squaredDistances.Rows;
        for (int step = 0; step < FusionSteps; step++)
        {
            // Less half the squared distances serves as the inner products, since averages keep its offsets.
            Matrix products = squaredDistances.Clone();
            Vectors.Scale(products.Data, -0.5);
            int[][] nearest = Array.ConvertAll(
                Rows.All(count), i => Vectors.Largest(products.Row(i), Math.Min(Neighbours, count)));
            squaredDistances = FromProducts(Average(MatrixProducts.Transpose(Average(products, nearest)), nearest));
        }

        return squaredDistances;
    }

    public static double Distance(double[] one, double[] other) =>
        Math.Sqrt(Math.Max(Vectors.Dot(one, one) + Vectors.Dot(other, other) - (2 * Vectors.Dot(one, other)), 0));

    private static Matrix Average(Matrix rows, int[][] nearest)
    {
        Matrix averaged = rows.Clone();
        Vectors.Scale(averaged.Data, 0.5);
        for (int i = 0; i < nearest.Length; i++)
        {
            foreach (int neighbour in nearest[i])
            {
                Vectors.AddScaled(rows.Row(neighbour), 0.5 / nearest[i].Length, averaged.Row(i));
            }
        }

        return averaged;
    }

    private static Matrix FromProducts(Matrix products)
    {
        var squares = new Matrix(products.Rows, products.Rows);
        for (int i = 0; i < products.Rows; i++)
        {
            for (int j = 0; j < products.Rows; j++)
            {
                squares[i, j] = Math.Max(products[i, i] + products[j, j] - (2 * products[i, j]), 0);
            }
        }

        return squares;
    }
}
