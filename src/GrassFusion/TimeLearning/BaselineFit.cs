using GrassFusion.Alarms;
using GrassFusion.Completion;
using GrassFusion.LinearAlgebra;
using GrassFusion.Tuning;
using static GrassFusion.Tuning.AlarmTuning.BaselineFit;

namespace GrassFusion.TimeLearning;

/// <summary>
/// Sets the limits of a <see cref="Baseline"/> from blocks of time that the subspaces were refitted without. Single
/// held-out records would not do, since their neighbours give them away.
/// </summary>
internal sealed class BaselineFit
{
    private readonly Recording _recording;
    private readonly double[] _misfits;
    private readonly double[] _steps;
    private readonly int[] _clusters;
    private readonly Matrix _residuals;
    private readonly Matrix _values;

    private BaselineFit(Recording recording, double step)
    {
        (_recording, _steps) = (recording, recording.Clock(step).Steps);
        (_misfits, _clusters) = (new double[recording.Count], new int[recording.Count]);
        (_residuals, _values) = (new(recording.Count, recording.Features), new(recording.Count, recording.Features));
    }

    /// <summary>The model with a baseline, unless it has no order or the records are too few.</summary>
    /// <param name="model">The model.</param>
    /// <param name="history">Mapped records that it was learnt from.</param>
    /// <param name="budget">The threads.</param>
    public static SubspaceModel AddTo(SubspaceModel model, Recording history, Budget budget)
    {
        if (model.Time is not { } time || history.Count < FewestRecords || model.Scaling.ModelledCount == 0)
        {
            return model;
        }

        var fit = new BaselineFit(
            history.Excerpt(Math.Clamp(MostCells / history.Features, FewestRecords, MostRecords)), time.Step);
        FeatureLimits[] limits = Array.ConvertAll(Rows.All(history.Features), j => fit.Tolerances(model.Scaling, j));
        budget.Map(Folds, new Random(0), (fold, _, inner) => fit.Measure(model, limits, fold, inner));
        return fit._misfits.Count(double.IsFinite) < FewestRecords / 2
            ? model
            : model.With(time with { Baseline = fit.Limits(limits) });
    }

    private static double Quantile(IEnumerable<double> values, double rate)
    {
        double[] sorted = [.. values.Where(double.IsFinite).DefaultIfEmpty()];
        Array.Sort(sorted);
        return Math.Max(sorted[(int)((1 - rate) * (sorted.Length - 1))], 1e-9);
    }

    private static IEnumerable<double> Column(Matrix matrix, int feature) =>
        Enumerable.Range(0, matrix.Rows).Select(row => matrix[row, feature]);

    private static double MeanSquare(IEnumerable<double> values) =>
        values.Where(double.IsFinite).DefaultIfEmpty().Average(value => value * value);

    private FeatureLimits Tolerances(FeatureScaling scaling, int feature)
    {
        double[] values = [.. Enumerable.Range(0, _recording.Count).Select(row => _recording.Table.Record(row)[feature])
            .Where(double.IsFinite)];
        if (!scaling.IsModelled(feature) || values.Length == 0)
        {
            return new(0, 0, 1);
        }

        double scale = scaling.Scales[feature], centre = scaling.Centres[feature];
        double[] tame = Array.ConvertAll(
            values, value => Math.Clamp((value - centre) / scale, -AlarmTuning.Spikes.Wild, AlarmTuning.Spikes.Wild));
        double mean = tame.Average(), variance = MeanSquare(tame.Select(value => value - mean));
        double grid = Math.Pow(10, Math.Floor(Math.Log10(3 * scale * Math.Sqrt(variance))));
        bool isFine = scaling.Forms[feature].Transform is null
            && values.Count(value => TolerantFit.IsOnGrid(value, grid)) < ChanceOnGrid * values.Length;
        return new(Tolerance * variance, isFine && double.IsFinite(grid) ? grid : 0, 1);
    }

    private bool Measure(SubspaceModel model, FeatureLimits[] limits, int fold, Budget budget)
    {
        bool IsHeldOut(int row) => row * Folds / _recording.Count == fold;
        SubspaceModel blind = HoldOutValidation.Refit(
            model, _recording.Table, Rows.Where(_recording.Count, row => !IsHeldOut(row)), budget);
        var (fit, whole) =
            (new TolerantFit(blind, limits), model.Clusters.Count > 1 ? new TolerantFit(model, limits) : null);
        foreach (int row in Rows.Where(_recording.Count, IsHeldOut))
        {
            _misfits[row] = fit.Measure(_recording.Table.Record(row));
            _clusters[row] = double.IsFinite(whole?.Measure(_recording.Table.Record(row)) ?? double.NaN)
                ? model.Owners[whole!.Piece]
                : 0;
            for (int j = 0; j < limits.Length; j++)
            {
                (_residuals[row, j], _values[row, j]) =
                    (fit.Residuals[j], double.IsNaN(fit.Residuals[j]) ? double.NaN : fit.Values[j]);
            }
        }

        return true;
    }

    /// <summary>
    /// The share of a feature's variance within clusters that lies between blocks of time. Near 1, the recording is too
    /// short to show how far the feature goes.
    /// </summary>
    private double Wandering(Matrix matrix, int feature)
    {
        int[] rows = Rows.Where(matrix.Rows, row => double.IsFinite(matrix[row, feature]));
        var means = rows.GroupBy(row => _clusters[row])
            .ToDictionary(part => part.Key, part => part.Average(row => matrix[row, feature]));
        double Departure(int row) => matrix[row, feature] - means[_clusters[row]];
        double between = rows.GroupBy(row => row * Blocks / matrix.Rows)
            .Sum(block => Math.Pow(block.Sum(Departure), 2) / block.Count());
        return between / (rows.Sum(row => Math.Pow(Departure(row), 2)) + 1e-300);
    }

    private double UsualStep(int feature) => 1e-12 + MeanSquare(_recording.Series
        .Select(rows => rows.Select(row => _values[row, feature]).Where(double.IsFinite))
        .SelectMany(values => values.Zip(values.Skip(1), (last, value) => value - last)));

    private Baseline Limits(FeatureLimits[] tolerances)
    {
        int[] features = Rows.All(tolerances.Length);
        double[] wandering = Array.ConvertAll(features, j => Math.Max(Wandering(_values, j), Wandering(_residuals, j)));
        double misfit = Quantile(_misfits, Baseline.UsualRate);
        double caution = 1 + (MisfitCaution * Math.Pow(wandering.Max(), CautionPower));
        var open = new Baseline
        {
            Features = Array.ConvertAll(features, j => tolerances[j] with { UsualStep = UsualStep(j) }),
            UsualMisfit = _misfits.Where(double.IsFinite).Average(value => Math.Min(value, 2 * misfit)),
            MisfitCap = 2 * misfit,
        };

        Matrix levels = new(_recording.Count, features.Length), dispersion = new(_recording.Count, features.Length);
        double[] means = new double[_recording.Count], repeats = new double[features.Length];
        Chart(open, (row, charts, _) =>
        {
            means[row] = charts.MeanMisfit;
            foreach (int j in features)
            {
                (levels[row, j], dispersion[row, j]) = (charts.Features[j].Level, charts.Features[j].Dispersion);
                repeats[j] = Math.Max(repeats[j], charts.Features[j].Repeats);
            }
        });

        double[] spreads = Array.ConvertAll(
            features, j => Math.Sqrt(MeanSquare(Column(levels, j)) + (AlarmTuning.ControlCharts.FeatureGain / 4))
                * (1 + (LevelCaution * wandering[j])));
        double Largest(int row) => features.Max(j => Math.Pow(levels[row, j] / spreads[j], 2));
        double level =
            LevelMargin * Math.Max(Quantile(Rows.All(levels.Rows).Select(Largest), Baseline.UsualRate), LeastLevel);
        Baseline closed = open with
        {
            Misfit = MisfitMargin * caution * misfit,
            MeanMisfit = MeanMargin * caution * Quantile(means, Baseline.UsualRate),
            MisfitCap = 2 * caution * misfit,
            Features = Array.ConvertAll(features, j => open.Features[j] with
            {
                Level = spreads[j] * Math.Sqrt(level),
                Dispersion = DispersionMargin * Math.Max(Quantile(Column(dispersion, j), Baseline.UsualRate / 5), 1),
                Repeats = RepeatMargin * (repeats[j] + RepeatMargin),
            }),
        };
        return closed with { Quantiles = Quantiles(closed) };
    }

    /// <summary>Beyond the last few records, each halving of the rate adds what the ones before it did.</summary>
    private double[] Quantiles(Baseline baseline)
    {
        double[] evidence = new double[_recording.Count], quantiles = new double[Baseline.Halvings];
        Chart(baseline, (row, _, strongest) => evidence[row] = strongest);
        for (int i = 0; i < quantiles.Length; i++)
        {
            double rate = Math.ScaleB(1, -1 - i);
            quantiles[i] = i <= 2 || rate * evidence.Length >= FewestBeyond
                ? Quantile(evidence, rate)
                : quantiles[i - 1] + ((quantiles[i - 1] - quantiles[i - 3]) / 2);
        }

        return quantiles;
    }

    private void Chart(Baseline baseline, Action<int, ControlCharts, double> taken)
    {
        foreach (int[] rows in _recording.Series)
        {
            var charts = new ControlCharts(baseline);
            foreach (int row in rows.Where(row => double.IsFinite(_misfits[row])))
            {
                taken(
                    row,
                    charts,
                    charts.Take(_misfits[row], _residuals.Row(row), _values.Row(row), _steps[row]).Evidence);
            }
        }
    }
}
