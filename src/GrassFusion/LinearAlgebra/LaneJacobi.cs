using System.Numerics;
using System.Runtime.CompilerServices;

namespace GrassFusion.LinearAlgebra;

/// <summary>
/// Jacobi's eigenvalue method on many small symmetric matrices at once, one in each vector lane. It has no branch that
/// depends on one matrix, which is why it vectorises where QL does not.
/// </summary>
internal static class LaneJacobi
{
    /// <summary>
    /// Vectors of matrices that turn together, so that their square roots and divisions overlap in the processor.
    /// </summary>
    public const int Groups = 4;

    // Convergence is quadratic and takes about five sweeps. The limit only ends the loop on input that is not finite.
    private const int MostSweeps = 30;

    // For entries of size 1: off-diagonal entries of 1e-9, which move the eigenvalues by their square.
    private const double ConvergedSquare = 1e-18;

    // Turns 0/0 into no rotation where a matrix is diagonal already.
    private const double Tiny = 1e-60;

    /// <param name="matrices">
    /// Groups × size × size. Only the lower triangles are used; they end with the eigenvalues on their diagonals.
    /// </param>
    /// <param name="vectors">Of the same shape, to receive the eigenvectors as rows; or empty.</param>
    /// <param name="size">The side of each matrix.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Diagonalise(Span<Vector<double>> matrices, Span<Vector<double>> vectors, int size)
    {
        int area = size * size;
        matrices = matrices[..(Groups * area)];
        vectors.Clear();
        for (int row = 0; !vectors.IsEmpty && row < Groups * size; row++)
        {
            vectors[(row * size) + (row % size)] = Vector<double>.One;
        }

        Span<Vector<double>> turns = stackalloc Vector<double>[2 * Groups];
        for (int sweep = 0; sweep < MostSweeps && !IsDiagonal(matrices, size); sweep++)
        {
            for (int p = 0; p < size - 1; p++)
            {
                for (int q = p + 1; q < size; q++)
                {
                    Rotate(ref matrices[0], size, p, q, ref turns[0]);
                    for (int k = 0; !vectors.IsEmpty && k < size; k++)
                    {
                        Turn(ref vectors[(p * size) + k], ref vectors[(q * size) + k], area, ref turns[0]);
                    }
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Rotate(ref Vector<double> matrices, int size, int p, int q, ref Vector<double> turns)
    {
        int area = size * size;
        for (int group = 0; group < Groups; group++)
        {
            ref Vector<double> first = ref Unsafe.Add(ref matrices, (group * area) + (p * size) + p);
            ref Vector<double> second = ref Unsafe.Add(ref matrices, (group * area) + (q * size) + q);
            ref Vector<double> off = ref Unsafe.Add(ref second, p - q);
            Vector<double> half = (second - first) * 0.5;
            Vector<double> radius = Vector.SquareRoot((half * half) + (off * off) + new Vector<double>(Tiny));
            Vector<double> tangent = off / (half + Vector.CopySign(radius, half));
            Vector<double> cosine =
                Vector<double>.One / Vector.SquareRoot(LaneMath.MultiplyAdd(tangent, tangent, Vector<double>.One));
            first -= tangent * off;
            second += tangent * off;
            off = default;
            Unsafe.Add(ref turns, 2 * group) = cosine;
            Unsafe.Add(ref turns, (2 * group) + 1) = tangent * cosine;
        }

        for (int k = 0; k < size; k++)
        {
            if (k != p && k != q)
            {
                int withP = k < p ? (p * size) + k : (k * size) + p, withQ = k < q ? (q * size) + k : (k * size) + q;
                Turn(ref Unsafe.Add(ref matrices, withP), ref Unsafe.Add(ref matrices, withQ), area, ref turns);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Turn(ref Vector<double> first, ref Vector<double> second, nint area, ref Vector<double> turns)
    {
        for (nint group = 0, at = 0; group < 2 * Groups; group += 2, at += area)
        {
            Vector<double> cosine = Unsafe.Add(ref turns, group), sine = Unsafe.Add(ref turns, group + 1);
            Vector<double> x = Unsafe.Add(ref first, at), y = Unsafe.Add(ref second, at);
            Unsafe.Add(ref first, at) = (cosine * x) - (sine * y);
            Unsafe.Add(ref second, at) = LaneMath.MultiplyAdd(sine, x, cosine * y);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsDiagonal(Span<Vector<double>> matrices, int size)
    {
        for (int start = 0; start < matrices.Length; start += size * size)
        {
            Vector<double> squares = default;
            for (int row = 1; row < size; row++)
            {
                foreach (Vector<double> entry in matrices.Slice(start + (row * size), row))
                {
                    squares = LaneMath.MultiplyAdd(entry, entry, squares);
                }
            }

            if (Vector.GreaterThanAny(squares, new Vector<double>(ConvergedSquare)))
            {
                return false;
            }
        }

        return true;
    }
}
