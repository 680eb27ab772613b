using System.Runtime.CompilerServices;
using GrassFusion.Completion;
using GrassFusion.LinearAlgebra;

namespace GrassFusion.Fusion;

/// <summary>A few features that tend to be observed together, and the records that have all of them.</summary>
/// <param name="Records">Their places in the table.</param>
/// <param name="Values">A row for each feature, centred, and a column for each of those records.</param>
internal sealed record FeatureWindow(int[] Records, Matrix Values)
{
    /// <summary>The features whose gaps are most like those of one. Where gaps say nothing, chance chooses.</summary>
    /// <param name="table">One record a row, NaN in the gaps.</param>
    /// <param name="feature">The one to be like.</param>
    /// <param name="width">How many features to take.</param>
    /// <param name="random">Breaks ties.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static FeatureWindow Around(Matrix table, int feature, int width, Random random)
    {
        double[] agreement = Array.ConvertAll(new double[table.Columns], _ => random.NextDouble());
        for (int i = 0; i < table.Rows; i++)
        {
            ReadOnlySpan<double> record = table.Row(i);
            for (int j = 0; j < record.Length; j++)
            {
                agreement[j] += double.IsNaN(record[j]) == double.IsNaN(record[feature]) ? 1 : 0;
            }
        }

        int[] features = Vectors.Largest(agreement, width);
        int[] records = Rows.Where(table.Rows, i => Array.TrueForAll(features, j => !double.IsNaN(table[i, j])));
        var values = new Matrix(features.Length, records.Length);
        for (int a = 0; a < features.Length; a++)
        {
            for (int i = 0; i < records.Length; i++)
            {
                values[a, i] = table[records[i], features[a]];
            }

            double mean = Vectors.Sum(values.Row(a)) / Math.Max(records.Length, 1);
            foreach (ref double value in values.Row(a))
            {
                value -= mean;
            }
        }

        return new FeatureWindow(records, values);
    }
}
