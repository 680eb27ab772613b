using GrassFusion.LinearAlgebra;

namespace GrassFusion.Geometry;

/// <summary>
/// The squared geodesic distance between two proxies. This is the plain form of what <see cref="PairBatch"/> does for
/// many pairs at once.
/// </summary>
internal static class GeodesicTerm
{
    public static double Value(Matrix basis, Matrix other) => Math.Pow(Grassmann.Distance(basis, other), 2);

    /// <summary>The Riemannian gradient with respect to <paramref name="basis"/>: −2 Log.</summary>
    public static Matrix Gradient(Matrix basis, Matrix other)
    {
        Matrix gradient = Grassmann.Log(basis, other);
        Vectors.Scale(gradient.Data, -2);
        return gradient;
    }
}
