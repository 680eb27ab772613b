using GrassFusion.LinearAlgebra;
using static GrassFusion.Tuning.AlarmTuning.Spikes;

namespace GrassFusion.Completion;

/// <summary>Tells records of a known subspace with a bad value or two from records that fit nowhere.</summary>
internal static class Spikes
{
    /// <summary>The records that no dropping of their worst values makes fit.</summary>
    public static SparseRecords Without(SparseRecords records, IEnumerable<Subspace> known)
    {
        foreach (Subspace subspace in known)
        {
            SparseRecords trimmed = records;
            for (int dropped = 0; dropped < MostPerRecord; dropped++)
            {
                SparseRecords residuals = Projections.Residuals(subspace, trimmed, Rows.All(trimmed.Count));
                double[] worst = Array.ConvertAll(
                    Rows.All(residuals.Count), i => Vectors.LargestMagnitude(residuals.Values(i)));
                trimmed = trimmed.SplitCells((i, cell) => Math.Abs(residuals.Values(i)[cell]) == worst[i]).Kept;
            }

            double[] left = Projections.MeanSquaredResiduals(subspace, trimmed);
            records = records.Take(
                Rows.Where(left.Length, i => trimmed.Observed(i) < subspace.Rank + SpareValues
                    || left[i] > FittingNoise * subspace.MeanNoise));
        }

        return records;
    }
}
