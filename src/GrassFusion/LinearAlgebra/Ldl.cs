using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace GrassFusion.LinearAlgebra;

/// <summary>
/// Gaussian elimination on a symmetric positive definite system, which can stop part of the way. A filter needs that:
/// what is left after the first rows is the precision of the other unknowns. It allocates only to grow.
/// </summary>
internal sealed class Ldl
{
    /// <summary>Rounding can take a pivot to zero or below where the system is nearly singular.</summary>
    private const double LeastPivot = 1e-10;

    private double[] _system = [];
    private double[] _inverse = [];
    private int _stride;

    public int Order { get; private set; }

    /// <summary>The inverse of a matrix, of which only the upper triangle is read.</summary>
    public static Matrix Inverse(Matrix matrix) => Inverse(matrix, out _);

    public static Matrix Inverse(Matrix matrix, out double logDeterminant)
    {
        var (ldl, order) = (new Ldl(), matrix.Rows);
        ldl.Reset(order);
        for (int i = 0; i < order; i++)
        {
            matrix.Row(i).CopyTo(ldl.Row(i));
        }

        ldl.Eliminate(0, order);
        ldl.Invert(0, order);
        var inverse = new Matrix(order, order);
        logDeterminant = 0;
        for (int i = 0; i < order; i++)
        {
            ldl.InverseRow(i).CopyTo(inverse.Row(i));
            logDeterminant += Math.Log(ldl.Row(i)[i]);
        }

        return inverse;
    }

    /// <summary>Starts a system of zeros.</summary>
    public void Reset(int order)
    {
        (Order, _stride) = (order, (order + Vector<double>.Count) & -Vector<double>.Count);
        if (_system.Length < order * _stride)
        {
            (_system, _inverse) = (new double[2 * order * _stride], new double[2 * order * _stride]);
        }

        _system.AsSpan(0, order * _stride).Clear();
    }

    /// <summary>A row of the matrix, which counts from the diagonal on, and then its right-hand side.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<double> Row(int row) => _system.AsSpan(row * _stride, Order + 1);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<double> InverseRow(int row) => _inverse.AsSpan(row * _stride, Order);

    /// <summary>Eliminates these unknowns from all later rows.</summary>
    public void Eliminate(int first, int end)
    {
        var (stride, order) = (_stride, Order);
        ref double system = ref MemoryMarshal.GetReference(_system.AsSpan(0, order * stride));
        for (int c = first; c < Math.Min(end, order); c++)
        {
            ref double pivotRow = ref Unsafe.Add(ref system, c * stride);
            ref double pivot = ref Unsafe.Add(ref pivotRow, c);
            pivot = pivot > LeastPivot ? pivot : LeastPivot;
            double scale = -1 / pivot;
            for (int i = c + 1; i < order; i++)
            {
                ref double row = ref Unsafe.Add(ref system, i * stride);
                var factor = new Vector<double>(scale * Unsafe.Add(ref pivotRow, i));
                for (int j = i & -Vector<double>.Count; j < stride; j += Vector<double>.Count)
                {
                    LaneMath.MultiplyAdd(factor, Vectors.Load(ref pivotRow, j), Vectors.Load(ref row, j))
                        .StoreUnsafe(ref row, (nuint)j);
                }
            }
        }
    }

    /// <summary>Solves for the first <paramref name="count"/> unknowns, given the later ones.</summary>
    public void Substitute(Span<double> solution, int count)
    {
        for (int i = count - 1; i >= 0; i--)
        {
            ReadOnlySpan<double> row = Row(i);
            solution[i] = (row[Order] - Vectors.Dot(row[(i + 1)..Order], solution[(i + 1)..])) / row[i];
        }
    }

    /// <summary>
    /// Extends the inverse, which is known from row <paramref name="end"/> on, back to row <paramref name="first"/>.
    /// This is Takahashi's recursion, and those rows must have been eliminated.
    /// </summary>
    public void Invert(int first, int end)
    {
        var (stride, order) = (_stride, Order);
        ref double inverse = ref MemoryMarshal.GetReference(_inverse.AsSpan(0, order * stride));
        for (int i = end - 1; i >= first; i--)
        {
            ReadOnlySpan<double> factors = Row(i);
            double scale = 1 / factors[i], diagonal = 1;
            for (int j = (i + 1) & -Vector<double>.Count; j < order; j += Vector<double>.Count)
            {
                Vector<double> sum = default;
                for (int c = i + 1; c < order; c++)
                {
                    sum = LaneMath.MultiplyAdd(new(factors[c]), Vectors.Load(ref inverse, (c * stride) + j), sum);
                }

                (sum * -scale).StoreUnsafe(ref inverse, (nuint)((i * stride) + j));
            }

            Span<double> row = InverseRow(i);
            for (int c = i + 1; c < order; c++)
            {
                diagonal -= factors[c] * row[c];
                Unsafe.Add(ref inverse, (c * stride) + i) = row[c];
            }

            row[i] = diagonal * scale;
        }
    }
}
