using static GrassFusion.Tuning.TimeTuning.SerialCorrelationTest;

namespace GrassFusion.TimeLearning;

/// <summary>
/// Tells whether any feature of a record says something about the same feature of its unit's next. It tests the lag-one
/// autocorrelation of the signs about the median.
/// </summary>
internal static class SerialCorrelationTest
{
    /// <summary>Null if no feature moves, so that there is no telling.</summary>
    public static bool? Finds(Recording recording)
    {
        double significant = Math.Sqrt(2 * Math.Log(FalsePositiveOdds * recording.Features));
        double[] signs = new double[recording.Count];
        bool moves = false;
        for (int feature = 0; feature < recording.Features; feature++)
        {
            double variance = WriteSigns(recording, feature, signs), sum = 0, squares = 0, pairs = 0;
            foreach (int[] rows in recording.Series)
            {
                for (int i = 1; i < rows.Length; i++)
                {
                    double product = signs[rows[i]] * signs[rows[i - 1]];
                    (sum, squares, pairs) =
                        (sum + product, squares + (product * product), pairs + (product != 0 ? 1 : 0));
                }
            }

            // Normalised by its own squares, a few chance neighbours in a mostly blank feature cannot pass.
            moves |= squares > 0;
            if (Math.Abs(sum) > Math.Max(significant * Math.Sqrt(squares), LeastCorrelation * variance * pairs))
            {
                return true;
            }
        }

        return moves ? false : null;
    }

    /// <summary>
    /// Each value's side of the median, less the mean side, and zero for a gap. Returns their variance.
    /// </summary>
    private static double WriteSigns(Recording recording, int feature, double[] signs)
    {
        var (values, features) = (recording.Table.Values, recording.Features);
        int count = 0;
        for (int row = 0; row < signs.Length; row++)
        {
            signs[count] = values[(row * features) + feature];
            count += double.IsFinite(signs[count]) && count + 1 < signs.Length ? 1 : 0;
        }

        Span<double> sample = stackalloc double[Math.Min(count, Sampled)];
        for (int i = 0; i < sample.Length; i++)
        {
            sample[i] = signs[(int)((long)i * count / sample.Length)];
        }

        sample.Sort();
        double median = sample.IsEmpty ? 0 : sample[sample.Length / 2], sum = 0, squares = 0, known = 0;
        for (int row = 0; row < signs.Length; row++)
        {
            double value = values[(row * features) + feature];
            double sign = signs[row] = (value > median ? 1 : 0) - (value < median ? 1 : 0);
            (sum, squares, known) = (sum + sign, squares + (sign * sign), known + (double.IsNaN(value) ? 0 : 1));
        }

        double mean = sum / Math.Max(known, 1);
        for (int row = 0; row < signs.Length; row++)
        {
            signs[row] -= double.IsNaN(values[(row * features) + feature]) ? 0 : mean;
        }

        return (squares / Math.Max(known, 1)) - (mean * mean);
    }
}
