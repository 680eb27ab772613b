using System.Runtime.CompilerServices;
using GrassFusion.Completion;
using GrassFusion.LinearAlgebra;
using static GrassFusion.Tuning.ProposalTuning.LocalProxies;

namespace GrassFusion.Fusion;

/// <summary>
/// Affine proxies within a window of features, each through one record and a few of its neighbours. They stay close to
/// a cluster that bends, where no single subspace does.
/// </summary>
internal static class LocalProxies
{
    /// <summary>Squared distances, with a row for each of the window's records and a column for each proxy.</summary>
    /// <remarks>A proxy has half as many directions as the window has features.</remarks>
    public static Matrix Residuals(FeatureWindow window, int proxies, Random random)
    {
        Matrix values = window.Values, whitened = Whiten(values), residuals = new(proxies, values.Columns);
        int rank = values.Rows / 2;
        double[] nearness = new double[values.Columns];
        for (int p = 0; p < proxies; p++)
        {
            int record = random.Next(values.Columns);
            Array.Clear(nearness);
            AddSquaredDistances(whitened, 0, record, nearness);
            Vectors.Scale(nearness, -1);
            nearness[record] = double.NegativeInfinity;

            // The rows after the proxy's own directions come out orthogonal to it, and so measure the way off it.
            var frame = new Matrix(values.Rows, values.Rows);
            int[] others = Rows.Sample(Vectors.Largest(nearness, Neighbours), rank, random);
            for (int k = 0; k < rank; k++)
            {
                for (int a = 0; a < values.Rows; a++)
                {
                    frame[k, a] = values[a, others[k]] - values[a, record];
                }
            }

            AddSquaredDistances(
                MatrixProducts.Multiply(Orthonormal.Rows(frame), values), rank, record, residuals.Row(p));
        }

        return MatrixProducts.Transpose(residuals);
    }

    private static Matrix Whiten(Matrix values)
    {
        Eigenpairs pairs = SymmetricEigen.Decompose(MatrixProducts.MultiplyByTranspose(values, values));
        double floor = (FaintestDirection * Vectors.Sum(pairs.Values)) + Subspace.LeastNoise;
        return MatrixProducts.Multiply(
            pairs.WithValues(Array.ConvertAll(pairs.Values, variance => 1 / Math.Sqrt(variance + floor))), values);
    }

    /// <summary>Adds each column's squared distance from one of them, over the rows from a first one on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddSquaredDistances(Matrix points, int firstRow, int column, Span<double> sums)
    {
        for (int a = firstRow; a < points.Rows; a++)
        {
            ReadOnlySpan<double> row = points.Row(a);
            double centre = row[column];
            for (int i = 0; i < row.Length; i++)
            {
                sums[i] += (row[i] - centre) * (row[i] - centre);
            }
        }
    }
}
