using GrassFusion.Temporal;
using static GrassFusion.Tuning.TimeTuning.ScaleFit;

namespace GrassFusion.TimeLearning;

/// <summary>
/// Chooses each feature's <see cref="FeatureScale"/>, and says when the records have left them behind.
/// </summary>
internal static class ScaleFit
{
    public static FeatureScale[] From(Recording recording) =>
        [.. Enumerable.Range(0, recording.Features).Select(feature => From(recording, feature))];

    /// <summary>
    /// The scales with leaps of several times the largest steps, but for one in a thousand that may be faults.
    /// </summary>
    public static FeatureScale[] WithLeaps(FeatureScale[] scales, Recording recording)
    {
        return [.. scales.Select((scale, feature) =>
        {
            var (largest, count) = (new PriorityQueue<double, double>(), 0);
            foreach (int[] rows in scale.IsUsed ? recording.Series : [])
            {
                double last = double.NaN;
                foreach (int row in rows)
                {
                    double value = scale.Standardise(recording.Table.Values[(row * recording.Features) + feature]),
                        step = Math.Abs(value - last);
                    last = double.IsNaN(value) ? last : value;
                    count += step > 0 ? 1 : 0;
                    if (step > 0 && largest.Count <= recording.Count / Rarity)
                    {
                        largest.Enqueue(step, step);
                    }
                    else if (step > 0)
                    {
                        largest.EnqueueDequeue(step, step);
                    }
                }
            }

            return scale with { Leap = count < FewestSteps ? double.PositiveInfinity : LeapMargin * largest.Peek() };
        })];
    }

    /// <summary>Whether a feature has begun to move, or is now often wild.</summary>
    public static bool AreStale(FeatureScale[] scales, Recording recording)
    {
        for (int feature = 0; feature < scales.Length; feature++)
        {
            FeatureScale scale = scales[feature];
            double[] values = Known(recording, feature);
            if (scale.IsUsed
                ? values.Count(value => scale.IsWild(scale.Standardise(value)))
                > FewestValues + (WildShare * values.Length)
                : From(recording, feature).IsUsed)
            {
                return true;
            }
        }

        return false;
    }

    private static double[] Known(Recording recording, int feature)
    {
        var values = new List<double>(recording.Count);
        for (int cell = feature; cell < recording.Count * recording.Features; cell += recording.Features)
        {
            if (double.IsFinite(recording.Table.Values[cell]))
            {
                values.Add(recording.Table.Values[cell]);
            }
        }

        return [.. values];
    }

    private static FeatureScale From(Recording recording, int feature)
    {
        double[] values = Known(recording, feature);
        if (values.Length < FewestValues)
        {
            return FeatureScale.Unused;
        }

        Array.Sort(values);
        int outer = (int)(OuterShare * values.Length);
        var (low, high) = values[outer] < values[^(outer + 1)]
            ? (values[outer], values[^(outer + 1)])
            : (values[0], values[^1]);
        double range = high - low;
        if (range is not (> 1e-290 and < 1e290))
        {
            return FeatureScale.Unused;
        }

        // In ranges above the low end, so that neither a large offset nor an extreme unit loses digits.
        double[] tame = [.. values.Select(value => (value - low) / range)
            .Where(value => value is >= -WildRanges and <= 1 + WildRanges)];
        double mean = tame.Average(), spread = Math.Sqrt(tame.Average(value => (value - mean) * (value - mean)));
        var plain = new FeatureScale(
            low + (range * mean), range * spread, (-WildRanges - mean) / spread, (1 + WildRanges - mean) / spread,
            double.NaN);
        FeatureScale rooted = plain with { Origin = (-mean / spread) - FeatureScale.Knee };
        return mean > 0 && StepCost(recording, feature, rooted) < StepCost(recording, feature, plain) - RootGain
            ? rooted
            : plain;
    }

    /// <summary>
    /// The negative log likelihood of a step on this scale, if steps are Gaussian: Box and Cox's criterion.
    /// </summary>
    private static double StepCost(Recording recording, int feature, FeatureScale scale)
    {
        double squares = 0, logSlopes = 0, count = 0;
        foreach (int[] rows in recording.Series)
        {
            double last = double.NaN;
            foreach (int row in rows)
            {
                double value = scale.Standardise(recording.Table.Record(row)[feature]);
                if (double.IsNaN(value) || scale.IsWild(value))
                {
                    continue;
                }

                double warped = scale.Warp(value);
                if (!double.IsNaN(last))
                {
                    (squares, count) = (squares + ((warped - last) * (warped - last)), count + 1);
                    logSlopes += double.IsNaN(scale.Origin) ? 0 : Math.Log(
                        -scale.Origin / Math.Max(value - scale.Origin, FeatureScale.Knee)) / 2;
                }

                last = warped;
            }
        }

        return (Math.Log(squares / count) / 2) - (logSlopes / count);
    }
}
