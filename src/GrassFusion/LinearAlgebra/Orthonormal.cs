using System.Runtime.CompilerServices;

namespace GrassFusion.LinearAlgebra;

/// <summary>Gram–Schmidt, done twice so that orthogonality holds to rounding.</summary>
internal static class Orthonormal
{
    // What is left of a unit row below this length is rounding, not a direction.
    private const double Dependent = 1e-10;

    /// <summary>
    /// Orthonormal rows whose first k span the first k of <paramref name="vectors"/>. A dependent row is replaced by
    /// some
    /// new direction. Rows beyond the number of columns are zero.
    /// </summary>
    public static Matrix Rows(Matrix vectors)
    {
        Matrix result = vectors.Clone();
        InPlace(result.Data, result.Rows, result.Columns);
        return result;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void InPlace(Span<double> vectors, int rows, int columns)
    {
        int independent = Math.Min(rows, columns);
        for (int i = 0; i < independent; i++)
        {
            Span<double> row = vectors.Slice(i * columns, columns), earlier = vectors[..(i * columns)];
            Vectors.Normalise(row);
            if (!(Reject(row, earlier) > Dependent))
            {
                row.Clear();
                row[LeastCoveredAxis(earlier, columns)] = 1;
                Reject(row, earlier);
            }
        }

        vectors[(independent * columns)..(rows * columns)].Clear();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Reject(Span<double> row, ReadOnlySpan<double> earlier)
    {
        for (int pass = 0; pass < 2; pass++)
        {
            for (int start = 0; start < earlier.Length; start += row.Length)
            {
                ReadOnlySpan<double> other = earlier.Slice(start, row.Length);
                Vectors.AddScaled(other, -Vectors.Dot(other, row), row);
            }
        }

        return Vectors.Normalise(row);
    }

    private static int LeastCoveredAxis(ReadOnlySpan<double> earlier, int columns)
    {
        double[] room = new double[columns];
        for (int i = 0; i < earlier.Length; i++)
        {
            room[i % columns] -= earlier[i] * earlier[i];
        }

        return Vectors.Largest(room, 1)[0];
    }
}
