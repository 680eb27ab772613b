using System.Runtime.CompilerServices;
using GrassFusion.LinearAlgebra;

namespace GrassFusion.Geometry;

/// <summary>
/// The geometry of subspaces. A basis is stored rank × features, one orthonormal vector a ROW, which is the transpose
/// of the paper's U. A tangent has its basis's shape, and rows orthogonal to the subspace.
/// </summary>
internal static class Grassmann
{
    /// <summary>The principal angles in ascending order, as many as the smaller rank.</summary>
    public static double[] PrincipalAngles(Matrix first, Matrix second)
    {
        (Matrix narrow, Matrix wide) = first.Rows <= second.Rows ? (first, second) : (second, first);
        Matrix cross = MatrixProducts.MultiplyByTranspose(narrow, wide), outside = Reject(wide, narrow);
        double[] squaredCosines = SymmetricEigen.Decompose(MatrixProducts.MultiplyByTranspose(cross, cross)).Values;
        double[] squaredSines = SymmetricEigen.Decompose(MatrixProducts.MultiplyByTranspose(outside, outside)).Values;

        // Cosines alone lose half the digits of a small angle.
        double[] angles = new double[narrow.Rows];
        for (int k = 0; k < angles.Length; k++)
        {
            angles[k] = Math.Atan2(Root(squaredSines[^(k + 1)]), Root(squaredCosines[k]));
        }

        return angles;
    }

    /// <summary>The geodesic distance: the length of the vector of principal angles.</summary>
    public static double Distance(Matrix first, Matrix second)
    {
        double[] angles = PrincipalAngles(first, second);
        return Math.Sqrt(Vectors.Dot(angles, angles));
    }

    /// <summary>
    /// The part of each vector that lies outside the subspace. It makes a tangent of any matrix of the basis's shape.
    /// </summary>
    public static Matrix Reject(Matrix basis, Matrix vectors)
    {
        Matrix coefficients = MatrixProducts.MultiplyByTranspose(vectors, basis), result = vectors.Clone();
        Vectors.Scale(coefficients.Data, -1);
        MatrixProducts.Accumulate(Operand.Of(coefficients), Operand.Of(basis), result.Data);
        return result;
    }

    /// <summary>
    /// The subspace reached by following the geodesic along <paramref name="step"/> times the tangent.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Matrix Exp(Matrix basis, Matrix tangent, double step = 1)
    {
        Eigenpairs axes = SymmetricEigen.Decompose(MatrixProducts.MultiplyByTranspose(tangent, tangent));
        double[] kept = new double[basis.Rows], turned = new double[basis.Rows];
        for (int k = 0; k < kept.Length; k++)
        {
            double speed = Root(axes.Values[k]);
            kept[k] = Math.Cos(step * speed);
            turned[k] = speed > 0 ? Math.Sin(step * speed) / speed : step;
        }

        Matrix result = MatrixProducts.Multiply(axes.WithValues(kept), basis);
        MatrixProducts.Accumulate(Operand.Of(axes.WithValues(turned)), Operand.Of(tangent), result.Data);

        // Rounding would otherwise pile up over the steps of a solve.
        Orthonormal.InPlace(result.Data, result.Rows, result.Columns);
        return result;
    }

    /// <summary>
    /// The tangent at <paramref name="from"/> whose geodesic reaches <paramref name="to"/>, of the same rank. A
    /// direction
    /// at exactly a right angle has two equally short ways, and takes neither.
    /// </summary>
    public static Matrix Log(Matrix from, Matrix to)
    {
        Matrix cross = MatrixProducts.MultiplyByTranspose(from, to);
        Eigenpairs axes = SymmetricEigen.Decompose(MatrixProducts.MultiplyByTranspose(cross, cross));
        double[] gains = Array.ConvertAll(axes.Values, squaredCosine => Arc(squaredCosine).Gain);
        return Reject(from, MatrixProducts.Multiply(MatrixProducts.Multiply(axes.WithValues(gains), cross), to));
    }

    /// <summary>
    /// A principal angle θ from cos² θ, and the factor θ / (sin θ cos θ) by which Log stretches its direction.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (double Angle, double Gain) Arc(double squaredCosine)
    {
        // Nearer to 0 or to a right angle than this, the gain is a quotient of rounding errors.
        const double Edge = 1e-7;
        double cosine = double.MinNative(Root(squaredCosine), 1), sine = Math.Sqrt((1 - cosine) * (1 + cosine)),
            angle = Math.Acos(cosine);
        return (angle, sine < Edge ? 1 : angle / (sine * double.MaxNative(cosine, Edge)));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Root(double square) => square > 0 ? Math.Sqrt(square) : 0;
}
