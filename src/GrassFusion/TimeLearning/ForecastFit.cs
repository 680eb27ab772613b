using GrassFusion.Completion;
using GrassFusion.Kalman;
using GrassFusion.LinearAlgebra;
using GrassFusion.Temporal;
using GrassFusion.Tuning;
using static GrassFusion.Tuning.TimeTuning.ForecastFit;

namespace GrassFusion.TimeLearning;

/// <summary>
/// A recording laid out for the groups' autoregressions, and expectation–maximisation on it (Shumway and Stoffer,
/// 1982).
/// </summary>
internal sealed class ForecastFit
{
    private readonly Seasonality _seasonality;
    private readonly Matrix _warped;
    private readonly Matrix _inputs;
    private readonly List<List<Range>> _jobs = [];

    /// <summary>Lays the series end to end, with empty records where the filter would step through a hole.</summary>
    public ForecastFit(Recording recording, TimeModel frame)
    {
        var (scales, step, seasonality) = (frame.Scales, frame.Step, frame.Seasonality);
        _seasonality = seasonality;
        var (steps, times) = recording.Clock(step);
        List<(int Row, double Time)> slots = [];
        List<int> starts = [];
        foreach (int[] rows in recording.Series.Where(rows => rows.Length > 1))
        {
            foreach (int row in rows)
            {
                int skipped = Forecaster.Skipped(steps[row]);
                bool begins = row == rows[0] || skipped > FilterTuning.Forecaster.MostSkipped
                    || slots.Count - starts[^1] >= JobRows;
                starts.AddRange(begins ? [slots.Count] : []);
                for (int before = begins ? 0 : skipped; before >= 0; before--)
                {
                    slots.Add(before == 0 ? (row, times[row]) : (Forecaster.NoRow, times[row] - (before * step)));
                }
            }
        }

        Matrix values = recording.Standardise(scales);
        (_warped, _inputs) = (new(slots.Count, scales.Length), new(slots.Count, seasonality.Inputs));
        foreach (var (slot, (row, time)) in slots.Index())
        {
            seasonality.Write(time, _inputs.Row(slot));
            for (int j = 0; j < scales.Length; j++)
            {
                _warped[slot, j] = row == Forecaster.NoRow ? double.NaN : scales[j].Warp(values[row, j]);
            }
        }

        foreach (var (start, end) in starts.Zip(starts.Skip(1).Append(slots.Count)))
        {
            if (_jobs.Count == 0 || start - _jobs[^1][0].Start.Value >= JobRows)
            {
                _jobs.Add([]);
            }

            _jobs[^1].Add(start..end);
        }

        MeanRun = slots.Count / Math.Max(1.0, starts.Count);
    }

    /// <summary>The mean number of records between two starts of the filter.</summary>
    public double MeanRun { get; }

    /// <summary>A row for each record, on the scale of the forecasts.</summary>
    public Matrix Warped => _warped;

    /// <summary>The multiply-adds of the expectation step for one record, roughly.</summary>
    public static long Work(IEnumerable<FeatureGroup> groups, double gapShare) => groups.Sum(group =>
    {
        double cells = group.Model.Cells, uncertain = cells * gapShare;
        return (long)(6000 + (4 * cells * cells) + (80 * uncertain * uncertain) + Math.Pow(uncertain, 3));
    });

    public FeatureGroup First(int[] features, int lags) =>
        new(features, AutoregressionFit.First(Columns(features), lags, _seasonality.Inputs));

    /// <summary>One round for each group. A group keeps its model if the records hold no window for it.</summary>
    /// <param name="groups">The models so far, which are replaced.</param>
    /// <param name="earlier">The moments of earlier records, if any.</param>
    /// <param name="weight">What those count for now.</param>
    /// <param name="budget">The threads and the count of work.</param>
    /// <returns>The moments of the earlier records and of these.</returns>
    public WindowMoments[] Round(FeatureGroup[] groups, WindowMoments[]? earlier, double weight, Budget budget)
    {
        var moments = new WindowMoments[groups.Length];
        for (int g = 0; g < groups.Length; g++)
        {
            var (features, model) = groups[g];
            Matrix records = Columns(features);
            var parts = new WindowMoments[_jobs.Count];
            budget.Run(parts.Length, job => parts[job] = WindowMoments.Of(model, records, _inputs, _jobs[job]));
            var none = new WindowMoments(model.Size, model.Lags, model.Inputs);
            moments[g] = parts.Aggregate(earlier?[g].Plus(none, weight) ?? none, (sum, part) => sum.Plus(part));
            double gapShare = records.Data.Count(double.IsNaN) / Math.Max(1.0, records.Data.Length);
            budget.Spend((records.Rows * Work([groups[g]], gapShare)) + (8 * (long)Math.Pow(model.Cells, 3)));
        }

        int[] kinds = _seasonality.Kinds();
        budget.Run(groups.Length, g =>
        {
            if (moments[g].Count >= FewestWindows)
            {
                groups[g] = groups[g] with { Model = AutoregressionFit.From(moments[g], kinds) };
            }
        });
        return moments;
    }

    private Matrix Columns(int[] features)
    {
        var records = new Matrix(_warped.Rows, features.Length);
        for (int row = 0; row < records.Rows; row++)
        {
            for (int i = 0; i < features.Length; i++)
            {
                records[row, i] = _warped[row, features[i]];
            }
        }

        return records;
    }
}
