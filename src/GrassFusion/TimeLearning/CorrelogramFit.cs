using GrassFusion.LinearAlgebra;
using GrassFusion.Temporal;
using static GrassFusion.Tuning.TimeTuning.CorrelogramFit;

namespace GrassFusion.TimeLearning;

/// <summary>Estimates a <see cref="Correlogram"/> from the variogram: the mean squared change at each lag.</summary>
internal static class CorrelogramFit
{
    /// <param name="recording">Gives the series.</param>
    /// <param name="values">A row for each of its records, with NaN in the gaps.</param>
    /// <param name="steps">Each record's steps since its unit's last.</param>
    /// <param name="isCentred">Whether the mean is known to be zero.</param>
    public static Correlogram From(Recording recording, Matrix values, double[] steps, bool isCentred)
    {
        int features = values.Columns;
        var sums = new PairSums(features);
        int stride = Math.Max(1, recording.Count / PairsTaken);
        foreach (int[] rows in recording.Series)
        {
            double[] clock = new double[rows.Length];
            for (int i = 1; i < rows.Length; i++)
            {
                clock[i] = clock[i - 1] + steps[rows[i]];
            }

            // Beyond half a series, the few pairs say more about its two ends than about the lag.
            for (int distance = 1; distance == 1 || 2 * distance <= rows.Length; distance *= 2)
            {
                for (int i = distance; i < rows.Length; i += distance == 1 ? 1 : stride)
                {
                    sums.Add(clock[i] - clock[i - distance], values.Row(rows[i]), values.Row(rows[i - distance]));
                }
            }
        }

        var (means, variances) = Moments(values, isCentred);
        var correlations = new Matrix(features, Correlogram.Knots);
        for (int j = 0; j < features; j++)
        {
            Interpolate(sums.Points(j, variances[j]), correlations.Row(j));
        }

        return new Correlogram(means, variances, correlations);
    }

    private static (double[] Means, double[] Variances) Moments(Matrix values, bool isCentred)
    {
        double[] means = new double[values.Columns], variances = new double[values.Columns],
            counts = new double[values.Columns];
        for (int row = 0; row < values.Rows; row++)
        {
            ReadOnlySpan<double> record = values.Row(row);
            for (int j = 0; j < record.Length; j++)
            {
                if (!double.IsNaN(record[j]))
                {
                    (means[j], variances[j], counts[j]) =
                        (means[j] + record[j], variances[j] + (record[j] * record[j]), counts[j] + 1);
                }
            }
        }

        for (int j = 0; j < means.Length; j++)
        {
            means[j] = isCentred || counts[j] == 0 ? 0 : means[j] / counts[j];
            double variance = (variances[j] / counts[j]) - (means[j] * means[j]);
            variances[j] = counts[j] < FewestPairs ? 1 : Math.Max(variance, LeastVariance);
        }

        return (means, variances);
    }

    /// <summary>
    /// Between measured lags the variogram is a power law. Below the first it stays as it is, since part of it may be
    /// noise, and beyond the last the correlation fades exponentially. It never rises with the lag.
    /// </summary>
    private static void Interpolate(List<(double Lag, double Change)> points, Span<double> correlations)
    {
        double highest = Correlogram.Highest;
        for (int knot = 0; knot < correlations.Length && points.Count > 0; knot++)
        {
            double lag = Math.ScaleB(1, knot + Correlogram.LowestOctave);
            int above = points.FindIndex(point => point.Lag >= lag);
            double correlation = above == 0 ? 1 - points[0].Change
                : above < 0 ? Math.Pow(Math.Max(1 - points[^1].Change, 0), lag / points[^1].Lag)
                : 1 - Between(points[above - 1], points[above], lag);
            correlations[knot] = highest = Math.Clamp(correlation, 0, highest);
        }

        static double Between((double Lag, double Change) low, (double Lag, double Change) high, double lag) =>
            low.Change * Math.Pow(high.Change / low.Change, Math.Log(lag / low.Lag) / Math.Log(high.Lag / low.Lag));
    }

    /// <summary>Squared changes, by feature and by the nearest knot to their lag.</summary>
    private sealed class PairSums(int features)
    {
        private readonly Matrix _squares = new(Correlogram.Knots, features);
        private readonly Matrix _counts = new(Correlogram.Knots, features);
        private readonly double[] _lags = new double[Correlogram.Knots];
        private readonly double[] _pairs = new double[Correlogram.Knots];

        public void Add(double lag, ReadOnlySpan<double> one, ReadOnlySpan<double> other)
        {
            int knot = Math.Max(Math.ILogB(lag * Math.Sqrt(2)), Correlogram.LowestOctave) - Correlogram.LowestOctave;
            if (knot >= Correlogram.Knots)
            {
                return;
            }

            Span<double> squares = _squares.Row(knot), counts = _counts.Row(knot);
            (_lags[knot], _pairs[knot]) = (_lags[knot] + lag, _pairs[knot] + 1);
            for (int j = 0; j < one.Length; j++)
            {
                double square = (one[j] - other[j]) * (one[j] - other[j]);
                long known = -(long)(square >= 0 ? 1 : 0);
                squares[j] += BitConverter.Int64BitsToDouble(BitConverter.DoubleToInt64Bits(square) & known);
                counts[j] -= known;
            }
        }

        /// <summary>Each measured lag, with one less the correlation there.</summary>
        public List<(double Lag, double Change)> Points(int feature, double variance) =>
        [
            .. Enumerable.Range(0, Correlogram.Knots).Where(knot => _counts[knot, feature] >= FewestPairs)
                .Select(knot => (
                _lags[knot] / _pairs[knot],
                Math.Max(_squares[knot, feature] / _counts[knot, feature] / (2 * variance), 1 - Correlogram.Highest))),
        ];
    }
}
