using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using GrassFusion.LinearAlgebra;

namespace GrassFusion.Kernels;

/// <summary>
/// A cheap lower bound on one record's misfit to several subspaces, a subspace in each single-precision lane.
/// It is the misfit of a few of the record's values: each further value could only add to it, and so could the
/// doubt about the loadings, which it leaves out. It writes into its own table, so each thread needs its own.
/// </summary>
internal sealed class MisfitFloor
{
    /// <summary>
    /// Above this rank the floor costs more than the projections that it can save, and rounding could outgrow
    /// <see cref="Margin"/>.
    /// </summary>
    public const int HighestRank = 12;

    /// <summary>
    /// The values used beyond the rank. With fewer, a record would too often fit a wrong subspace by chance.
    /// </summary>
    private const int SpareValues = 7;

    /// <summary>
    /// The share taken off the Gram matrix's diagonal. That lowers it by more than all rounding can raise it,
    /// however ill-conditioned it is, so that the floor holds in single precision.
    /// </summary>
    private const float Margin = 1e-4f;

    /// <summary>
    /// The Gram matrix is summed in squares of this side, which with their operands fill the registers.
    /// </summary>
    private const int Tile = 3;

    /// <summary>
    /// For each feature, over its noise deviation: the loadings, the record's value less the offset, padding, then 1
    /// and the offset.
    /// </summary>
    private readonly AlignedMemory _table;

    private readonly AlignedMemory _gram;
    private readonly int[] _chosenRows;
    private readonly int _rank;
    private readonly int _side;

    /// <param name="features">The number of features.</param>
    /// <param name="rank">The highest rank in any lane.</param>
    public MisfitFloor(int features, int rank)
    {
        (_rank, _side, _chosenRows) = (rank, (rank + Tile) / Tile * Tile, new int[rank + SpareValues]);
        _table = new AlignedMemory(features * RowVectors * Vector<double>.Count);
        _gram = new AlignedMemory(_side * _side * Vector<double>.Count);
    }

    public static int Lanes => Vector<float>.Count;

    private int RowVectors => _side + 2;

    /// <summary>Gives a lane's subspace its parameters for one feature.</summary>
    public void Set(int lane, int feature, ReadOnlySpan<double> loadings, double offset, double noiseVariance)
    {
        Span<float> row = MemoryMarshal.Cast<double, float>(_table.Span)
            .Slice(feature * RowVectors * Lanes, RowVectors * Lanes)[lane..];
        double weight = 1 / Math.Sqrt(noiseVariance);
        for (int a = 0; a < loadings.Length; a++)
        {
            row[a * Lanes] = (float)(loadings[a] * weight);
        }

        (row[_side * Lanes], row[(_side + 1) * Lanes]) = ((float)weight, (float)(offset * weight));
    }

    /// <summary>
    /// The floor in each lane, or zero where single precision cannot tell. The features must lie within the table.
    /// </summary>
    public Vector<float> Of(ReadOnlySpan<int> features, ReadOnlySpan<double> values)
    {
        ref Vector<float> table = ref FirstVector(_table), gram = ref FirstVector(_gram);
        Span<int> rows = _chosenRows.AsSpan(0, Math.Min(_chosenRows.Length, features.Length));
        Vector<float> offsetSquares = Choose(ref table, rows, features, values);
        for (nint i = 0; i < _side; i += Tile)
        {
            for (nint j = 0; j <= i; j += Tile)
            {
                SumTile(
                    ref Unsafe.Add(ref table, i),
                    ref Unsafe.Add(ref table, j),
                    rows,
                    ref Unsafe.Add(ref gram, (i * _side) + j),
                    _side);
            }
        }

        // Subtracting a large offset rounds by its size, and not by the size of what is left.
        Vector<float> floor = Eliminate(ref gram, _rank, _side) - (offsetSquares * (Margin * Margin));
        return Vector.ConditionalSelect(Vector.GreaterThan(floor, Vector<float>.Zero) & Vector.LessThan(
            floor, new Vector<float>(float.MaxValue)), floor, Vector<float>.Zero);
    }

    private static ref Vector<float> FirstVector(in AlignedMemory memory) =>
        ref Unsafe.As<double, Vector<float>>(ref MemoryMarshal.GetReference(memory.Span));

    private static void SumTile(
        ref Vector<float> left, ref Vector<float> right, ReadOnlySpan<int> rows, ref Vector<float> target, nint stride)
    {
        Vector<float> s00 = default, s01 = default, s02 = default, s10 = default, s11 = default, s12 = default,
            s20 = default, s21 = default, s22 = default;
        foreach (int row in rows)
        {
            ref Vector<float> x = ref Unsafe.Add(ref left, (uint)row), y = ref Unsafe.Add(ref right, (uint)row);
            Vector<float> y0 = y, y1 = Unsafe.Add(ref y, 1), y2 = Unsafe.Add(ref y, 2), factor = x;
            s00 = LaneMath.MultiplyAdd(factor, y0, s00);
            s01 = LaneMath.MultiplyAdd(factor, y1, s01);
            s02 = LaneMath.MultiplyAdd(factor, y2, s02);
            factor = Unsafe.Add(ref x, 1);
            s10 = LaneMath.MultiplyAdd(factor, y0, s10);
            s11 = LaneMath.MultiplyAdd(factor, y1, s11);
            s12 = LaneMath.MultiplyAdd(factor, y2, s12);
            factor = Unsafe.Add(ref x, 2);
            s20 = LaneMath.MultiplyAdd(factor, y0, s20);
            s21 = LaneMath.MultiplyAdd(factor, y1, s21);
            s22 = LaneMath.MultiplyAdd(factor, y2, s22);
        }

        Store(ref target, s00, s01, s02);
        Store(ref Unsafe.Add(ref target, stride), s10, s11, s12);
        Store(ref Unsafe.Add(ref target, 2 * stride), s20, s21, s22);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store(ref Vector<float> target, Vector<float> first, Vector<float> second, Vector<float> third)
    {
        target = first;
        Unsafe.Add(ref target, 1) = second;
        Unsafe.Add(ref target, 2) = third;
    }

    /// <summary>
    /// Eliminates the directions from the lower triangle and returns what is left of its corner, or zero after a pivot
    /// that is not positive.
    /// </summary>
    private static Vector<float> Eliminate(ref Vector<float> gram, nint rank, nint stride)
    {
        ref Vector<float> diagonal = ref gram;
        for (nint a = 0; a < rank; a++, diagonal = ref Unsafe.Add(ref diagonal, stride + 1))
        {
            diagonal = (diagonal + Vector<float>.One) * (1 - Margin);
        }

        diagonal *= 1 - Margin;
        Vector<int> sound = Vector<int>.AllBitsSet;
        ref Vector<float> pivot = ref gram;
        for (nint left = rank; left > 0; left--, pivot = ref Unsafe.Add(ref pivot, stride + 1))
        {
            sound &= Vector.GreaterThan(pivot, Vector<float>.Zero);
            Vector<float> inverse = new Vector<float>(-1) / pivot;
            ref Vector<float> row = ref pivot;
            for (nint i = 1; i <= left; i++)
            {
                row = ref Unsafe.Add(ref row, stride);
                Vector<float> factor = row * inverse;
                ref Vector<float> above = ref pivot;
                for (nint j = 1; j <= i; j++)
                {
                    above = ref Unsafe.Add(ref above, stride);
                    Unsafe.Add(ref row, j) = LaneMath.MultiplyAdd(factor, above, Unsafe.Add(ref row, j));
                }
            }
        }

        return pivot & Vector.AsVectorSingle(sound);
    }

    /// <summary>
    /// Takes values from all over the record, since neighbouring features often agree. Returns the sum of their squared
    /// offsets.
    /// </summary>
    private Vector<float> Choose(
        ref Vector<float> table, Span<int> rows, ReadOnlySpan<int> features, ReadOnlySpan<double> values)
    {
        Vector<float> offsetSquares = default;
        int step = features.Length / Math.Max(rows.Length, 1), width = RowVectors, side = _side, rank = _rank;
        for (int i = 0, cell = 0; i < rows.Length; i++, cell += step)
        {
            ref Vector<float> row = ref Unsafe.Add(ref table, (uint)(rows[i] = features[cell] * width));
            Vector<float> offset = Unsafe.Add(ref row, side + 1);
            Unsafe.Add(ref row, rank) = (Unsafe.Add(ref row, side) * (float)values[cell]) - offset;
            offsetSquares += offset * offset;
        }

        return offsetSquares;
    }
}
