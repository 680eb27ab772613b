using GrassFusion.Assignment;
using GrassFusion.Completion;
using GrassFusion.LinearAlgebra;
using GrassFusion.Solving;
using GrassFusion.Temporal;
using static GrassFusion.Tuning.TimeTuning.HoldOutValidation;

namespace GrassFusion.TimeLearning;

/// <summary>
/// Hides some cells of a recording, learns without them, and fills them as a stream and as a smoother would.
/// </summary>
internal sealed class HoldOutValidation
{
    private readonly Recording _truth;
    private readonly Recording _hidden;
    private readonly SubspaceModel _blind;

    /// <summary>Validates without a forecast.</summary>
    public HoldOutValidation(SubspaceModel model, TimeModel frame, Recording truth, Random random, Budget budget)
    {
        (_truth, _hidden) = (truth, truth.Hide(random));
        _blind = Refit(model, _hidden.Table, Rows.All(_hidden.Count), budget);
        new ParallelAssigner(_blind, budget.Threads, fitsObserved: true).Assign(_hidden.Table, 0, _hidden.Count);
        Time = WithCorrelograms(frame);
        Fill();
    }

    public TimeModel Time { get; private set; }

    public List<ValidationCell> Filtered { get; } = [];

    public List<ValidationCell> Smoothed { get; } = [];

    /// <summary>Validates again, with a forecast.</summary>
    /// <param name="members">The features of each group, or null to choose them.</param>
    /// <param name="gapShare">The share of the stream's own cells that are gaps.</param>
    /// <param name="units">How many the stream has.</param>
    /// <param name="budget">The threads and the count of work.</param>
    public TimeModel AddForecast(List<int[]>? members, double gapShare, double units, Budget budget)
    {
        var fit = new ForecastFit(_hidden, Time);
        if (fit.Warped.Rows == 0)
        {
            return Time;
        }

        members ??= FeatureGrouping.Of(
            fit.Warped, Rows.Where(Time.Scales.Length, j => Time.Scales[j].IsUsed), gapShare);
        FeatureGroup[] groups = [.. members.Select(features =>
            fit.First(features, FeatureGrouping.Lags(features.Length, fit.MeanRun, units)))];
        for (int round = 0; round < Rounds; round++)
        {
            fit.Round(groups, null, 0, budget);
        }

        Time = Time with { Groups = groups };
        Fill();
        return Time;
    }

    /// <summary>
    /// The model's subspaces, refitted to these records alone. Many small subspaces can learn a recording by heart,
    /// and would otherwise seem to fill its hidden cells better than they will any others.
    /// </summary>
    public static SubspaceModel Refit(SubspaceModel model, AnswerTable table, int[] rows, Budget budget)
    {
        SparseRecords all = model.Scaling.Standardise(
            [.. rows.Select(row => table.Values.AsMemory(row * table.Features, table.Features))]);
        SparseRecords records = all.Take(Rows.Where(all.Count, row => all.Observed(row) > 0));
        if (records.Count == 0)
        {
            return model;
        }

        Mixture mixture = Mixture.Of(records, model.Pieces.Select(cluster => cluster.Subspace), model.Tail)
            .Refine(FitPlan.Full with { Steps = 3 }, budget);
        Pruning.RemoveEmpty(mixture);
        Piece[] clusters = [.. mixture.Subspaces.Select((subspace, id) => new Piece(id, subspace, model.Scaling))];
        return new(
            model.Version,
            model.Features,
            model.Scaling,
            clusters,
            mixture.Tail,
            model.OutlierThreshold,
            clusters.Length);
    }

    /// <summary>Measures how the values last, and how their residuals do.</summary>
    private TimeModel WithCorrelograms(TimeModel time)
    {
        AnswerTable table = _hidden.Table;
        Matrix values = _hidden.Standardise(time.Scales), residuals = values.Clone();
        for (int row = 0; row < table.Count; row++)
        {
            bool fits = table.Projected[row].Status == RecordStatus.Assigned;
            for (int j = 0; j < table.Features; j++)
            {
                residuals[row, j] -= fits ? time.Scales[j].Standardise(table.ExpectedOf(row)[j]) : double.NaN;
            }
        }

        double[] steps = _hidden.Clock(time.Step).Steps;
        return time with
        {
            Values = CorrelogramFit.From(_hidden, values, steps, isCentred: false),
            Residuals = CorrelogramFit.From(_hidden, residuals, steps, isCentred: true),
        };
    }

    private void Fill()
    {
        Filtered.Clear();
        Smoothed.Clear();
        int[] rows = [];
        var smoother = new SeriesSmoother(_blind.With(Time), settings: default)
        {
            GapSmoothed = (place, filtered, smoothed) =>
            {
                ref readonly FeatureScale scale = ref Time.Scales[filtered.Feature];
                double value = scale.Standardise(_truth.Table.Record(rows[place])[filtered.Feature]);
                if (!double.IsNaN(value) && !scale.IsWild(value))
                {
                    Filtered.Add(new(filtered, value));
                    Smoothed.Add(new(smoothed, value));
                }
            },
        };
        foreach (int[] series in _hidden.Series)
        {
            rows = series;
            smoother.Smooth(Array.ConvertAll(rows, row => new RowOf(_hidden.Table, row)), rows.Length, new UnitPast());
        }
    }
}
