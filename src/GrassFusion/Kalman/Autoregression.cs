using GrassFusion.Completion;
using GrassFusion.LinearAlgebra;

namespace GrassFusion.Kalman;

/// <summary>
/// A vector autoregression: xₜ = A·(xₜ₋ₚ, …, xₜ₋₁) + C·inputsₜ + innovation. A <em>window</em> is those p + 1 records
/// in a row, oldest first, and a <em>cell</em> is a place in it. The model never changes.
/// </summary>
internal sealed class Autoregression
{
    public const int LargestSize = 96, MostLags = 3;

    private Tables? _tables;

    /// <param name="lags">p.</param>
    /// <param name="coefficients">A row for each feature: A and then C.</param>
    /// <param name="precision">The inverse covariance of the innovation.</param>
    /// <param name="mean">The mean record, for a series that has no past yet.</param>
    /// <param name="startPrecision">The inverse covariance of a record about that mean.</param>
    public Autoregression(int lags, Matrix coefficients, Matrix precision, double[] mean, Matrix startPrecision) =>
        (Lags, Coefficients, Precision, Mean, StartPrecision) = (lags, coefficients, precision, mean, startPrecision);

    public int Lags { get; }

    public int Size => Mean.Length;

    public int Cells => (Lags + 1) * Size;

    public int Inputs => Coefficients.Columns - (Lags * Size);

    public Matrix Coefficients { get; }

    public Matrix Precision { get; }

    public double[] Mean { get; }

    public Matrix StartPrecision { get; }

    /// <summary>Bᵀ, where the innovation is B·(window, inputs). Rows are padded to whole vectors.</summary>
    public Matrix Innovation => Tabulated.Innovation;

    /// <summary>BᵀΛ for the window's cells, with Λ the <see cref="Precision"/>.</summary>
    public Matrix Gradient => Tabulated.Gradient;

    /// <summary>BᵀΛB for the window's cells: the information that one step gives about them.</summary>
    public Matrix Information => Tabulated.Information;

    private Tables Tabulated => _tables ?? LazyInitializer.EnsureInitialized(ref _tables, Tabulate);

    private Tables Tabulate()
    {
        int past = Lags * Size, width = Subspace.PaddedWidth(Size);
        Matrix innovation = new(Cells + Inputs, width), precision = new(width, width);
        for (int j = 0; j < Size; j++)
        {
            Precision.Row(j).CopyTo(precision.Row(j));
            innovation[past + j, j] = 1;
            for (int i = 0; i < Coefficients.Columns; i++)
            {
                innovation[i < past ? i : i + Size, j] = -Coefficients[j, i];
            }
        }

        var window = new Matrix(Cells, width, innovation.Data[..(Cells * width)]);
        Matrix gradient = MatrixProducts.Multiply(window, precision);
        return new Tables(innovation, gradient, MatrixProducts.MultiplyByTranspose(gradient, window));
    }

    private sealed record Tables(Matrix Innovation, Matrix Gradient, Matrix Information);
}
