using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using GrassFusion.LinearAlgebra;

namespace GrassFusion.Kernels;

/// <summary>A weighted sum of a matrix's rows, with the sums kept in registers.</summary>
internal static class Combination
{
    /// <summary>This many sums run side by side, which hides the latency of a multiply-add.</summary>
    private const int Tile = 5;

    /// <summary>The rows, and so the destination, must be a whole number of vectors long.</summary>
    public static void OfRows(ReadOnlySpan<double> rows, ReadOnlySpan<double> weights, Span<double> destination)
    {
        ref Vector<double> first = ref Unsafe.As<double, Vector<double>>(
            ref MemoryMarshal.GetReference(rows[..(weights.Length * destination.Length)]));
        ref Vector<double> target = ref Unsafe.As<double, Vector<double>>(ref MemoryMarshal.GetReference(destination));
        nuint width = (uint)destination.Length / (uint)Vector<double>.Count, v = 0;
        for (; v + Tile <= width; v += Tile)
        {
            Vector<double> s0 = default, s1 = default, s2 = default, s3 = default, s4 = default;
            nuint at = v;
            foreach (double weight in weights)
            {
                ref Vector<double> row = ref Unsafe.Add(ref first, at);
                var factor = new Vector<double>(weight);
                s0 = LaneMath.MultiplyAdd(factor, row, s0);
                s1 = LaneMath.MultiplyAdd(factor, Unsafe.Add(ref row, 1), s1);
                s2 = LaneMath.MultiplyAdd(factor, Unsafe.Add(ref row, 2), s2);
                s3 = LaneMath.MultiplyAdd(factor, Unsafe.Add(ref row, 3), s3);
                s4 = LaneMath.MultiplyAdd(factor, Unsafe.Add(ref row, 4), s4);
                at += width;
            }

            ref Vector<double> result = ref Unsafe.Add(ref target, v);
            result = s0;
            Unsafe.Add(ref result, 1) = s1;
            Unsafe.Add(ref result, 2) = s2;
            Unsafe.Add(ref result, 3) = s3;
            Unsafe.Add(ref result, 4) = s4;
        }

        for (; v < width; v++)
        {
            Vector<double> sum = default;
            nuint at = v;
            foreach (double weight in weights)
            {
                sum = LaneMath.MultiplyAdd(new Vector<double>(weight), Unsafe.Add(ref first, at), sum);
                at += width;
            }

            Unsafe.Add(ref target, v) = sum;
        }
    }
}
