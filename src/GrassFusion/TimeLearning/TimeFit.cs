using GrassFusion.Assignment;
using GrassFusion.Completion;
using GrassFusion.Kalman;
using GrassFusion.Solving;
using GrassFusion.Temporal;
using static GrassFusion.Tuning.TimeTuning.TimeFit;

namespace GrassFusion.TimeLearning;

/// <summary>A model of time, with the moments from which its forecasts go on learning.</summary>
internal sealed record LearntTime(TimeModel Model, WindowMoments[] Moments);

/// <summary>Learns how records follow each other, beside subspaces that are already fitted.</summary>
internal sealed class TimeFit(SubspaceModel model, SolverOptions options, Budget budget)
{
    /// <summary>The stream's last model of time. Its basis is kept if it still fits.</summary>
    public TimeModel? Before { get; init; }

    /// <summary>Whether the newest records have left that basis behind.</summary>
    public bool IsStale { get; init; }

    /// <summary>About how many units the stream has.</summary>
    public double Units { get; init; } = 1;

    /// <summary>A table is answered once, after all its learning, beside which a forecast costs little.</summary>
    public bool IsTable { get; init; }

    /// <summary>False where a forecast was lately found not to pay.</summary>
    public bool TriesForecast { get; init; } = true;

    /// <summary>Decides whether the records are ordered, and if so learns all about their order afresh.</summary>
    /// <param name="history">The records.</param>
    /// <param name="records">How many the stream will have had when it is next learnt from.</param>
    public LearntTime? Learn(AnswerTable history, long records)
    {
        var recording = new Recording(history);
        bool? isOrdered = options.Order == StreamOrder.Auto
            ? SerialCorrelationTest.Finds(recording)
            : options.Order == StreamOrder.Time;
        if (isOrdered != true || model.Pieces.Count == 0)
        {
            return isOrdered is null && Before is not null ? new(Before, []) : null;
        }

        TimeModel frame = Frame(recording);
        Recording truth = recording.Excerpt(
            Math.Clamp(ValidationCells / recording.Features, FewestValidationRecords, MostValidationRecords));
        int count = Math.Clamp(RepeatedCells / Math.Max(truth.Count * truth.Features, 1), 1, MostValidations);
        HoldOutValidation[] validations = budget.Map(count, new Random(options.Seed), (_, random, inner) =>
            new HoldOutValidation(model, frame, truth, random, inner));
        double[] bands = truth.BandShares();
        var (time, error) = Calibrate(validations, bands);
        if (!TriesForecast || ForecastWorth.IsNil(time, error))
        {
            return new(time, []);
        }

        double gapShare = truth.GapShare();
        List<int[]>? kept = frame.Basis == Before?.Basis && Before.Groups.Length > 0
            ? [.. Before.Groups.Select(group => group.Features)]
            : null;
        budget.Map(
            count, new Random(options.Seed), (i, _, inner) => validations[i].AddForecast(kept, gapShare, Units, inner));
        var (forecasting, forecastError) = Calibrate(validations, bands);
        long spent = IsTable ? budget.Spent : 0;
        return ForecastWorth.Pays(forecasting, forecastError / error, model, gapShare, records, spent)
            ? Track(forecasting, recording, earlier: null)
            : new(time, []);
    }

    /// <summary>Follows the stream by one round on its newest records.</summary>
    public LearntTime Track(LearntTime learnt, Recording newest) =>
        learnt.Moments.Length == 0 ? learnt : Track(learnt.Model, newest, learnt.Moments);

    private static (TimeModel Time, double Error) Calibrate(HoldOutValidation[] validations, double[] bands)
    {
        TimeModel time = validations[0].Time;
        ValidationCell[] filtered = [.. validations.SelectMany(one => one.Filtered)],
            smoothed = [.. validations.SelectMany(one => one.Smoothed)];
        time = time with
        {
            Filtering = GatingFit.From(filtered, time.Scales.Length),
            Smoothing = GatingFit.From(smoothed, time.Scales.Length),
        };
        return (time, (GatingFit.Error(time.Filtering, filtered, bands) + GatingFit.Error(
            time.Smoothing, smoothed, bands)) / 2);
    }

    private LearntTime Track(TimeModel time, Recording recording, WindowMoments[]? earlier)
    {
        FeatureGroup[] groups = [.. time.Groups];
        long work = ForecastFit.Work(groups, recording.GapShare());
        recording = recording.Excerpt((int)Math.Max(RoundWork / work, FewestValidationRecords));
        double halfLife = Math.Max(
            HalfLife, WindowsPerCoefficient * groups.Max(group => group.Model.Coefficients.Columns));
        WindowMoments[] moments = new ForecastFit(recording, time)
            .Round(groups, earlier, Math.Pow(0.5, recording.Pairs / halfLife), budget);
        return new(time with { Groups = groups }, moments);
    }

    /// <summary>What is settled before anything is fitted: the step, the scales and the seasonality.</summary>
    private TimeModel Frame(Recording recording)
    {
        double step = recording.UsualStep();
        TimeModel? kept = Before is not null && !IsStale
            && (step.Equals(Before.Step) || Math.Abs(Math.Log(step / Before.Step)) < SameStep)
            && !ScaleFit.AreStale(Before.Scales, recording) ? Before : null;
        step = kept?.Step ?? step;
        return new TimeModel
        {
            Basis = kept?.Basis ?? model.Version,
            Step = step,
            Columns = options.Columns == default ? Before?.Columns ?? default : options.Columns,
            Scales = ScaleFit.WithLeaps(kept?.Scales ?? ScaleFit.From(recording), recording),
            Seasonality = Seasonality.For(step, recording.Span()),
            Groups = [],
            Values = Correlogram.White(recording.Features),
            Residuals = Correlogram.White(recording.Features),
            Filtering = GatingNetwork.Neutral(recording.Features),
            Smoothing = GatingNetwork.Neutral(recording.Features),
        };
    }
}
