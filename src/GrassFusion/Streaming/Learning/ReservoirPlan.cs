using System.Runtime.CompilerServices;
using static GrassFusion.Tuning.StreamTuning.ReservoirPlan;

namespace GrassFusion.Streaming.Learning;

/// <summary>How many records each piece keeps, and which it must not lose.</summary>
/// <param name="features">The number of features.</param>
/// <param name="observedShare">The share of cells that are observed.</param>
internal sealed class ReservoirPlan(int features, double observedShare)
{
    public const int MostRecords = 16_384;

    public int Capacity { get; } = CapacityFor(features);

    public static int CapacityFor(int features) =>
        Math.Clamp(MostValues / Math.Max(features, 1), LearnerOptions.DefaultWarmUpRecords, MostRecords);

    /// <summary>The records that refit a subspace well.</summary>
    public int Ample(int rank) => RecordsFor(AmpleValues, rank);

    /// <summary>The fewest records that refit it at all.</summary>
    public int Scant(int rank) => RecordsFor(ScantValues, rank);

    /// <summary>A quota for each piece, and a last one for outliers.</summary>
    /// <param name="pieces">The pieces.</param>
    /// <param name="fill">
    /// Whether to use the whole capacity, because more records may show structure that is still hidden.
    /// </param>
    /// <param name="halfLife">The user's half-life. A short one is only honoured by keeping fewer records.</param>
    public int[] Quotas(IReadOnlyList<Piece> pieces, bool fill, double? halfLife)
    {
        int outliers = pieces.Count == 0 ? Capacity : Math.Max(FewestOutliers, Capacity / 32);
        double[] wanted = [.. pieces.Select(piece =>
        {
            double most = Math.Max(Ample(piece.Rank), fill ? piece.Share * Capacity : 0);
            return halfLife is { } records ? Math.Clamp(2 * records * piece.Share, Scant(piece.Rank), most) : most;
        })];
        double cut = Math.Min(1, (Capacity - outliers) / Math.Max(wanted.Sum(), 1));
        return [.. wanted.Select(quota => (int)Math.Ceiling(quota * cut)), outliers];
    }

    /// <summary>
    /// Raises the priority of the newest records that observe each feature. When a sensor dies, these are the
    /// last to have seen it, and without them the subspace would forget how to fill it.
    /// </summary>
    /// <param name="samples">A piece's records, oldest first.</param>
    /// <param name="rank">Its rank.</param>
    /// <param name="quota">Its quota, of which at most half is protected.</param>
    /// <param name="clock">The reservoir's clock.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ProtectLastValues(Span<Sample> samples, int rank, int quota, double clock)
    {
        int[] seen = new int[features];
        int enough = ScantValues * (rank + 1), room = quota / 2;

        // The newest records need no protection, but their values count.
        int recent = Math.Max(0, samples.Length - (quota / 3));
        for (int i = samples.Length - 1; i >= 0 && room > 0; i--)
        {
            ReadOnlySpan<double> values = samples[i].Record.Values;
            bool needed = false;
            for (int j = 0; j < values.Length; j++)
            {
                bool observed = Math.Abs(values[j]) <= double.MaxValue;
                needed |= observed & (seen[j] < enough);
                seen[j] += Unsafe.BitCast<bool, byte>(observed);
            }

            if (needed && i < recent)
            {
                samples[i] =
                    samples[i] with { Priority = Math.Max(samples[i].Priority, clock + Boost + Math.Log(quota)) };
                room--;
            }
        }
    }

    private int RecordsFor(int values, int rank) =>
        (int)Math.Min(Capacity, values * (Math.Max(rank, 2) + 1) / Math.Max(observedShare, 1e-6));
}
