using GrassFusion.LinearAlgebra;
using static GrassFusion.Tuning.TimeTuning.AutoregressionFit;

namespace GrassFusion.Kalman;

/// <summary>
/// The maximisation step: ridge regression with a Minnesota prior (Litterman, 1986), which leaves a feature's own lags
/// nearly free and shrinks the rest. Each lag and each kind of input has a penalty, set by MacKay's evidence rule
/// ("Bayesian interpolation", 1992).
/// </summary>
internal static class AutoregressionFit
{
    /// <summary>
    /// A first model, in which all features fade alike and keep their correlations. Starting from interpolated gaps
    /// instead would teach the model that a long gap is a straight line, and it would never learn better.
    /// </summary>
    public static Autoregression First(Matrix records, int lags, int inputs)
    {
        int size = records.Columns;
        Matrix values = new(records.Rows, size), observed = new(records.Rows, size);
        for (int cell = 0; cell < records.Data.Length; cell++)
        {
            (values.Data[cell], observed.Data[cell]) = double.IsNaN(records.Data[cell])
                ? (0, 0)
                : (records.Data[cell], 1);
        }

        Matrix covariance = MatrixProducts.TransposeAndMultiply(values, values);
        Matrix pairs = MatrixProducts.TransposeAndMultiply(observed, observed);
        for (int cell = 0; cell < pairs.Data.Length; cell++)
        {
            covariance.Data[cell] /= Math.Max(pairs.Data[cell], 1);
        }

        // Covariances over different sets of records need not be consistent, so negative eigenvalues are cut.
        Eigenpairs eigen = SymmetricEigen.Decompose(covariance);
        Matrix scaled = eigen.Vectors.Clone(), coefficients = new(size, (lags * size) + inputs);
        for (int j = 0; j < size; j++)
        {
            Vectors.Scale(scaled.Row(j), 1 / (Math.Max(eigen.Values[j], 0) + FirstNoise));
            coefficients[j, ((lags - 1) * size) + j] = Persistence;
        }

        Matrix start = MatrixProducts.TransposeAndMultiply(eigen.Vectors, scaled), precision = start.Clone();
        Vectors.Scale(precision.Data, 1 / (1 - (Persistence * Persistence)));
        return new Autoregression(lags, coefficients, precision, new double[size], start);
    }

    /// <param name="moments">From the expectation step.</param>
    /// <param name="inputKinds">For each input, its kind. Kind 0 is the constant alone.</param>
    public static Autoregression From(WindowMoments moments, ReadOnlySpan<int> inputKinds)
    {
        int size = moments.Size, past = moments.Lags * size;
        int[] places = [.. Enumerable.Range(0, past), .. Enumerable.Range(moments.Cells, inputKinds.Length)];
        int[] kinds = [.. Enumerable.Range(0, past).Select(i => i / size), .. inputKinds];
        for (int i = past; i < kinds.Length; i++)
        {
            kinds[i] += moments.Lags;
        }

        int[] newest = [.. Enumerable.Range(past, size)];
        Matrix design = Part(moments.Sums, places, places), cross = Part(moments.Sums, newest, places);
        double[] penalties =
            [.. Enumerable.Range(0, kinds.Max() + 1)
                .Select(kind => kind == moments.Lags ? LeastPenalty : FirstPenalty)];
        for (int step = 1; ; step++)
        {
            Matrix system = design.Clone();
            for (int i = 0; i < kinds.Length; i++)
            {
                system[i, i] += penalties[kinds[i]];
            }

            Matrix inverse = Ldl.Inverse(system), coefficients = MatrixProducts.Multiply(cross, inverse);
            FreeOwnLags(coefficients, inverse, penalties.AsSpan(0, moments.Lags));
            Matrix noise = Innovations(moments, design, cross, coefficients);
            if (step == EvidenceSteps)
            {
                var (mean, startPrecision) = StartOf(moments);
                return new Autoregression(moments.Lags, coefficients, Ldl.Inverse(noise), mean, startPrecision);
            }

            Reweigh(penalties, kinds, moments.Lags, coefficients, inverse, noise);
        }
    }

    private static Matrix Part(Matrix matrix, int[] rows, int[] columns)
    {
        var part = new Matrix(rows.Length, columns.Length);
        for (int i = 0; i < rows.Length; i++)
        {
            for (int j = 0; j < columns.Length; j++)
            {
                part[i, j] = matrix[rows[i], columns[j]];
            }
        }

        return part;
    }

    /// <summary>
    /// Lifts the penalty from each feature's own lags by Woodbury's identity, so that one inverse serves all.
    /// </summary>
    private static void FreeOwnLags(Matrix coefficients, Matrix inverse, ReadOnlySpan<double> penalties)
    {
        int size = coefficients.Rows, lags = penalties.Length;
        for (int j = 0; j < size; j++)
        {
            int[] own = [.. Enumerable.Range(0, lags).Select(lag => (lag * size) + j)];
            Matrix system = Part(inverse, own, own);
            Vectors.Scale(system.Data, -1);
            for (int lag = 0; lag < lags; lag++)
            {
                system[lag, lag] += 1 / (penalties[lag] - (LeastPenalty / 2));
            }

            // Scaled up, since a large penalty leaves this system near the solver's least pivot.
            Vectors.Scale(system.Data, HighestPenalty);
            Matrix weights = MatrixProducts.Multiply(Part(coefficients, [j], own), Ldl.Inverse(system));
            for (int lag = 0; lag < lags; lag++)
            {
                Vectors.AddScaled(inverse.Row(own[lag]), HighestPenalty * weights[0, lag], coefficients.Row(j));
            }
        }
    }

    private static Matrix Innovations(WindowMoments moments, Matrix design, Matrix cross, Matrix coefficients)
    {
        int size = moments.Size, past = moments.Lags * size;
        Matrix explained = MatrixProducts.MultiplyByTranspose(coefficients, cross);
        Matrix noise = MatrixProducts.MultiplyByTranspose(MatrixProducts.Multiply(coefficients, design), coefficients);
        for (int i = 0; i < size; i++)
        {
            for (int j = 0; j < size; j++)
            {
                noise[i, j] += moments.Sums[past + i, past + j] - explained[i, j] - explained[j, i];
                noise[i, j] /= moments.Count;
            }

            noise[i, i] = Math.Max(noise[i, i], 0) + LeastInnovation;
        }

        return noise;
    }

    /// <summary>
    /// A penalty becomes its coefficients' effective number over their squared size, in units of the noise.
    /// </summary>
    private static void Reweigh(
        double[] penalties, int[] kinds, int lags, Matrix coefficients, Matrix inverse, Matrix noise)
    {
        int size = coefficients.Rows;
        double[] effective = new double[penalties.Length], squares = new double[penalties.Length];
        for (int j = 0; j < size; j++)
        {
            for (int i = 0; i < kinds.Length; i++)
            {
                if (kinds[i] > lags || i % size != j)
                {
                    effective[kinds[i]] += 1 - (penalties[kinds[i]] * inverse[i, i]);
                    squares[kinds[i]] += coefficients[j, i] * coefficients[j, i] / noise[j, j];
                }
            }
        }

        for (int kind = 0; kind < penalties.Length; kind++)
        {
            if (kind != lags && squares[kind] > 0)
            {
                penalties[kind] =
                    Math.Clamp(ExtraShrinkage * effective[kind] / squares[kind], LeastPenalty, HighestPenalty);
            }
        }
    }

    private static (double[] Mean, Matrix Precision) StartOf(WindowMoments moments)
    {
        int[] newest = [.. Enumerable.Range(moments.Lags * moments.Size, moments.Size)];
        double[] mean = Array.ConvertAll(newest, cell => moments.Sums[cell, moments.Cells] / moments.Count);
        Matrix covariance = Part(moments.Sums, newest, newest);
        for (int i = 0; i < mean.Length; i++)
        {
            for (int j = 0; j < mean.Length; j++)
            {
                covariance[i, j] = (covariance[i, j] / moments.Count) - (mean[i] * mean[j]);
            }

            covariance[i, i] += StartNoise;
        }

        return (mean, Ldl.Inverse(covariance));
    }
}
