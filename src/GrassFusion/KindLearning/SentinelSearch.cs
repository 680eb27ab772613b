using GrassFusion.Completion;
using GrassFusion.Kinds;
using static GrassFusion.Tuning.KindTuning.SentinelSearch;

namespace GrassFusion.KindLearning;

/// <summary>
/// Finds the values that stand for no reading: repeated, and far from the rest of their feature. A machine that stands
/// still gives such values too, but then its other features show it.
/// </summary>
internal static class SentinelSearch
{
    /// <summary>The repeated values at either end that stand apart.</summary>
    public static Candidate[] Candidates(ReadOnlySpan<double> sorted)
    {
        ReadOnlySpan<double> rest = sorted;
        List<double> ends = [];
        while (ends.Count < FeatureForm.MostSentinels && rest.Length > FewestDistinct + FewestRepeats)
        {
            int low = rest.IndexOfAnyExcept(rest[0]), high = rest.Length - 1 - rest.LastIndexOfAnyExcept(rest[^1]);
            if (low < 0 || Math.Max(low, high) < FewestRepeats)
            {
                break;
            }

            bool takesLow = high < FewestRepeats
                || (low >= FewestRepeats && rest[low] - rest[0] > rest[^1] - rest[^(high + 1)]);
            ends.Add(takesLow ? rest[0] : rest[^1]);
            rest = takesLow ? rest[low..] : rest[..^high];
        }

        if (ends.Count == 0 || rest.Length < FewestDistinct || CountDistinct(rest) < FewestDistinct)
        {
            return [];
        }

        // The ends that turn out to be near count with the rest, whose own outer hundredths may be wild.
        var (least, most) = (rest[rest.Length / 100], rest[^(1 + (rest.Length / 100))]);
        double Distance(double value) => Math.Max(least - value, value - most) / (most - least);
        double[] others = rest.ToArray();
        return [.. ends
            .Where(value => most > least && Distance(value) > Apart
                && !Array.Exists(others, other => Math.Abs(other - value) < (most - least) / 2))
            .Select(value => new Candidate(value, IsRemote: value != 0 && Distance(value) > Remote))];
    }

    /// <summary>Those of a feature's candidates that the other features know nothing of.</summary>
    public static double[] Confirm(IReadOnlyList<double[]> sample, int feature, Candidate[][] candidates) =>
        [.. candidates[feature].Where(one => one.IsRemote || !IsState(sample, feature, one.Value, candidates))
            .Select(one => one.Value).Order()];

    public static int CountDistinct(ReadOnlySpan<double> sorted)
    {
        int count = Math.Min(sorted.Length, 1);
        for (int i = 1; i < sorted.Length; i++)
        {
            count += sorted[i] != sorted[i - 1] ? 1 : 0;
        }

        return count;
    }

    private static bool IsState(IReadOnlyList<double[]> sample, int feature, double value, Candidate[][] candidates)
    {
        bool hasWitness = false;
        foreach (int j in Rows.Spread(Rows.Where(candidates.Length, other => other != feature), MostWitnesses))
        {
            ILookup<bool, double> values = sample
                .Where(record => double.IsFinite(record[feature] + record[j])
                    && !Array.Exists(candidates[j], one => one.Value == record[j]))
                .ToLookup(record => record[feature] == value, record => record[j]);
            int count = values[true].Count();
            if (count >= FewestRepeats && values[false].Any())
            {
                double mean = values[false].Average(),
                    spread = Math.Sqrt(values[false].Average(x => (x - mean) * (x - mean)));
                hasWitness |= spread > 0;
                if (Math.Abs(values[true].Average() - mean) > spread * Math.Max(1, Significance / Math.Sqrt(count)))
                {
                    return true;
                }
            }
        }

        // Where all features leave together, zeros are a machine at rest and anything else is a logger's outage.
        return !hasWitness && value == 0;
    }

    internal readonly record struct Candidate(double Value, bool IsRemote);
}
