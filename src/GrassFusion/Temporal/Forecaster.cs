using GrassFusion.Kalman;
using static GrassFusion.Tuning.FilterTuning.Forecaster;

namespace GrassFusion.Temporal;

/// <summary>
/// Runs the groups' Kalman filters over a unit's records as they really come: warped, and at uneven times.
/// </summary>
internal sealed class Forecaster(TimeModel model)
{
    /// <summary>Stands for a record that the hole left out.</summary>
    public const int NoRow = -1;

    private readonly KalmanFilter[] _filters = Array.ConvertAll(model.Groups, group => new KalmanFilter(group.Model));
    private readonly double[] _inputs = new double[model.Seasonality.Inputs];
    private readonly double[] _warped = new double[model.Scales.Length];

    /// <summary>The estimates of the last record's gaps. Other entries mean nothing.</summary>
    public Estimate[] Estimates { get; } = [.. model.Scales.Select(_ => Estimate.Unknown)];

    /// <summary>Whether there was a forecast of the last record, and it held.</summary>
    public bool WasForeseen { get; private set; }

    /// <summary>The records that a regular stream would have had within this many steps.</summary>
    public static int Skipped(double steps) => Math.Max((int)(steps + 0.5) - 1, 0);

    /// <summary>
    /// Widens or narrows an estimate by how the unit's recent innovations compare with the usual ones.
    /// </summary>
    public static Estimate Scale(Estimate estimate, double volatility) =>
        estimate with { Variance = estimate.Variance * (SteadyShare + ((1 - SteadyShare) * volatility)) };

    /// <param name="past">The unit, with its clock and ages already at this record.</param>
    /// <param name="steps">The steps since its last record.</param>
    /// <param name="values">The standardised record.</param>
    /// <param name="smoothers">One for each group, or none.</param>
    public void Advance(UnitPast past, double steps, ReadOnlySpan<double> values, KalmanSmoother[]? smoothers)
    {
        if (_filters.Length == 0)
        {
            past.Filters = [];
            return;
        }

        bool isNew = !Fits(past.Filters);
        if (isNew)
        {
            past.Filters = Array.ConvertAll(model.Groups, group => new FilterState(group.Model.Size, group.Model.Lags));
        }

        int skipped = Skipped(steps);
        bool starts = isNew || skipped > MostSkipped;
        for (int before = starts ? 0 : skipped; before > 0; before--)
        {
            Skip(past, past.Clock.Now - (before * model.Step), smoothers);
        }

        model.Seasonality.Write(past.Clock.Now, _inputs);
        WasForeseen = !starts;
        for (int g = 0; g < _filters.Length; g++)
        {
            var (features, filter, state, smoother) =
                (model.Groups[g].Features, _filters[g], past.Filters[g], smoothers?[g]);
            Span<double> warped = _warped.AsSpan(0, features.Length);
            for (int i = 0; i < features.Length; i++)
            {
                warped[i] = model.Scales[features[i]].Warp(values[features[i]]);
            }

            if (starts || smoother is { IsFull: true })
            {
                smoother?.Flush(state);
            }

            if (starts)
            {
                filter.Start(state, warped, smoother);
            }
            else
            {
                filter.Step(state, warped, _inputs, smoother);
                WasForeseen &= filter.InnovationScore < InnovationGate;
            }

            ReadOnlySpan<double> means = filter.Means;
            for (int i = 0; i < features.Length; i++)
            {
                if (double.IsNaN(warped[i]))
                {
                    Estimates[features[i]] = Scale(
                        model.Scales[features[i]].Unwarp(means[i], filter.Variances[i]), state.Volatility);
                }
            }
        }
    }

    private bool Fits(FilterState[] states)
    {
        bool fits = states.Length == _filters.Length;
        for (int g = 0; fits && g < states.Length; g++)
        {
            Autoregression group = model.Groups[g].Model;
            fits = states[g].Bias.Length == group.Size && states[g].Past.Length == group.Lags * group.Size;
        }

        return fits;
    }

    private void Skip(UnitPast past, double time, KalmanSmoother[]? smoothers)
    {
        model.Seasonality.Write(time, _inputs);
        Array.Fill(_warped, double.NaN);
        for (int g = 0; g < _filters.Length; g++)
        {
            KalmanSmoother? smoother = smoothers?[g];
            int row = smoother?.Row ?? NoRow;
            smoother?.Row = NoRow;
            _filters[g].Step(past.Filters[g], _warped.AsSpan(0, model.Groups[g].Features.Length), _inputs, smoother);
            smoother?.Row = row;
        }
    }
}
