using System.Runtime.InteropServices;
using GrassFusion.Alarms;
using GrassFusion.Assignment;
using GrassFusion.Kalman;

namespace GrassFusion.Temporal;

/// <summary>
/// Answers a run of one unit's projected records from what follows each, as well as from what came before.
/// </summary>
internal sealed class SeriesSmoother
{
    private readonly TimeModel _time;
    private readonly SeriesFilter _filter;
    private readonly KalmanSmoother[] _smoothers;
    private readonly List<Gap> _gaps = [];
    private readonly List<int> _firstGaps = [];
    private readonly List<float> _steps = [];

    // For each row: a value and a residual for each feature, a volatility for each group, and a score for each cluster.
    private readonly List<float> _seen = [];
    private readonly List<float> _volatilities = [];
    private readonly List<float> _regimeScores = [];
    private readonly FeaturePast[] _after;
    private readonly GapEstimates[] _smoothed;

    public SeriesSmoother(SubspaceModel model, AlarmSettings settings)
    {
        _time = model.Time!;
        _filter = new(model, settings) { GapFound = (gap, past) => _gaps.Add(new(gap, past, gap.Forecast)) };
        _smoothers = [.. _time.Groups.Select((group, g) => new KalmanSmoother(group.Model, ListenerFor(g)))];
        (_after, _smoothed) = (new FeaturePast[model.Features.Count], new GapEstimates[model.Features.Count]);
    }

    /// <summary>Hears of each gap: its place in the run, and its estimates without and with what follows.</summary>
    public Action<int, GapEstimates, GapEstimates>? GapSmoothed { get; set; }

    /// <param name="rows">The unit's records, in order.</param>
    /// <param name="final">
    /// How many of them to answer for good. The rest are only looked at, and must come again.
    /// </param>
    /// <param name="past">The unit's past, which moves on to the last final record.</param>
    public void Smooth(ReadOnlySpan<RowOf> rows, int final, UnitPast past)
    {
        _gaps.Clear();
        _firstGaps.Clear();
        _steps.Clear();
        _seen.Clear();
        _volatilities.Clear();
        _regimeScores.Clear();
        for (int row = 0; row < rows.Length; row++)
        {
            past = row == final ? past.Clone() : past;
            Forward(rows[row], row, past);
        }

        _firstGaps.Add(_gaps.Count);
        for (int g = 0; g < _smoothers.Length && !rows.IsEmpty; g++)
        {
            _smoothers[g].Flush(past.Filters[g]);
        }

        Array.Fill(_after, FeaturePast.None);
        for (int row = rows.Length - 1; row >= 0; row--)
        {
            if (row < final)
            {
                Answer(rows[row], row);
            }

            Backward(row);
        }

        ReviseClusters(rows);
    }

    private void ReviseClusters(ReadOnlySpan<RowOf> rows)
    {
        int clusters = _regimeScores.Count / Math.Max(rows.Length, 1), next = -1;
        for (int row = rows.Length - 1; row >= 0 && _filter.Regimes is { } tracker; row--)
        {
            ReadOnlySpan<float> scores = CollectionsMarshal.AsSpan(_regimeScores).Slice(row * clusters, clusters);
            next = tracker.Revise(
                scores, next, next < 0 ? 1 : _steps[row + 1], ref rows[row].Table.Placements[rows[row].Index]);
        }
    }

    private void Forward(RowOf record, int row, UnitPast past)
    {
        _firstGaps.Add(_gaps.Count);
        foreach (KalmanSmoother smoother in _smoothers)
        {
            smoother.Row = row;
        }

        _filter.Follow(record.Table, record.Index, past, _smoothers);
        _steps.Add((float)_filter.Steps);
        _regimeScores.AddRange(_filter.Regimes is null ? [] : past.Regime!.Scores);
        for (int j = 0; j < _after.Length; j++)
        {
            _seen.Add((float)_filter.Values[j]);
            _seen.Add((float)_filter.Residuals[j]);
        }

        foreach (FilterState filter in past.Filters)
        {
            _volatilities.Add(filter.Volatility);
        }
    }

    private void Answer(RowOf record, int row)
    {
        int count = 0;
        foreach (ref readonly Gap gap in CollectionsMarshal.AsSpan(_gaps)[_firstGaps[row].._firstGaps[row + 1]])
        {
            int feature = gap.Filtered.Feature;
            _smoothed[count] = _filter.Estimates(
                record.Table, record.Index, feature, gap.Before, _after[feature], gap.Forecast);
            GapSmoothed?.Invoke(row, gap.Filtered, _smoothed[count]);
            count++;
        }

        _filter.Write(record.Table, record.Index, _smoothed.AsSpan(0, count), _time.Smoothing);
    }

    /// <summary>Makes this row's values the ones that follow the row before it.</summary>
    private void Backward(int row)
    {
        ReadOnlySpan<float> seen = CollectionsMarshal.AsSpan(_seen)[(2 * row * _after.Length)..];
        float steps = _steps[row];
        for (int j = 0; j < _after.Length; j++)
        {
            ref FeaturePast after = ref _after[j];
            var (value, residual) = (seen[2 * j], seen[(2 * j) + 1]);
            if (!float.IsNaN(value))
            {
                _time.Values.Take(j, ref after, value);
            }

            after.Residual = float.IsNaN(value + residual) ? after.Residual : new(residual, 0);
            after.Value.Age += steps;
            after.Residual.Age += steps;
        }
    }

    /// <summary>Replaces the forecasts of a row's gaps with the smoothed ones.</summary>
    private KalmanSmoother.Listener ListenerFor(int group) => (row, cells, means, covariance) =>
    {
        if (row == Forecaster.NoRow)
        {
            return;
        }

        var (features, model) = _time.Groups[group];
        Span<Gap> gaps = CollectionsMarshal.AsSpan(_gaps)[_firstGaps[row].._firstGaps[row + 1]];

        // A gap's doubt comes from the innovations on both sides of it.
        int next = Math.Min(row + 1, _steps.Count - 1);
        double volatility = _volatilities[(next * _smoothers.Length) + group];
        for (int a = cells.Length - 1, at = gaps.Length - 1; a >= 0 && cells[a] >= model.Lags * model.Size; a--)
        {
            int feature = features[cells[a] - (model.Lags * model.Size)];
            while (at >= 0 && gaps[at].Filtered.Feature > feature)
            {
                at--;
            }

            // A wild value is missing to the filter, and yet no gap.
            if (at >= 0 && gaps[at].Filtered.Feature == feature)
            {
                gaps[at].Forecast = Forecaster.Scale(
                    _time.Scales[feature].Unwarp(means[a], covariance.InverseRow(a)[a]), volatility);
            }
        }
    };

    private record struct Gap(GapEstimates Filtered, FeaturePast Before, Estimate Forecast);
}

/// <summary>One record of a table.</summary>
internal readonly record struct RowOf(AnswerTable Table, int Index);
