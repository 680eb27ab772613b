using System.Runtime.CompilerServices;
using GrassFusion.LinearAlgebra;

namespace GrassFusion.Partitioning;

/// <summary>Symmetric records × records matrices that say how alike two records are.</summary>
internal static class Affinities
{
    // Keeps a quotient of squared lengths at zero when a record has no length.
    private const double Tiny = 1e-24;

    /// <summary>
    /// max(c²·o − 1, 0), with c the cosine over the o features that two records share: how far c² exceeds the 1/o
    /// that chance gives. The diagonal is zero.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Matrix Overlap(MaskedRecords records)
    {
        Matrix squares = records.Directions.Clone();
        foreach (ref double value in squares.Data.AsSpan())
        {
            value *= value;
        }

        Matrix result = MatrixProducts.MultiplyByTranspose(records.Directions, records.Directions);
        Matrix energy = MatrixProducts.MultiplyByTranspose(squares, records.Observed);
        Matrix shared = MatrixProducts.MultiplyByTranspose(records.Observed, records.Observed);
        for (int i = 0; i < result.Rows; i++)
        {
            result[i, i] = 0;
            for (int j = 0; j < i; j++)
            {
                double squaredCosine = result[i, j] * result[i, j] / ((energy[i, j] * energy[j, i]) + Tiny);
                result[i, j] = result[j, i] = shared[i, j] > 1
                    ? double.MaxNative((squaredCosine * shared[i, j]) - 1, 0)
                    : 0;
            }
        }

        return result;
    }

    /// <summary>
    /// 1 where each of two records is among the other's <paramref name="count"/> most similar, ½ where only one is.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Matrix Neighbours(Matrix similarity, int count)
    {
        var result = new Matrix(similarity.Rows, similarity.Rows);
        for (int i = 0; i < similarity.Rows; i++)
        {
            foreach (int j in MostSimilar(similarity, i, count))
            {
                result[i, j] += 0.5;
                result[j, i] += 0.5;
            }
        }

        return result;
    }

    /// <summary>The other records that are most similar to one, the most similar first.</summary>
    public static int[] MostSimilar(Matrix similarity, int record, int count)
    {
        double[] row = similarity.Row(record).ToArray();
        row[record] = double.NegativeInfinity;
        return Vectors.Largest(row, Math.Min(count, row.Length - 1));
    }

    /// <summary>max(cos, 0)² between points with these squared distances, seen from their centroid.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Matrix Centred(Matrix squaredDistances)
    {
        Matrix result = InnerProducts(squaredDistances);
        double[] scales = new double[result.Rows];
        for (int i = 0; i < scales.Length; i++)
        {
            scales[i] = result[i, i] > Tiny ? 1 / Math.Sqrt(result[i, i]) : 0;
        }

        for (int i = 0; i < scales.Length; i++)
        {
            for (int j = 0; j < scales.Length; j++)
            {
                // Geodesic distances are not quite Euclidean, so a cosine can pass 1.
                double cosine = Math.Clamp(result[i, j] * (scales[i] * scales[j]), 0, 1);
                result[i, j] = cosine * cosine;
            }
        }

        return result;
    }

    /// <summary>
    /// Double centring: the inner products, about their centroid, of points with these squared distances.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Matrix InnerProducts(Matrix squaredDistances)
    {
        int n = squaredDistances.Rows;
        double[] means = new double[n];
        for (int i = 0; i < n; i++)
        {
            means[i] = Vectors.Sum(squaredDistances.Row(i)) / n;
        }

        double mean = Vectors.Sum(means) / n;
        var result = new Matrix(n, n);
        for (int i = 0; i < n; i++)
        {
            for (int j = 0; j < n; j++)
            {
                result[i, j] = 0.5 * (means[i] + means[j] - mean - squaredDistances[i, j]);
            }
        }

        return result;
    }

    /// <summary>
    /// |cos|ᵖ between the rows of <paramref name="points"/>. The sign is dropped, as x and −x share every subspace.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Matrix Cosines(Matrix points, int power = 1)
    {
        Matrix directions = MaskedRecords.Of(points).Directions;
        Matrix result = MatrixProducts.MultiplyByTranspose(directions, directions);
        foreach (ref double value in result.Data.AsSpan())
        {
            double cosine = value = Math.Abs(value);
            for (int p = 1; p < power; p++)
            {
                value *= cosine;
            }
        }

        return result;
    }
}
