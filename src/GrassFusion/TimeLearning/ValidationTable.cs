using GrassFusion.LinearAlgebra;
using GrassFusion.Temporal;
using static GrassFusion.Tuning.TimeTuning.ValidationTable;

namespace GrassFusion.TimeLearning;

/// <summary>A cell that was hidden, with what each source made of it.</summary>
internal readonly record struct ValidationCell(GapEstimates Estimates, double Truth)
{
    public double Independence => IndependenceOf(Estimates.Band);

    /// <summary>The cells of one long gap err together, so each counts for less the older its band.</summary>
    public static double IndependenceOf(int band) => band switch { 0 => 1, 1 => 0.3, 2 => 0.1, _ => 0.04 };
}

/// <summary>Means over hidden cells by feature and band, as a feature's factor times a band's.</summary>
internal static class ValidationTable
{
    /// <summary>One source's mean squared error and its mean variance, as logarithms to base 2.</summary>
    public static (Matrix Errors, Matrix Variances) Of(ValidationCell[] heldOut, int source, int features)
    {
        Matrix errors = new(features, GatingNetwork.Bands), variances = new(features, GatingNetwork.Bands),
            cells = new(features, GatingNetwork.Bands);
        foreach (ValidationCell cell in heldOut)
        {
            var (gap, weight) = (cell.Estimates, cell.Independence);
            if (gap[source] is { IsKnown: true } estimate)
            {
                errors[gap.Feature, gap.Band] += weight * (estimate.Mean - cell.Truth) * (estimate.Mean - cell.Truth);
                variances[gap.Feature, gap.Band] += weight * estimate.Variance;
                cells[gap.Feature, gap.Band] += weight;
            }
        }

        return (LogMeans(errors, cells), LogMeans(variances, cells));
    }

    private static Matrix LogMeans(Matrix sums, Matrix cells)
    {
        const int Bands = GatingNetwork.Bands;
        double[] byBand = Factors(sums, cells, Bands, cell => cell % Bands, _ => 0);
        double[] byFeature = Factors(sums, cells, sums.Rows, cell => cell / Bands, cell => byBand[cell % Bands]);
        byBand = Factors(sums, cells, Bands, cell => cell % Bands, cell => byFeature[cell / Bands]);
        return new(
            sums.Rows, Bands, [.. sums.Data.Select((_, cell) => byFeature[cell / Bands] + byBand[cell % Bands])]);
    }

    /// <summary>
    /// The log mean of each class of entries, beyond what is known of them, shrunk toward that of all.
    /// </summary>
    private static double[] Factors(
        Matrix sums, Matrix cells, int classes, Func<int, int> classOf, Func<int, double> known)
    {
        double[] totals = new double[classes], counts = new double[classes];
        for (int cell = 0; cell < sums.Data.Length; cell++)
        {
            totals[classOf(cell)] += sums.Data[cell] * Math.Pow(2, -known(cell));
            counts[classOf(cell)] += cells.Data[cell];
        }

        double common = LogMean(totals.Sum(), counts.Sum());
        return [.. counts.Select(
            (count, at) => common + ((LogMean(totals[at], count) - common) * count / (count + PriorCells)))];

        static double LogMean(double total, double count) => count > 0 ? Math.Log2((total / count) + 1e-14) : 0;
    }
}
