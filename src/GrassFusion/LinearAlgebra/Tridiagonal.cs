using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace GrassFusion.LinearAlgebra;

/// <summary>A symmetric matrix reduced to tridiagonal form by Householder reflections.</summary>
internal sealed class Tridiagonal
{
    // Entries are at most 1, so a row this short is zero already, and squaring it further would underflow.
    private const double NegligibleSquare = 1e-60;

    // Row i holds, left of the diagonal, the vector u of the reflection I − uuᵀ.
    private readonly Matrix _reflections;

    /// <param name="matrix">Entries at most 1 in size. Its lower triangle is read and overwritten.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Tridiagonal(Matrix matrix)
    {
        int n = matrix.Rows;
        _reflections = matrix;
        Diagonal = new double[n];
        OffDiagonal = new double[n];

        // Each reflection's update, −vwᵀ − wvᵀ, waits for the next one's product, so that the matrix is read once a
        // step.
        double[] v = new double[n], w = new double[n], product = new double[n];
        for (int i = n - 1; i >= 0; i--)
        {
            Span<double> row = matrix.Row(i)[..(i + 1)], u = row[..i];
            Vectors.AddScaled(v.AsSpan(0, i + 1), -w[i], row);
            Vectors.AddScaled(w.AsSpan(0, i + 1), -v[i], row);
            Diagonal[i] = row[i];
            if (i == 0)
            {
                break;
            }

            OffDiagonal[i - 1] = MakeReflection(u);
            Array.Clear(product);
            for (int j = 0; j < i; j++)
            {
                UpdateAndMultiply(matrix.Row(j)[..(j + 1)], v, w, u, product);
            }

            Vectors.AddScaled(u, -0.5 * Vectors.Dot(u, product), product);
            u.CopyTo(v);
            (w, product) = (product, w);
        }
    }

    public double[] Diagonal { get; }

    /// <summary>Entry i joins rows i and i + 1. The last is zero.</summary>
    public double[] OffDiagonal { get; }

    /// <summary>Turns eigenvectors of the tridiagonal form, one a row, into those of the original matrix.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Restore(Matrix vectors)
    {
        for (int i = 1; i < _reflections.Rows; i++)
        {
            Span<double> u = _reflections.Row(i)[..i];
            for (int k = 0; k < vectors.Rows; k++)
            {
                Vectors.AddScaled(u, -Vectors.Dot(u, vectors.Row(k)), vectors.Row(k));
            }
        }
    }

    /// <summary>
    /// Overwrites x with the reflection that sends it to a multiple of its last axis, and returns the multiple.
    /// </summary>
    private static double MakeReflection(Span<double> x)
    {
        double square = Vectors.Dot(x, x);
        if (square < NegligibleSquare)
        {
            x.Clear();
            return 0;
        }

        double last = x[^1], image = -Math.CopySign(Math.Sqrt(square), last);
        x[^1] -= image;
        Vectors.Scale(x, 1 / Math.Sqrt(square - (last * image)));
        return image;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void UpdateAndMultiply(Span<double> row, double[] v, double[] w, Span<double> u, double[] product)
    {
        int j = row.Length - 1, k = 0;
        double vj = -v[j], wj = -w[j], uj = u[j];
        ref double entries = ref MemoryMarshal.GetReference(row);
        ref double vs = ref v[0], ws = ref w[0], us = ref u[0], products = ref product[0];
        Vector<double> sums = default, vjs = new(vj), wjs = new(wj), ujs = new(uj);
        for (; k + Vector<double>.Count <= j; k += Vector<double>.Count)
        {
            Vector<double> entry = LaneMath.MultiplyAdd(vjs, Vectors.Load(ref ws, k), Vectors.Load(ref entries, k));
            entry = LaneMath.MultiplyAdd(wjs, Vectors.Load(ref vs, k), entry);
            entry.StoreUnsafe(ref entries, (nuint)k);
            sums = LaneMath.MultiplyAdd(entry, Vectors.Load(ref us, k), sums);
            LaneMath.MultiplyAdd(entry, ujs, Vectors.Load(ref products, k)).StoreUnsafe(ref products, (nuint)k);
        }

        double sum = Vector.Sum(sums);
        for (; k < j; k++)
        {
            double entry = row[k] += (vj * w[k]) + (wj * v[k]);
            sum += entry * u[k];
            product[k] += entry * uj;
        }

        row[j] += 2 * vj * w[j];
        product[j] += sum + (row[j] * uj);
    }
}
