using GrassFusion.Completion;
using GrassFusion.Kalman;
using GrassFusion.LinearAlgebra;
using static GrassFusion.Tuning.TimeTuning.FeatureGrouping;

namespace GrassFusion.TimeLearning;

/// <summary>
/// Shares the features out among autoregressions. A filter's step costs the cube of its window's gaps, so wide records
/// are forecast in groups of features that move together.
/// </summary>
internal static class FeatureGrouping
{
    public static int Lags(int size, double meanRun, double units) => (int)Math.Clamp(
        meanRun / 4, 1, units >= LargeFleet ? 1 : units >= Fleet || size > SmallGroup ? 2 : Autoregression.MostLags);

    /// <param name="values">A row for each record, standardised, with NaN in the gaps.</param>
    /// <param name="features">Those to share out.</param>
    /// <param name="gapShare">The share of their cells that are gaps.</param>
    public static List<int[]> Of(Matrix values, int[] features, double gapShare)
    {
        int largest = (int)Math.Min(WindowGaps / (3 * Math.Max(gapShare, 0.01)), Autoregression.LargestSize);
        if (features.Length <= largest)
        {
            return features.Length == 0 ? [] : [features];
        }

        int[] rows = Rows.Spread(Rows.All(values.Rows), RecordsCompared);
        var columns = new Matrix(values.Columns, rows.Length);
        foreach (int feature in features)
        {
            for (int i = 0; i < rows.Length; i++)
            {
                columns[feature, i] = double.IsNaN(values[rows[i], feature]) ? 0 : values[rows[i], feature];
            }

            Vectors.Normalise(columns.Row(feature));
        }

        List<int[]> groups = [];
        int size = Math.Min(largest, WideGroup);
        for (int left = (features.Length + size - 1) / size; left > 0; left--)
        {
            int seed = features[0];
            double[] likeness = Array.ConvertAll(
                features, j => j == seed ? 2 : Math.Abs(Vectors.Dot(columns.Row(j), columns.Row(seed))));
            groups.Add(
                [.. Vectors.Largest(likeness, (features.Length + left - 1) / left).Select(i => features[i]).Order()]);
            features = [.. features.Except(groups[^1])];
        }

        return groups;
    }
}
