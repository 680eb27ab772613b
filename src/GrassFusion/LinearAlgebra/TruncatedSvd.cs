namespace GrassFusion.LinearAlgebra;

/// <summary>
/// Leading singular triples. It works on a Gram matrix, so values below 1e-8 of the largest are rounding.
/// </summary>
internal static class TruncatedSvd
{
    /// <summary>
    /// The <paramref name="count"/> leading triples, or min(rows, columns) if that is fewer. Left is count × rows and
    /// Right is count × columns, both with orthonormal rows; values descend.
    /// </summary>
    public static (Matrix Left, double[] Values, Matrix Right) Top(Matrix a, int count)
    {
        bool wide = a.Rows <= a.Columns;
        Eigenpairs pairs = SymmetricEigen.Top(
            wide ? MatrixProducts.MultiplyByTranspose(a, a) : MatrixProducts.TransposeAndMultiply(a, a), count);
        Matrix other = wide
            ? MatrixProducts.Multiply(pairs.Vectors, a)
            : MatrixProducts.Transpose(MatrixProducts.MultiplyByTranspose(a, pairs.Vectors));
        Orthonormal.InPlace(other.Data, other.Rows, other.Columns);
        double[] values = pairs.Values;
        for (int k = 0; k < values.Length; k++)
        {
            values[k] = Math.Sqrt(Math.Max(values[k], 0));
        }

        return wide ? (pairs.Vectors, values, other) : (other, values, pairs.Vectors);
    }
}
