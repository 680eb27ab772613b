using GrassFusion.LinearAlgebra;

namespace GrassFusion.Completion;

/// <summary>Tells records of a known subspace with a bad value or two from records that fit nowhere.</summary>
internal static class Spikes
{
    /// <summary>A record with more bad values than this does not fit.</summary>
    public const int MostPerRecord = 2;

    /// <summary>
    /// In an outlier, a value this many scales from its feature's centre is bad, however many others are.
    /// </summary>
    public const double Wild = 12;

    /// <summary>
    /// Without its spikes a record must have this many values beyond the rank, or any record would fit.
    /// </summary>
    public const int SpareValues = 3;

    /// <summary>A record fits if its residual is within this many times the noise.</summary>
    private const double FittingNoise = 3;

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
