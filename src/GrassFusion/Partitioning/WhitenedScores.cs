using System.Runtime.CompilerServices;
using GrassFusion.LinearAlgebra;
using static GrassFusion.Tuning.GroupingTuning.WhitenedScores;

namespace GrassFusion.Partitioning;

/// <summary>
/// Records as unit vectors of their whitened principal components. The strongest components of real data are often
/// nuisances, such as an image's lighting, and after whitening they no longer decide who is whose neighbour.
/// </summary>
internal static class WhitenedScores
{
    /// <param name="records">One a row, with NaN in the gaps. They are centred and filled in place.</param>
    /// <param name="random">The source of the iteration's start.</param>
    public static Matrix Of(Matrix records, Random random)
    {
        int[] gaps = Centre(records);
        int components = Math.Clamp(records.Columns / FeaturesForComponent, FewestComponents, MostComponents);
        var axes = new Matrix(Math.Min(components, records.Columns), records.Columns);
        foreach (ref double entry in axes.Data.AsSpan())
        {
            entry = random.NextDouble() - 0.5;
        }

        for (int step = 1; ; step++)
        {
            axes = Orthonormal.Rows(axes);
            Matrix scores = MatrixProducts.MultiplyByTranspose(records, axes);
            var (powers, turn) = SymmetricEigen.Decompose(MatrixProducts.TransposeAndMultiply(scores, scores));
            scores = MatrixProducts.MultiplyByTranspose(scores, turn);
            if (step == (gaps.Length > 0 ? StepsWithGaps : axes.Rows < records.Columns ? StepsWithout : 1))
            {
                return Whiten(scores, powers, Floor * Vectors.Dot(records.Data, records.Data) / components);
            }

            axes = MatrixProducts.TransposeAndMultiply(scores, records);
            Fill(records, gaps, scores, axes, powers, Math.Min(ComponentsPerStep * (step - 1), records.Columns / 3));
        }
    }

    /// <summary>Takes off each feature's mean, and returns the places of the gaps, which become zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int[] Centre(Matrix records)
    {
        double[] sums = new double[records.Columns], counts = new double[records.Columns], cells = records.Data;
        List<int> gaps = [];
        for (int at = 0, j = 0; at < cells.Length; at++, j = j + 1 == sums.Length ? 0 : j + 1)
        {
            if (double.IsNaN(cells[at]))
            {
                gaps.Add(at);
            }
            else
            {
                (sums[j], counts[j]) = (sums[j] + cells[at], counts[j] + 1);
            }
        }

        for (int at = 0, j = 0; at < cells.Length; at++, j = j + 1 == sums.Length ? 0 : j + 1)
        {
            cells[at] = double.IsNaN(cells[at]) ? 0 : cells[at] - (sums[j] / counts[j]);
        }

        return [.. gaps];
    }

    /// <summary>Fills from the leading components, each shrunk by the power of the first that is left out.</summary>
    private static void Fill(Matrix records, int[] gaps, Matrix scores, Matrix images, double[] powers, int count)
    {
        count = Math.Min(count, powers.Length - 1);
        var loadings = new Matrix(records.Columns, count);
        for (int a = 0; a < count && powers[a] > Math.Max(powers[count], 0); a++)
        {
            for (int j = 0; j < records.Columns; j++)
            {
                loadings[j, a] = images[a, j] / powers[a] * (1 - (powers[count] / powers[a]));
            }
        }

        foreach (int gap in gaps)
        {
            var (row, feature) = Math.DivRem(gap, records.Columns);
            records.Data[gap] = Vectors.Dot(loadings.Row(feature), scores.Row(row));
        }
    }

    /// <summary>The weakest component stands for the noise, by which the others are shrunk.</summary>
    private static Matrix Whiten(Matrix scores, double[] powers, double floor)
    {
        double noise = Math.Max(powers[^1], 0);
        double[] factors = Array.ConvertAll(
            powers, power => power > noise ? Math.Sqrt((1 - (noise / power)) / (power + floor)) : 0);
        for (int i = 0; i < scores.Rows; i++)
        {
            Vectors.Multiply(scores.Row(i), factors, scores.Row(i));
            Vectors.Normalise(scores.Row(i));
        }

        return scores;
    }
}
