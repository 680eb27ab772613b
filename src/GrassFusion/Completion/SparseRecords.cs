using System.Runtime.CompilerServices;
using GrassFusion.LinearAlgebra;

namespace GrassFusion.Completion;

/// <summary>
/// Records as lists of their observed cells, in standardised units, so that work grows with those cells alone.
/// </summary>
internal sealed class SparseRecords(FeatureProfile profile, int[] starts, int[] features, double[] values)
{
    /// <summary>
    /// Beyond this many deviations a value is a spike, which least-squares steps should not feel in full.
    /// </summary>
    public const double SpikeLimit = 6;

    /// <summary>From this share of the cells observed, sums are cheaper to take by the gaps.</summary>
    private const double DenseShare = 0.58;

    private int[]? _gaps;

    public int Count => starts.Length - 1;

    public int FeatureCount => profile.Origin.Length;

    public FeatureProfile Profile => profile;

    public int Cells => starts[^1];

    public double CellsPerRecord => Cells / Math.Max(1.0, Count);

    public bool IsDense { get; } = starts[^1] >= DenseShare * (starts.Length - 1) * profile.Origin.Length;

    public int Observed(int record) => starts[record + 1] - starts[record];

    public ReadOnlySpan<int> Features(int record) => features.AsSpan(starts[record], Observed(record));

    public Span<double> Values(int record) => values.AsSpan(starts[record], Observed(record));

    /// <summary>The features that a record does not observe. They are listed at the first call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<int> Gaps(int record) =>
        (_gaps ?? ListGaps()).AsSpan((record * FeatureCount) - starts[record], FeatureCount - Observed(record));

    /// <summary>A copy of the chosen records.</summary>
    public SparseRecords Take(ReadOnlySpan<int> records)
    {
        int[] newStarts = new int[records.Length + 1];
        for (int i = 0; i < records.Length; i++)
        {
            newStarts[i + 1] = newStarts[i] + Observed(records[i]);
        }

        int[] newFeatures = new int[newStarts[^1]];
        double[] newValues = new double[newStarts[^1]];
        for (int i = 0; i < records.Length; i++)
        {
            Features(records[i]).CopyTo(newFeatures.AsSpan(newStarts[i]));
            Values(records[i]).CopyTo(newValues.AsSpan(newStarts[i]));
        }

        return new SparseRecords(profile, newStarts, newFeatures, newValues);
    }

    /// <summary>
    /// Deals the cells into two sets over the same records, by a test of the record's number and the cell's place in
    /// it.
    /// </summary>
    public (SparseRecords Kept, SparseRecords Chosen) SplitCells(Func<int, int, bool> choose)
    {
        // Counted first, since a large table has no room for lists that grow and are copied.
        var isChosen = new System.Collections.BitArray(Cells);
        int[][] newStarts = [new int[Count + 1], new int[Count + 1]];
        for (int i = 0, chosen = 0; i < Count; i++)
        {
            for (int cell = starts[i]; cell < starts[i + 1]; cell++)
            {
                chosen += (isChosen[cell] = choose(i, cell - starts[i])) ? 1 : 0;
            }

            (newStarts[0][i + 1], newStarts[1][i + 1]) = (starts[i + 1] - chosen, chosen);
        }

        int[][] newFeatures = Array.ConvertAll(newStarts, side => new int[side[^1]]);
        double[][] newValues = Array.ConvertAll(newStarts, side => new double[side[^1]]);
        int[] next = [0, 0];
        for (int cell = 0; cell < Cells; cell++)
        {
            int side = isChosen[cell] ? 1 : 0;
            (newFeatures[side][next[side]], newValues[side][next[side]]) = (features[cell], values[cell]);
            next[side]++;
        }

        return (new(profile, newStarts[0], newFeatures[0], newValues[0]),
            new(profile, newStarts[1], newFeatures[1], newValues[1]));
    }

    /// <summary>The records with NaN in their gaps and their spikes clipped.</summary>
    public Matrix ToMatrix()
    {
        var matrix = new Matrix(Count, FeatureCount);
        Array.Fill(matrix.Data, double.NaN);
        for (int i = 0; i < Count; i++)
        {
            for (int cell = starts[i]; cell < starts[i + 1]; cell++)
            {
                matrix[i, features[cell]] = Math.Clamp(values[cell], -SpikeLimit, SpikeLimit);
            }
        }

        return matrix;
    }

    /// <summary>The mean square of the cells about their features' means, spikes clipped.</summary>
    public double Variance()
    {
        double[] sums = new double[FeatureCount], counts = new double[FeatureCount];
        double squares = 0, freedom = Cells;
        for (int cell = 0; cell < Cells; cell++)
        {
            double value = Math.Clamp(values[cell], -SpikeLimit, SpikeLimit);
            sums[features[cell]] += value;
            counts[features[cell]]++;
            squares += value * value;
        }

        for (int j = 0; j < FeatureCount; j++)
        {
            if (counts[j] > 0)
            {
                squares -= sums[j] * sums[j] / counts[j];
                freedom--;
            }
        }

        return freedom > 0 ? Math.Max(squares / freedom, Subspace.LeastNoise) : 1;
    }

    private int[] ListGaps()
    {
        int[] gaps = new int[(Count * FeatureCount) - Cells];
        for (int i = 0, next = 0; i < Count; i++)
        {
            for (int j = 0, cell = starts[i]; j < FeatureCount; j++)
            {
                if (cell < starts[i + 1] && features[cell] == j)
                {
                    cell++;
                }
                else
                {
                    gaps[next++] = j;
                }
            }
        }

        return _gaps = gaps;
    }
}
