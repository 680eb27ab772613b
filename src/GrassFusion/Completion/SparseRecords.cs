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

    public int Count => starts.Length - 1;

    public int FeatureCount => profile.Origin.Length;

    public FeatureProfile Profile => profile;

    public int Cells => starts[^1];

    public double CellsPerRecord => Cells / Math.Max(1.0, Count);

    public int Observed(int record) => starts[record + 1] - starts[record];

    public ReadOnlySpan<int> Features(int record) => features.AsSpan(starts[record], Observed(record));

    public Span<double> Values(int record) => values.AsSpan(starts[record], Observed(record));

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
}
