using GrassFusion.Kinds;
using GrassFusion.TimeLearning;
using static GrassFusion.Tuning.KindTuning.TransformFit;

namespace GrassFusion.KindLearning;

/// <summary>Tells which transform one feature's values call for, and sets its parameters.</summary>
internal static class TransformFit
{
    /// <summary>
    /// The shifted logarithm that leaves no skew, or null for a feature that is mostly zero or has no long upper tail.
    /// </summary>
    public static LogTransform? Log(double[] sorted)
    {
        int zeros = sorted.AsSpan().IndexOfAnyExcept(0.0);
        if (zeros < 0 || sorted[0] < 0 || 2 * zeros > sorted.Length || sorted.Length < FewestValues)
        {
            return null;
        }

        // Neither a few wild readings nor zeros make a tail.
        double top = sorted[^(2 + (sorted.Length / 200))];
        double[] tame = Array.ConvertAll(Thin(sorted), value => Math.Min(value, top) / top);
        double[] positive = Array.ConvertAll(Thin(sorted[zeros..]), value => Math.Min(value, top) / top);
        if (SentinelSearch.CountDistinct(positive) < FewestDistinct || !(Skewness(positive) > LongTail))
        {
            return null;
        }

        // A knee below the small values would only tear the zeros away from them.
        double median = positive[positive.Length / 2];
        double least = zeros == 0 ? 0 : positive[(int)((double)zeros / sorted.Length * positive.Length)];
        double knee = Math.Max(least, Math.ScaleB(median, -Octaves));
        while (knee < 1 && !(Skewness(Array.ConvertAll(tame, value => Math.Log(value + knee))) > 0))
        {
            knee *= 2;
        }

        return knee * top > 1e-290 && sorted[^1] / (knee * top) < 1e100 ? new(knee * top, sorted[^1]) : null;
    }

    /// <summary>Whether the values are degrees that run on across the place where their scale wraps.</summary>
    public static bool IsAngle(double[] sorted)
    {
        const double Turn = 360;
        if (sorted.Length < FewestValues)
        {
            return false;
        }

        double origin = sorted[0] < 0 ? -Turn / 2 : 0, seam = Turn - (sorted[^1] - sorted[0]);
        if (sorted[0] < origin || sorted[^1] > origin + Turn || seam > Sector
            || SentinelSearch.CountDistinct(sorted) < FewestDirections)
        {
            return false;
        }

        int near = Math.Min(
            sorted.Count(value => value <= origin + Sector), sorted.Count(value => value >= origin + Turn - Sector));
        double resolution = sorted.Zip(sorted.Skip(1), (a, b) => b - a).Where(step => step > 0).Min();
        return near >= Math.Max(FewestInSector, LeastInSector * sorted.Length)
            && seam <= Math.Max(1.01 * resolution, Spacings * Sector / near);
    }

    public static AngleTransform Angle(double[] sorted, Recording history, int feature)
    {
        double turn = sorted.Length > 0 && Math.Max(-sorted[0], sorted[^1]) <= Math.Tau + 0.01 ? Math.Tau : 360;
        double[] angles = Thin(sorted);
        double middle = Enumerable.Range(0, Directions).Select(direction => direction * turn / Directions)
            .MinBy(place => angles.Sum(angle => Math.Pow(Math.IEEERemainder(angle - place, turn), 2)));
        double[] steps = [.. Pairs(history, feature)
            .Select(pair => Math.Abs(Math.IEEERemainder(pair.Value - pair.Last, turn))).Order()];
        bool isSmooth = steps.Length >= FewestValues && steps[steps.Length / 2] < SmallStep * turn;
        return new(sorted is [< 0, ..] ? -turn / 2 : 0, turn, middle, isSmooth);
    }

    /// <summary>Whether a feature often rises from one record to the next, and never falls but for a reset.</summary>
    public static bool IsCounter(Recording history, int feature, double[] sentinels)
    {
        var (rises, resets) = (0, 0);
        foreach (var (last, value, _) in Pairs(history, feature, sentinels))
        {
            if (last < 0 || (value < last && !CounterTransform.IsReset(last, value)))
            {
                return false;
            }

            (rises, resets) = (rises + (value > last ? 1 : 0), resets + (value < last ? 1 : 0));
        }

        return rises >= Math.Max(FewestRises, RisesForReset * resets);
    }

    public static CounterTransform Counter(Recording history, int feature, double[] sentinels)
    {
        var counter = new CounterTransform(history.UsualStep(), 0, 0);
        double[] steps = [.. Pairs(history, feature, sentinels)
            .Select(pair => counter.Map(pair.Value, pair.Last, pair.Elapsed)).Where(step => Math.Abs(step) < 1e100)
            .DefaultIfEmpty()];
        double mean = steps.Average();
        return counter with { Step = mean, Spread = Math.Sqrt(steps.Average(step => (step - mean) * (step - mean))) };
    }

    /// <summary>The readings of records that follow each other in a unit.</summary>
    private static IEnumerable<(double Last, double Value, double Elapsed)> Pairs(
        Recording history, int feature, double[]? sentinels = null)
    {
        var (values, stamps) = (history.Table.Values, history.Table.Stamps);
        foreach (int[] rows in history.Series)
        {
            for (int i = 1; i < rows.Length; i++)
            {
                double last = values[(rows[i - 1] * history.Features) + feature],
                    value = values[(rows[i] * history.Features) + feature];
                if (double.IsFinite(last + value) && sentinels?.Any(code => code == last || code == value) != true)
                {
                    yield return (last, value, stamps[rows[i]].Time - stamps[rows[i - 1]].Time);
                }
            }
        }
    }

    /// <summary>Evenly spaced quantiles.</summary>
    private static double[] Thin(double[] sorted)
    {
        double[] thinned = new double[Math.Min(sorted.Length, Quantiles)];
        for (int i = 0; i < thinned.Length; i++)
        {
            thinned[i] = sorted[(int)((i + 0.5) * sorted.Length / thinned.Length)];
        }

        return thinned;
    }

    private static double Skewness(double[] values)
    {
        double mean = values.Average(), second = 0, third = 0;
        foreach (double value in values)
        {
            double square = (value - mean) * (value - mean);
            (second, third) = (second + square, third + (square * (value - mean)));
        }

        return third * Math.Sqrt(values.Length) / Math.Pow(second, 1.5);
    }
}
