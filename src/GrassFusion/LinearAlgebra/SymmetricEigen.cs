namespace GrassFusion.LinearAlgebra;

/// <summary>
/// Eigenpairs of a symmetric matrix, of which only the lower triangle counts. The input is left unchanged.
/// </summary>
internal static class SymmetricEigen
{
    // Below this a reciprocal overflows.
    private const double Tiny = 1e-300;

    public static Eigenpairs Decompose(Matrix matrix) => Top(matrix, matrix.Rows);

    /// <summary>
    /// The <paramref name="count"/> largest eigenvalues with their vectors, or all if there are fewer. A direct method:
    /// exact to rounding.
    /// </summary>
    public static Eigenpairs Top(Matrix matrix, int count)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(matrix.Columns, matrix.Rows);
        double scale = Math.Max(Vectors.LargestMagnitude(matrix.Data), Tiny);
        Matrix scaled = matrix.Clone();
        Vectors.Scale(scaled.Data, 1 / scale);

        var reduced = new Tridiagonal(scaled);
        using var iteration = new QlIteration(reduced.Diagonal, reduced.OffDiagonal);
        int[] places = Vectors.Largest(reduced.Diagonal, count);
        Matrix vectors = iteration.Eigenvectors(places);
        reduced.Restore(vectors);

        double[] values = new double[places.Length];
        for (int k = 0; k < values.Length; k++)
        {
            values[k] = scale * reduced.Diagonal[places[k]];
        }

        return new Eigenpairs(values, vectors);
    }
}
