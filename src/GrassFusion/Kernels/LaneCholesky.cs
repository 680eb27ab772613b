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

    /// <summary>Sums for this many rows or columns run side by side, which hides a multiply-add's latency.</summary>
    private const int RowsAtOnce = 4;

    /// <summary>
    /// Factors in place and returns the log determinant. Rounding can push a pivot below what it is known
    /// to be at least, so it is raised to <paramref name="leastPivot"/>.
    /// </summary>
    public static Vector<double> Factor(Span<Vector<double>> matrix, int order, double leastPivot)
    {
        ref Vector<double> first = ref MemoryMarshal.GetReference(matrix[..Packed.Size(order)]);
        Vector<double> logDeterminant = Vector<double>.Zero, product = Vector<double>.One, least = new(leastPivot);
        for (int i = 0, solved = 0; i < order; i++)
        {
            ref Vector<double> row = ref Unsafe.Add(ref first, Packed.Size(i));
            if (i % RowsAtOnce == 0)
            {
                solved = i >= RowsAtOnce && i + RowsAtOnce <= order ? ForwardRows(ref first, i) : 0;
            }

            Vector<double> squares = Forward(ref first, i, ref row, solved);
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
            ref MemoryMarshal.GetReference(b),
            solved: 0);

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
            int j = 0;
            for (; j + RowsAtOnce <= i + 1; j += RowsAtOnce)
            {
                Vector<double> s0 = default, s1 = default, s2 = default, s3 = default;
                for (nint k = i, at = Packed.Size(i); k < order; at += ++k)
                {
                    Vector<double> entry = Unsafe.Add(ref first, at + i);
                    ref Vector<double> others = ref Unsafe.Add(ref first, at + j);
                    s0 = LaneMath.MultiplyAdd(entry, others, s0);
                    s1 = LaneMath.MultiplyAdd(entry, Unsafe.Add(ref others, 1), s1);
                    s2 = LaneMath.MultiplyAdd(entry, Unsafe.Add(ref others, 2), s2);
                    s3 = LaneMath.MultiplyAdd(entry, Unsafe.Add(ref others, 3), s3);
                }

                ref Vector<double> sums = ref Unsafe.Add(ref first, Packed.Size(i) + j);
                sums = s0;
                Unsafe.Add(ref sums, 1) = s1;
                Unsafe.Add(ref sums, 2) = s2;
                Unsafe.Add(ref sums, 3) = s3;
            }

            for (; j <= i; j++)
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

    /// <summary>Solves the first <paramref name="top"/> entries of the rows from there on, and returns that.</summary>
    private static int ForwardRows(ref Vector<double> factor, int top)
    {
        ref Vector<double> b0 = ref Unsafe.Add(ref factor, Packed.Size(top));
        ref Vector<double> b1 = ref Unsafe.Add(ref b0, top + 1);
        ref Vector<double> b2 = ref Unsafe.Add(ref b1, top + 2);
        ref Vector<double> b3 = ref Unsafe.Add(ref b2, top + 3);
        ref Vector<double> row = ref factor;
        for (nint i = 0; i < top; i++)
        {
            Vector<double> s0 = default, s1 = default, s2 = default, s3 = default;
            for (nint k = 0; k < i; k++)
            {
                Vector<double> entry = Unsafe.Add(ref row, k);
                s0 = LaneMath.MultiplyAdd(entry, Unsafe.Add(ref b0, k), s0);
                s1 = LaneMath.MultiplyAdd(entry, Unsafe.Add(ref b1, k), s1);
                s2 = LaneMath.MultiplyAdd(entry, Unsafe.Add(ref b2, k), s2);
                s3 = LaneMath.MultiplyAdd(entry, Unsafe.Add(ref b3, k), s3);
            }

            Vector<double> reciprocal = Unsafe.Add(ref row, i);
            Unsafe.Add(ref b0, i) = (Unsafe.Add(ref b0, i) - s0) * reciprocal;
            Unsafe.Add(ref b1, i) = (Unsafe.Add(ref b1, i) - s1) * reciprocal;
            Unsafe.Add(ref b2, i) = (Unsafe.Add(ref b2, i) - s2) * reciprocal;
            Unsafe.Add(ref b3, i) = (Unsafe.Add(ref b3, i) - s3) * reciprocal;
            row = ref Unsafe.Add(ref row, i + 1);
        }

        return top;
    }

    /// <summary>Forward substitution, of which the first <paramref name="solved"/> entries are done.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Forward(ref Vector<double> factor, int order, ref Vector<double> b, int solved)
    {
        Vector<double> squares = Vector<double>.Zero;
        for (nint i = 0; i < solved; i++)
        {
            squares = LaneMath.MultiplyAdd(Unsafe.Add(ref b, i), Unsafe.Add(ref b, i), squares);
        }

        ref Vector<double> row = ref Unsafe.Add(ref factor, Packed.Size(solved));
        for (nint i = solved; i < order; i++)
        {
            Vector<double> sum = Vector<double>.Zero;
            for (nint k = 0; k < i; k++)
            {
                sum = LaneMath.MultiplyAdd(Unsafe.Add(ref row, k), Unsafe.Add(ref b, k), sum);
            }

            Vector<double> entry = (Unsafe.Add(ref b, i) - sum) * Unsafe.Add(ref row, i);
            Unsafe.Add(ref b, i) = entry;
            squares = LaneMath.MultiplyAdd(entry, entry, squares);
            row = ref Unsafe.Add(ref row, i + 1);
        }

        return squares;
    }
}
