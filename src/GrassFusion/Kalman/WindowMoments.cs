using GrassFusion.LinearAlgebra;

namespace GrassFusion.Kalman;

/// <summary>
/// The expected sums of products of a window's cells and its inputs: all that an <see cref="Autoregression"/> is
/// fitted from. The first input is the constant 1.
/// </summary>
internal sealed class WindowMoments(int size, int lags, Matrix sums)
{
    public WindowMoments(int size, int lags, int inputs)
        : this(size, lags, new Matrix(((lags + 1) * size) + inputs, ((lags + 1) * size) + inputs))
    {
    }

    public int Size => size;

    public int Lags => lags;

    public int Cells => (lags + 1) * size;

    public Matrix Sums => sums;

    /// <summary>The number of windows, less what has been forgotten.</summary>
    public double Count => sums[Cells, Cells];

    /// <summary>The expectation step, over runs of records at even steps.</summary>
    /// <param name="model">The model so far.</param>
    /// <param name="records">A row for each record, with NaN in the gaps.</param>
    /// <param name="inputs">A row for each record.</param>
    /// <param name="runs">The rows of each run.</param>
    public static WindowMoments Of(Autoregression model, Matrix records, Matrix inputs, IEnumerable<Range> runs)
    {
        var moments = new WindowMoments(model.Size, model.Lags, model.Inputs);
        var (filter, smoothed, first) = (new KalmanFilter(model, adapts: false), new Matrix(0, 0), 0);
        var smoother = new KalmanSmoother(model, (row, cells, means, covariance) =>
        {
            for (int a = cells.Length - 1; a >= 0 && cells[a] >= model.Lags * model.Size; a--)
            {
                smoothed[row - first, cells[a] - (model.Lags * model.Size)] = means[a];
            }

            if (row - first >= model.Lags)
            {
                moments.AddCovariance(cells, covariance);
            }
        });
        var windows = new WindowBuffer(moments.Sums);
        foreach (Range run in runs)
        {
            (first, int length) = run.GetOffsetAndLength(records.Rows);
            smoothed = new Matrix(
                length, model.Size, records.Data.AsSpan(first * model.Size, length * model.Size).ToArray());
            var state = new FilterState(model.Size, model.Lags);
            smoother.Row = first;
            filter.Start(state, records.Row(first), smoother);
            for (smoother.Row = first + 1; smoother.Row < first + length; smoother.Row++)
            {
                filter.Step(state, records.Row(smoother.Row), inputs.Row(smoother.Row), smoother);
                if (smoother.IsFull)
                {
                    smoother.Flush(state);
                }
            }

            smoother.Flush(state);
            for (int row = model.Lags; row < length; row++)
            {
                windows.Add(
                    smoothed.Data.AsSpan((row - model.Lags) * model.Size, model.Cells), inputs.Row(first + row));
            }
        }

        windows.Flush();
        return moments;
    }

    /// <summary>These moments times a weight, plus the others.</summary>
    public WindowMoments Plus(WindowMoments others, double weight = 1)
    {
        Matrix total = others.Sums.Clone();
        Vectors.AddScaled(sums.Data, weight, total.Data);
        return new WindowMoments(size, lags, total);
    }

    private void AddCovariance(ReadOnlySpan<int> cells, Ldl covariance)
    {
        for (int a = 0; a < cells.Length; a++)
        {
            Span<double> target = sums.Row(cells[a]), source = covariance.InverseRow(a);
            for (int b = 0; b < cells.Length; b++)
            {
                target[cells[b]] += source[b];
            }
        }
    }

    /// <summary>Gathers windows, so that their products are summed by one matrix multiplication.</summary>
    private sealed class WindowBuffer(Matrix sums)
    {
        private readonly Matrix _rows = new(64, sums.Columns);
        private int _count;

        public void Add(ReadOnlySpan<double> window, ReadOnlySpan<double> inputs)
        {
            window.CopyTo(_rows.Row(_count));
            inputs.CopyTo(_rows.Row(_count)[window.Length..]);
            if (++_count == _rows.Rows)
            {
                Flush();
            }
        }

        public void Flush()
        {
            if (_count > 0)
            {
                var rows = new Operand(_rows.Data, _count, _rows.Columns);
                MatrixProducts.Accumulate(rows.Transposed, rows, sums.Data);
                _count = 0;
            }
        }
    }
}
