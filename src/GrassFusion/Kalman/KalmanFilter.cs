using GrassFusion.Kernels;
using GrassFusion.LinearAlgebra;
using static GrassFusion.Tuning.FilterTuning.KalmanFilter;

namespace GrassFusion.Kalman;

/// <summary>
/// The exact Kalman filter of an <see cref="Autoregression"/> with gaps, in information form. Observed cells carry no
/// doubt, so a step solves only for the window's missing ones. It owns scratch memory, and serves any number of
/// series, one call at a time.
/// </summary>
/// <param name="model">The model.</param>
/// <param name="adapts">Whether each series' <see cref="FilterState.Bias"/> follows its innovations.</param>
internal sealed class KalmanFilter(Autoregression model, bool adapts = true)
{
    /// <summary>In standard deviations. Far beyond any real value, and safe in single precision.</summary>
    public const double LargestValue = 1e4;

    private readonly Ldl _system = new();
    private readonly FilterArrayPool _spare = new();
    private readonly double[] _window = new double[model.Cells + model.Inputs];
    private readonly double[] _innovation = new double[model.Innovation.Columns];
    private readonly double[] _pull = new double[model.Innovation.Columns];
    private readonly double[] _correction = new double[model.Cells];
    private readonly int[] _cells = new int[model.Cells + 1];

    /// <summary>The last record, with its gaps at their posterior means.</summary>
    public ReadOnlySpan<double> Means => _window.AsSpan(model.Lags * model.Size, model.Size);

    /// <summary>The posterior variances of the last record's gaps. Other entries mean nothing.</summary>
    public double[] Variances { get; } = new double[model.Size];

    /// <summary>
    /// How far the last step's misfit lay above its mean, in deviations of its χ² law at the recent volatility.
    /// </summary>
    public double InnovationScore { get; private set; }

    /// <summary>
    /// Begins a series, or begins it again after a hole. The past is taken to have been like this record.
    /// </summary>
    /// <param name="state">The series.</param>
    /// <param name="record">Its record, with NaN in the gaps.</param>
    /// <param name="smoother">Is told of the step, if there is one.</param>
    public void Start(FilterState state, ReadOnlySpan<double> record, KalmanSmoother? smoother)
    {
        int size = model.Size, gaps = 0;
        Span<double> means = _window.AsSpan(model.Lags * size, size);
        for (int j = 0; j < size; j++)
        {
            bool missing = double.IsNaN(record[j]);
            (means[j], _cells[gaps]) = (missing ? model.Mean[j] : record[j], j);
            _innovation[j] = means[j] - model.Mean[j];
            gaps += missing ? 1 : 0;
        }

        _system.Reset(gaps);
        for (int a = 0; a < gaps; a++)
        {
            Span<double> row = _system.Row(a), precision = model.StartPrecision.Row(_cells[a]);
            for (int b = a; b < gaps; b++)
            {
                row[b] = precision[_cells[b]];
            }

            row[gaps] = -Vectors.Dot(precision, _innovation);
        }

        KeepStartPrecision(state, gaps);
        _system.Eliminate(0, gaps);
        _system.Substitute(_correction, gaps);
        _system.Invert(0, gaps);
        for (int a = 0; a < gaps; a++)
        {
            means[_cells[a]] = Math.Clamp(means[_cells[a]] + _correction[a], -LargestValue, LargestValue);
            Variances[_cells[a]] = _system.InverseRow(a)[a];
        }

        for (int i = 0; i < state.Past.Length; i++)
        {
            state.Past[i] = (float)means[i % size];
        }

        smoother?.Started(state);
    }

    /// <summary>Takes the next record of a series that has been started.</summary>
    public void Step(
        FilterState state, ReadOnlySpan<double> record, ReadOnlySpan<double> inputs, KalmanSmoother? smoother)
    {
        int size = model.Size, old = state.Cells.Length, count = FillWindow(state, record, inputs), oldest = 0;
        ReadOnlySpan<int> cells = _cells.AsSpan(0, count);
        while (oldest < old && cells[oldest] < size)
        {
            oldest++;
        }

        double misfit = SetUp(state, cells);

        // The oldest record leaves the window, and what its elimination leaves is the next step's prior.
        _system.Eliminate(0, oldest);
        KeepPrecision(state, cells, oldest);
        _system.Eliminate(oldest, count);
        _system.Substitute(_correction, count);
        _system.Invert(old, count);
        for (int a = 0; a < count; a++)
        {
            ReadOnlySpan<double> row = _system.Row(a);
            misfit -= row[count] * row[count] / row[a];
            _window[cells[a]] = Math.Clamp(_window[cells[a]] + _correction[a], -LargestValue, LargestValue);
        }

        for (int a = old; a < count; a++)
        {
            Variances[cells[a] - (model.Lags * size)] = _system.InverseRow(a)[a];
        }

        Span<float> past = state.Past;
        for (int i = 0; i < past.Length; i++)
        {
            past[i] = (float)_window[size + i];
        }

        smoother?.Stepped(_system, cells, _window, oldest);
        if (adapts)
        {
            Adapt(state, cells, misfit, observed: size - (count - old));
        }
    }

    /// <summary>
    /// Lists the uncertain cells and returns their number. A new gap starts from the value before it.
    /// </summary>
    private int FillWindow(FilterState state, ReadOnlySpan<double> record, ReadOnlySpan<double> inputs)
    {
        ReadOnlySpan<float> past = state.Past;
        Span<double> window = _window;
        for (int i = 0; i < past.Length; i++)
        {
            window[i] = past[i];
        }

        int count = 0;
        foreach (short cell in state.Cells)
        {
            _cells[count++] = cell;
        }

        for (int j = 0, at = past.Length; j < record.Length; j++, at++)
        {
            (window[at], _cells[count]) = (record[j], at);
            count += double.IsNaN(record[j]) ? 1 : 0;
        }

        foreach (int cell in _cells.AsSpan(state.Cells.Length..count))
        {
            window[cell] = window[cell - record.Length];
        }

        inputs.CopyTo(window[model.Cells..]);
        return count;
    }

    /// <summary>Writes the normal equations of the cells' correction, and returns the misfit before it.</summary>
    private double SetUp(FilterState state, ReadOnlySpan<int> cells)
    {
        Matrix gradient = model.Gradient, information = model.Information;
        Combination.OfRows(model.Innovation.Data, _window, _innovation);
        ReadOnlySpan<float> bias = state.Bias;
        for (int j = 0; j < bias.Length; j++)
        {
            _innovation[j] -= bias[j];
        }

        ReadOnlySpan<double> prior = state.Precision;
        int old = state.Cells.Length;
        _system.Reset(cells.Length);
        for (int a = 0, p = 0; a < cells.Length; a++)
        {
            Span<double> row = _system.Row(a), known = information.Row(cells[a]);
            int b = a;
            for (; b < old; b++)
            {
                row[b] = known[cells[b]] + prior[p++];
            }

            for (; b < cells.Length; b++)
            {
                row[b] = known[cells[b]];
            }

            double anchor = a < old ? 0 : MeanReversion;
            row[a] += anchor;
            row[b] = -Vectors.Dot(gradient.Row(cells[a]), _innovation) - (anchor * _window[cells[a]]);
        }

        // The newest record's rows of BᵀΛ are Λ itself.
        ReadOnlySpan<double> precision = gradient.Data.AsSpan(model.Lags * model.Size * gradient.Columns);
        Combination.OfRows(precision, _innovation.AsSpan(0, model.Size), _pull);
        return Vectors.Dot(_pull, _innovation);
    }

    private void KeepPrecision(FilterState state, ReadOnlySpan<int> cells, int oldest)
    {
        state.Resize(cells.Length - oldest, _spare);
        Span<short> kept = state.Cells;
        Span<double> precision = state.Precision;
        for (int a = oldest, p = 0; a < cells.Length; a++)
        {
            kept[a - oldest] = (short)(cells[a] - model.Size);
            foreach (double entry in _system.Row(a)[a..cells.Length])
            {
                precision[p++] = entry;
            }
        }
    }

    /// <summary>Each lag gets the first record's doubt, as if independently.</summary>
    private void KeepStartPrecision(FilterState state, int gaps)
    {
        state.Resize(model.Lags * gaps, _spare);
        state.Precision.Clear();
        for (int a = 0, p = 0; a < state.Cells.Length; p += state.Cells.Length - a++)
        {
            (int lag, int gap) = Math.DivRem(a, gaps);
            state.Cells[a] = (short)((lag * model.Size) + _cells[gap]);
            _system.Row(gap)[gap..gaps].CopyTo(state.Precision[p..]);
        }
    }

    private void Adapt(FilterState state, ReadOnlySpan<int> cells, double misfit, int observed)
    {
        for (int a = 0; a < cells.Length; a++)
        {
            Vectors.AddScaled(model.Innovation.Row(cells[a]), _correction[a], _innovation);
        }

        InnovationScore = observed == 0 ? 0 : ((misfit / state.Volatility) - observed) / Math.Sqrt(2 * observed);
        double most = MostMisfit * state.Volatility * observed;
        double gain = misfit > most && observed > 0 ? BiasGain * Math.Sqrt(most / misfit) : BiasGain;
        Span<float> bias = state.Bias;
        for (int j = 0; j < bias.Length; j++)
        {
            bias[j] = (float)Math.Clamp((BiasDecay * bias[j]) + (gain * _innovation[j]), -LargestValue, LargestValue);
        }

        double excess = Math.Clamp(misfit, 0, most) - (state.Volatility * observed);
        state.Volatility = (float)Math.Clamp(state.Volatility + (VolatilityGain * excess / bias.Length), 0.01, 1e12);
    }
}
