using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using GrassFusion.LinearAlgebra;

namespace GrassFusion.Geometry;

/// <summary>
/// Distances and Logs of several pairs of subspaces at once, one pair in each vector lane. A pair enters as G = UᵢUⱼᵀ
/// and leaves as its link B, for which Logᵢ(j) is the tangent part of B·Uⱼ and Logⱼ(i) that of Bᵀ·Uᵢ.
/// </summary>
internal sealed class PairBatch(int rank)
{
    private readonly int _area = rank * rank;
    private readonly Vector<double>[] _crosses = new Vector<double>[LaneJacobi.Groups * rank * rank];
    private readonly Vector<double>[] _squares = new Vector<double>[LaneJacobi.Groups * rank * rank];
    private readonly Vector<double>[] _axes = new Vector<double>[LaneJacobi.Groups * rank * rank];
    private readonly Vector<double>[] _turned = new Vector<double>[rank * rank];
    private readonly double[] _squaredDistances = new double[Capacity];

    public static int Capacity => LaneJacobi.Groups * Vector<double>.Count;

    /// <summary>Puts in a slot the rank × rank block G whose rows start <paramref name="stride"/> apart.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Load(int slot, ReadOnlySpan<double> block, int stride)
    {
        Span<double> lane = Lane(_crosses, slot);
        for (int row = 0, at = 0; row < rank; row++)
        {
            foreach (double value in block.Slice(row * stride, rank))
            {
                lane[at] = value;
                at += Vector<double>.Count;
            }
        }
    }

    /// <summary>Finds the distances of the first <paramref name="count"/> slots, and their links if wanted.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(int count, bool withLinks)
    {
        // What an earlier batch left in a spare slot could add a sweep, and so change the last bits of the others.
        for (int slot = count; slot < Capacity; slot++)
        {
            Span<double> lane = Lane(_crosses, slot);
            for (int at = 0; at < _area; at++)
            {
                lane[at * Vector<double>.Count] = 0;
            }
        }

        for (int start = 0; start < _crosses.Length; start += _area)
        {
            for (int row = 0; row < rank; row++)
            {
                for (int column = 0; column <= row; column++)
                {
                    _squares[start + (row * rank) + column] = Dot(
                        ref _crosses[start + (row * rank)], 1, ref _crosses[start + (column * rank)], 1);
                }
            }
        }

        LaneJacobi.Diagonalise(_squares, withLinks ? _axes : [], rank);
        for (int slot = 0; slot < count; slot++)
        {
            Span<double> lane = Lane(_squares, slot);
            double sum = 0;
            for (int k = 0; k < rank; k++)
            {
                ref double diagonal = ref lane[k * (rank + 1) * Vector<double>.Count];
                (double angle, diagonal) = Grassmann.Arc(diagonal);
                sum += angle * angle;
            }

            _squaredDistances[slot] = sum;
        }

        for (int start = 0; withLinks && start < _crosses.Length; start += _area)
        {
            Link(start);
        }
    }

    public double SquaredDistance(int slot) => _squaredDistances[slot];

    /// <summary>Writes a slot's link B as a block whose rows start <paramref name="stride"/> apart.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void StoreLink(int slot, Span<double> block, int stride)
    {
        Span<double> lane = Lane(_crosses, slot);
        for (int row = 0, at = 0; row < rank; row++)
        {
            foreach (ref double value in block.Slice(row * stride, rank))
            {
                value = lane[at];
                at += Vector<double>.Count;
            }
        }
    }

    /// <summary>G ← Vᵀ · diag(gains) · V · G, with V the axes; the gains have replaced the eigenvalues.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Link(int start)
    {
        for (int row = 0; row < rank; row++)
        {
            Vector<double> gain = _squares[start + (row * (rank + 1))];
            for (int column = 0; column < rank; column++)
            {
                _turned[(row * rank) + column] =
                    gain * Dot(ref _axes[start + (row * rank)], 1, ref _crosses[start + column], rank);
            }
        }

        for (int row = 0; row < rank; row++)
        {
            for (int column = 0; column < rank; column++)
            {
                _crosses[start + (row * rank) + column] = Dot(ref _axes[start + row], rank, ref _turned[column], rank);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector<double> Dot(ref Vector<double> x, nint xStride, ref Vector<double> y, nint yStride)
    {
        Vector<double> sum = default;
        for (nint left = rank, i = 0, j = 0; left > 0; left--, i += xStride, j += yStride)
        {
            sum = LaneMath.MultiplyAdd(Unsafe.Add(ref x, i), Unsafe.Add(ref y, j), sum);
        }

        return sum;
    }

    /// <summary>A slot's entries, which lie one vector's width apart.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<double> Lane(Span<Vector<double>> matrices, int slot) =>
        MemoryMarshal.Cast<Vector<double>, double>(
            matrices[(slot / Vector<double>.Count * _area)..])[(slot % Vector<double>.Count)..];
}
