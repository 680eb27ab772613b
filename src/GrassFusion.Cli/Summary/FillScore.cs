using GrassFusion.Cli.Formats.Tables;

namespace GrassFusion.Cli.Summary;

/// <summary>Scores the fills of hidden cells beside column means, in one pass and without keeping any cell.</summary>
internal sealed class FillScore(int features)
{
    private readonly Moments[] _seen = new Moments[features];
    private readonly Moments[] _hidden = new Moments[features];
    private readonly Moments[] _unfilled = new Moments[features];
    private readonly double[] _squaredErrors = new double[features];

    public void Add(TableBatch batch)
    {
        for (int row = 0; row < batch.Count; row++)
        {
            ReadOnlySpan<double> record = batch.Records.IsRejected(row) ? [] : batch.Records.Record(row);
            for (int feature = 0; feature < record.Length; feature++)
            {
                if (!double.IsNaN(record[feature]))
                {
                    _seen[feature].Add(record[feature]);
                }
            }
        }

        foreach (var (cell, truth) in batch.Hidden)
        {
            var (feature, miss) = (cell % features, batch.Records.Filled[cell] - truth);
            _hidden[feature].Add(truth);
            if (double.IsNaN(miss))
            {
                _unfilled[feature].Add(truth);
            }
            else
            {
                _squaredErrors[feature] += miss * miss;
            }
        }
    }

    /// <summary>
    /// A column that never varies has no unit to measure in, and is left out of the errors in standard deviations.
    /// </summary>
    public FillSummary Build()
    {
        var (scored, ours, means) = (0L, 0.0, 0.0);
        var (ourSquares, meanSquares, trueSquares) = (0.0, 0.0, 0.0);
        var each = new FeatureFill[features];
        for (int feature = 0; feature < features; feature++)
        {
            var (seen, hidden) = (_seen[feature], _hidden[feature]);
            double missed = _squaredErrors[feature] + _unfilled[feature].SquaresAbout(seen.Mean),
                missedByMean = hidden.SquaresAbout(seen.Mean);
            (ourSquares, meanSquares, trueSquares) =
                (ourSquares + missed, meanSquares + missedByMean, trueSquares + hidden.SquaresAbout(0));

            // The unit takes in the hidden cells, or one hidden spike in a quiet column would outweigh all other cells.
            long known = seen.Count + hidden.Count;
            double centre = seen.Mean + ((hidden.Mean - seen.Mean) * hidden.Count / known);
            double variance = (seen.SquaresAbout(centre) + hidden.SquaresAbout(centre)) / known;
            double own = missed / variance, ofMean = missedByMean / variance;
            each[feature] = new FeatureFill(
                seen.Mean, Math.Sqrt(variance), Math.Sqrt(own / hidden.Count), Math.Sqrt(ofMean / hidden.Count));
            if (variance > 0)
            {
                scored += hidden.Count;
                ours += own;
                means += ofMean;
            }
        }

        return new FillSummary(
            _hidden.Sum(moments => moments.Count),
            _unfilled.Sum(moments => moments.Count),
            Math.Sqrt(ours / scored),
            Math.Sqrt(means / scored),
            each)
        {
            RelativeError = Math.Sqrt(ourSquares / trueSquares),
            RelativeColumnMeanError = Math.Sqrt(meanSquares / trueSquares),
        };
    }

    /// <summary>Welford's running mean and squares, which keep their digits on a large offset.</summary>
    private struct Moments
    {
        private double _squares;

        public long Count { get; private set; }

        public double Mean { get; private set; }

        public void Add(double value)
        {
            double step = value - Mean;
            Mean += step / ++Count;
            _squares += step * (value - Mean);
        }

        public readonly double SquaresAbout(double centre) =>
            Count == 0 ? 0 : _squares + (Count * (Mean - centre) * (Mean - centre));
    }
}
