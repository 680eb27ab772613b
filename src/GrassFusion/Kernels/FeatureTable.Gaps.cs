using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using GrassFusion.LinearAlgebra;

namespace GrassFusion.Kernels;

/// <summary>
/// The same sums for a record that observes most features. Its constant terms, which are the bulk of the table, are
/// then the sum over all features less that over its gaps.
/// </summary>
internal sealed partial class FeatureTable
{
    /// <summary>A count below this is what rounding left of one that is zero.</summary>
    private const double LeastCount = 1e-7;

    /// <summary>The constant terms of all features together.</summary>
    private double[] _totals = [];

    /// <summary>Readies a filled table for <see cref="GatherByGaps"/>.</summary>
    public void SumFeatures()
    {
        ref Vector<double> row = ref FirstVector(Terms);
        Span<Vector<double>> totals = MemoryMarshal.Cast<double, Vector<double>>(_totals.AsSpan(0, ConstantLength));
        for (int t = 0; t < _tiles; t++)
        {
            Span<Vector<double>> total = totals.Slice(t * ConstantVectors, ConstantVectors);
            for (int j = 0; j < Features; j++, row = ref Unsafe.Add(ref row, TileVectors))
            {
                for (int v = 0; v < ConstantVectors; v++)
                {
                    total[v] += Unsafe.Add(ref row, v);
                }
            }
        }
    }

    /// <summary>Hands out to each feature what <see cref="ScatterByGaps"/> has added to all of them.</summary>
    /// <param name="countTerm">The constant term that counts a feature's values.</param>
    public void SpreadTotals(int countTerm)
    {
        FeatureColumn counts = Constant(countTerm);
        ref Vector<double> first = ref FirstVector(Terms);
        Span<Vector<double>> totals = MemoryMarshal.Cast<double, Vector<double>>(_totals.AsSpan(0, ConstantLength));
        for (int j = 0; j < Features; j++)
        {
            bool isSeen = counts[j] + _totals[countTerm] > LeastCount;
            for (int t = 0; t < _tiles; t++)
            {
                ref Vector<double> row = ref Unsafe.Add(ref first, ((t * Features) + j) * TileVectors);
                for (int v = 0; v < ConstantVectors; v++, row = ref Unsafe.Add(ref row, 1))
                {
                    row = isSeen ? row + totals[(t * ConstantVectors) + v] : default;
                }
            }
        }
    }

    /// <summary>As <see cref="Gather"/>. The gaps are all the other features.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double GatherByGaps(
        ReadOnlySpan<int> features, ReadOnlySpan<double> values, ReadOnlySpan<int> gaps, Span<double> constant,
        Span<double> linear)
    {
        ref Vector<double> first = ref FirstVector(_storage.Span);
        ref Vector<double> total = ref FirstVector(_totals);
        ref Vector<double> c = ref FirstVector(constant[..ConstantLength]);
        ref Vector<double> tile = ref first;
        for (int t = 0; t < _tiles; t++)
        {
            Vector<double> c0 = total, c1 = Unsafe.Add(ref total, 1), c2 = Unsafe.Add(ref total, 2),
                c3 = Unsafe.Add(ref total, 3), c4 = Unsafe.Add(ref total, 4), c5 = Unsafe.Add(ref total, 5);
            foreach (int gap in gaps)
            {
                ref Vector<double> row = ref Unsafe.Add(ref tile, (nuint)(uint)gap * TileVectors);
                c0 -= row;
                c1 -= Unsafe.Add(ref row, 1);
                c2 -= Unsafe.Add(ref row, 2);
                c3 -= Unsafe.Add(ref row, 3);
                c4 -= Unsafe.Add(ref row, 4);
                c5 -= Unsafe.Add(ref row, 5);
            }

            c = c0;
            Unsafe.Add(ref c, 1) = c1;
            Unsafe.Add(ref c, 2) = c2;
            Unsafe.Add(ref c, 3) = c3;
            Unsafe.Add(ref c, 4) = c4;
            Unsafe.Add(ref c, 5) = c5;
            c = ref Unsafe.Add(ref c, ConstantVectors);
            total = ref Unsafe.Add(ref total, ConstantVectors);
            tile = ref Unsafe.Add(ref tile, Features * TileVectors);
        }

        // Two cells at a time, which hides the latency of a multiply-add.
        ref Vector<double> l = ref FirstVector(linear[..LinearLength]);
        ref double squares = ref MemoryMarshal.GetArrayDataReference(_squares);
        ref int feature = ref MemoryMarshal.GetReference(features);
        ref double value = ref MemoryMarshal.GetReference(values[..features.Length]);
        nuint count = (uint)features.Length, i;
        tile = ref Unsafe.Add(ref first, ConstantVectors);
        for (int t = 0; t < _linearTiles; t++)
        {
            Vector<double> l0 = default, l1 = default, l2 = default, l3 = default;
            for (i = 0; i < count; i += 2)
            {
                ref Vector<double> row =
                    ref Unsafe.Add(ref tile, (nuint)(uint)Unsafe.Add(ref feature, i) * TileVectors);
                var x = new Vector<double>(Unsafe.Add(ref value, i));
                l0 = LaneMath.MultiplyAdd(x, row, l0);
                l1 = LaneMath.MultiplyAdd(x, Unsafe.Add(ref row, 1), l1);
                if (i + 1 < count)
                {
                    row = ref Unsafe.Add(ref tile, (nuint)(uint)Unsafe.Add(ref feature, i + 1) * TileVectors);
                    x = new Vector<double>(Unsafe.Add(ref value, i + 1));
                    l2 = LaneMath.MultiplyAdd(x, row, l2);
                    l3 = LaneMath.MultiplyAdd(x, Unsafe.Add(ref row, 1), l3);
                }
            }

            l = l0 + l2;
            Unsafe.Add(ref l, 1) = l1 + l3;
            l = ref Unsafe.Add(ref l, LinearVectors);
            tile = ref Unsafe.Add(ref tile, Features * TileVectors);
        }

        double even = 0, odd = 0;
        for (i = 0; i < count; i++)
        {
            double x = Unsafe.Add(ref value, i);
            (even, odd) = (odd, even + (x * x * Unsafe.Add(ref squares, (uint)Unsafe.Add(ref feature, i))));
        }

        return even + odd;
    }

    /// <summary>As <see cref="Scatter"/>, once <see cref="SpreadTotals"/> has followed the last record.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ScatterByGaps(
        ReadOnlySpan<int> features, ReadOnlySpan<double> values, ReadOnlySpan<int> gaps, Span<double> constant,
        Span<double> linear, double square)
    {
        ref Vector<double> first = ref FirstVector(_storage.Span);
        ref Vector<double> total = ref FirstVector(_totals);
        ref Vector<double> c = ref FirstVector(constant[..ConstantLength]);
        ref Vector<double> tile = ref first;
        for (int t = 0; t < _tiles; t++)
        {
            Vector<double> c0 = c, c1 = Unsafe.Add(ref c, 1), c2 = Unsafe.Add(ref c, 2), c3 = Unsafe.Add(ref c, 3),
                c4 = Unsafe.Add(ref c, 4), c5 = Unsafe.Add(ref c, 5);
            total += c0;
            Unsafe.Add(ref total, 1) += c1;
            Unsafe.Add(ref total, 2) += c2;
            Unsafe.Add(ref total, 3) += c3;
            Unsafe.Add(ref total, 4) += c4;
            Unsafe.Add(ref total, 5) += c5;
            foreach (int gap in gaps)
            {
                ref Vector<double> row = ref Unsafe.Add(ref tile, (nuint)(uint)gap * TileVectors);
                row -= c0;
                Unsafe.Add(ref row, 1) -= c1;
                Unsafe.Add(ref row, 2) -= c2;
                Unsafe.Add(ref row, 3) -= c3;
                Unsafe.Add(ref row, 4) -= c4;
                Unsafe.Add(ref row, 5) -= c5;
            }

            c = ref Unsafe.Add(ref c, ConstantVectors);
            total = ref Unsafe.Add(ref total, ConstantVectors);
            tile = ref Unsafe.Add(ref tile, Features * TileVectors);
        }

        ref Vector<double> l = ref FirstVector(linear[..LinearLength]);
        Span<double> squares = Squares;
        values = values[..features.Length];
        for (int i = 0; i < features.Length; i++)
        {
            squares[features[i]] += square * values[i] * values[i];
        }

        tile = ref Unsafe.Add(ref first, ConstantVectors);
        for (int t = 0; t < _linearTiles; t++)
        {
            Vector<double> l0 = l, l1 = Unsafe.Add(ref l, 1);
            for (int i = 0; i < features.Length; i++)
            {
                ref Vector<double> row = ref Unsafe.Add(ref tile, (nuint)(uint)features[i] * TileVectors);
                var x = new Vector<double>(values[i]);
                row = LaneMath.MultiplyAdd(x, l0, row);
                Unsafe.Add(ref row, 1) = LaneMath.MultiplyAdd(x, l1, Unsafe.Add(ref row, 1));
            }

            l = ref Unsafe.Add(ref l, LinearVectors);
            tile = ref Unsafe.Add(ref tile, Features * TileVectors);
        }
    }
}
