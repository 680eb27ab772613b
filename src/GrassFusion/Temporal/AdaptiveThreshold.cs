using static GrassFusion.Tuning.AlarmTuning.AdaptiveThreshold;

namespace GrassFusion.Temporal;

/// <summary>
/// Tells a jump from drift by one unit's recent outlier scores. A unit that creeps away from the subspaces takes its
/// threshold along, so only a record that is much stranger than those just before it is an outlier. Level and spread
/// are exponentially weighted moving averages.
/// </summary>
/// <param name="Level">The mean of the last scores that fitted.</param>
/// <param name="Spread">Their mean absolute deviation.</param>
/// <param name="IsOut">Whether the last record was an outlier.</param>
internal record struct AdaptiveThreshold(float Level, float Spread, bool IsOut)
{
    public static AdaptiveThreshold None => new(0, (float)NormalSpread, IsOut: false);

    /// <summary>Whether a record with this score is an outlier, unless it was foreseen.</summary>
    public readonly bool IsJump(double score, double threshold) =>
        score > Math.Max(threshold, Level + (Reach * Math.Max(Spread, NormalSpread)));

    /// <summary>Takes the next record, and returns its score on the scale of the model's threshold.</summary>
    /// <param name="score">Its score against the subspaces.</param>
    /// <param name="threshold">The model's.</param>
    /// <param name="wasForeseen">
    /// Whether the forecast expected it. Then the subspaces lag, and no jump was made; but a forecast follows a lasting
    /// fault within a few records, so it cannot end a run of outliers.
    /// </param>
    public double Judge(double score, double threshold, bool wasForeseen)
    {
        double reach = Reach * Math.Max(Spread, NormalSpread);
        if (wasForeseen && !IsOut && score > Math.Max(threshold, Level + reach))
        {
            Level = (float)score;
        }

        double judged = score * threshold / Math.Max(threshold, Level + reach), step = score - Level;
        IsOut = judged > threshold;
        if (!IsOut)
        {
            (Level, Spread) = ((float)(Level + (Gain * step)), (float)(Spread + (Gain * (Math.Abs(step) - Spread))));
        }

        return judged;
    }
}
