using System.Runtime.InteropServices;
using GrassFusion.LinearAlgebra;

namespace GrassFusion.Kalman;

/// <summary>
/// The Rauch–Tung–Striebel backward pass (1965) over a <see cref="KalmanFilter"/>'s steps. Each step eliminated the
/// oldest record's gaps in terms of later ones, so substituting back gives every gap its posterior given the whole run.
/// </summary>
internal sealed class KalmanSmoother(Autoregression model, KalmanSmoother.Listener listener)
{
    /// <summary>16 MB. A run with more is smoothed in parts, and loses its look-ahead only where they meet.</summary>
    private const int MostKept = 2 << 20;

    private readonly List<Entry> _steps = [];
    private readonly List<int> _cells = [];
    private readonly List<double> _numbers = [];
    private readonly double[] _smoothed = new double[model.Cells];
    private readonly double[] _change = new double[model.Cells];
    private Ldl _system = new();
    private Ldl _later = new();

    /// <summary>Hears of a step's window, newest step first.</summary>
    /// <param name="row">What <see cref="Row"/> was at that step.</param>
    /// <param name="cells">The window's uncertain cells.</param>
    /// <param name="means">Their posterior means.</param>
    /// <param name="covariance">Its inverse rows are their posterior covariance.</param>
    public delegate void Listener(int row, ReadOnlySpan<int> cells, ReadOnlySpan<double> means, Ldl covariance);

    /// <summary>The caller's name for the record that the filter takes next.</summary>
    public int Row { get; set; }

    public bool IsFull => _numbers.Count > MostKept;

    public void Started(FilterState state)
    {
        foreach (short cell in state.Cells)
        {
            _cells.Add(cell + model.Size);
            _numbers.Add(state.Past[cell]);
        }

        _steps.Add(new Entry(Row, state.Cells.Length, Oldest: 0));
    }

    public void Stepped(Ldl system, ReadOnlySpan<int> cells, ReadOnlySpan<double> window, int oldest)
    {
        _cells.AddRange(cells);
        foreach (int cell in cells)
        {
            _numbers.Add(window[cell]);
        }

        for (int a = 0; a < oldest; a++)
        {
            _numbers.AddRange(system.Row(a)[..cells.Length]);
        }

        _steps.Add(new Entry(Row, cells.Length, oldest));
    }

    /// <summary>Smooths the steps so far, which must have led to this state, and forgets them.</summary>
    public void Flush(FilterState state)
    {
        if (_steps.Count == 0)
        {
            return;
        }

        BeginAt(state);
        ReadOnlySpan<int> allCells = CollectionsMarshal.AsSpan(_cells);
        ReadOnlySpan<double> numbers = CollectionsMarshal.AsSpan(_numbers);
        for (int step = _steps.Count - 1; step >= 0; step--)
        {
            var (row, count, oldest) = _steps[step];
            int length = count * (oldest + 1);
            StepBack(numbers[^length..], count, oldest);
            listener(row, allCells[^count..], _smoothed.AsSpan(0, count), _system);
            allCells = allCells[..^count];
            numbers = numbers[..^length];
            (_system, _later) = (_later, _system);
        }

        _steps.Clear();
        _cells.Clear();
        _numbers.Clear();
    }

    private void BeginAt(FilterState state)
    {
        int count = state.Cells.Length;
        _later.Reset(count);
        for (int a = 0, p = 0; a < count; p += count - a++)
        {
            state.Precision.Slice(p, count - a).CopyTo(_later.Row(a)[a..]);
            _smoothed[a] = state.Past[state.Cells[a]];
        }

        _later.Eliminate(0, count);
        _later.Invert(0, count);
    }

    /// <summary>The cells that this step kept are the first of the later step's, whose posterior is known.</summary>
    private void StepBack(ReadOnlySpan<double> numbers, int count, int oldest)
    {
        _system.Reset(count);
        for (int a = 0; a < oldest; a++)
        {
            numbers.Slice((a + 1) * count, count).CopyTo(_system.Row(a));
        }

        for (int a = oldest; a < count; a++)
        {
            _change[a] = _smoothed[a - oldest] - numbers[a];
            _later.InverseRow(a - oldest)[..(count - oldest)].CopyTo(_system.InverseRow(a)[oldest..]);
        }

        _system.Substitute(_change, oldest);
        _system.Invert(0, oldest);
        for (int a = 0; a < count; a++)
        {
            _smoothed[a] = numbers[a] + _change[a];
        }
    }

    private readonly record struct Entry(int Row, int Count, int Oldest);
}
