using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using GrassFusion.LinearAlgebra;

namespace GrassFusion.Kernels;

/// <summary>
/// Cholesky solves of small <see cref="Packed"/> matrices, a different matrix in each vector lane.
/// One such matrix is too small to vectorise, but there are always many of the same order.
/// A factor holds the reciprocals of its diagonal, which saves every later division.
/// </summary>
internal static class LaneCholesky
{
    public static int Lanes => Vector<double>.Count;

    /// <summary>Pivots are multiplied this many at a time before a logarithm is taken, which cannot overflow.</summary>
    private const int PivotsPerLogarithm = 8;

    /// <summary>
    /// Factors in place and returns the log determinant. Rounding can push a pivot below what it is known
    /// to be at least, so it is raised to <paramref name="leastPivot"/>.
    /// </summary>
    public static Vector<double> Factor(Span<Vector<double>> matrix, int order, double leastPivot)
    {
        ref Vector<double> first = ref MemoryMarshal.GetReference(matrix[..Packed.Size(order)]);
        Vector<double> logDeterminant = Vector<double>.Zero, product = Vector<double>.One, least = new(leastPivot);
        for (int i = 0; i < order; i++)
        {
            ref Vector<double> row = ref Unsafe.Add(ref first, Packed.Size(i));
            Vector<double> squares = Forward(ref first, i, ref row);
            Vector<double> pivot = LaneMath.AtLeast(Unsafe.Add(ref row, i) - squares, least);
            Unsafe.Add(ref row, i) = Vector<double>.One / Vector.SquareRoot(pivot);
            product *= pivot;
            if (i == order - 1 || i % PivotsPerLogarithm == PivotsPerLogarithm - 1)
            {
                logDeterminant += LaneMath.Log(product);
                product = Vector<double>.One;
            }
        }

        return logDeterminant;
    }

    /// <summary>Replaces b by L⁻¹b and returns its squared length, which is bᵀA⁻¹b.</summary>
    public static Vector<double> SolveLower(ReadOnlySpan<Vector<double>> factor, Span<Vector<double>> b) =>
        Forward(
            ref MemoryMarshal.GetReference(factor[..Packed.Size(b.Length)]),
            b.Length,
            ref MemoryMarshal.GetReference(b));

    /// <summary>Replaces y by L⁻ᵀy. After <see cref="SolveLower"/> that is A⁻¹b.</summary>
    public static void SolveUpper(ReadOnlySpan<Vector<double>> factor, Span<Vector<double>> y)
    {
        for (int i = y.Length - 1; i >= 0; i--)
        {
            ReadOnlySpan<Vector<double>> row = factor.Slice(Packed.Size(i), i + 1);
            Vector<double> solved = y[i] *= row[i];
            for (int j = 0; j < i; j++)
            {
                y[j] -= row[j] * solved;
            }
        }
    }

    /// <summary>Replaces a factor by the inverse of the matrix that it came from.</summary>
    public static void Invert(Span<Vector<double>> factor, int order)
    {
        ref Vector<double> first = ref MemoryMarshal.GetReference(factor[..Packed.Size(order)]);

        // First L⁻¹, then L⁻ᵀL⁻¹. In this order each entry is overwritten only after its last use.
        for (int i = 1; i < order; i++)
        {
            ref Vector<double> row = ref Unsafe.Add(ref first, Packed.Size(i));
            for (int j = 0; j < i; j++)
            {
                Vector<double> sum = Vector<double>.Zero;
                for (int k = j, at = Packed.Size(j) + j; k < i; at += ++k)
                {
                    sum = LaneMath.MultiplyAdd(Unsafe.Add(ref row, k), Unsafe.Add(ref first, at), sum);
                }

                Unsafe.Add(ref row, j) = -sum * Unsafe.Add(ref row, i);
            }
        }

        for (int i = 0; i < order; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                Vector<double> sum = Vector<double>.Zero;
                for (int k = i, at = Packed.Size(i); k < order; at += ++k)
                {
                    sum = LaneMath.MultiplyAdd(Unsafe.Add(ref first, at + i), Unsafe.Add(ref first, at + j), sum);
                }

                Unsafe.Add(ref first, Packed.Size(i) + j) = sum;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Forward(ref Vector<double> factor, int order, ref Vector<double> b)
    {
        Vector<double> squares = Vector<double>.Zero;
        ref Vector<double> row = ref factor;
        for (nint i = 0; i < order; i++)
        {
            Vector<double> sum = Vector<double>.Zero;
            for (nint k = 0; k < i; k++)
            {
                sum = LaneMath.MultiplyAdd(Unsafe.Add(ref row, k), Unsafe.Add(ref b, k), sum);
            }

            Vector<double> solved = (Unsafe.Add(ref b, i) - sum) * Unsafe.Add(ref row, i);
            Unsafe.Add(ref b, i) = solved;
            squares = LaneMath.MultiplyAdd(solved, solved, squares);
            row = ref Unsafe.Add(ref row, i + 1);
        }

        return squares;
    }
}
