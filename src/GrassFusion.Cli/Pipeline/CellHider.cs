using GrassFusion.Cli.Formats.Tables;

namespace GrassFusion.Cli.Pipeline;

/// <summary>
/// Hides known cells from the engine. The choice depends only on the seed, the record's number and the feature.
/// </summary>
internal static class CellHider
{
    public static void Hide(TableBatch batch, double share, int seed)
    {
        Column[] features = [.. batch.Layout.Columns.Where(column => column.IsGivenFeature)];
        for (int row = 0; row < batch.Count; row++)
        {
            Span<double> record = batch.Records.Record(row);
            Span<Cell> cells = batch.Table.Cells(row);
            ulong stream = Mix(Mix((ulong)seed) + (ulong)(batch.Records.FirstNumber + row));
            foreach (Column column in features)
            {
                ref double value = ref record[column.Feature];
                if (!double.IsNaN(value) && Uniform(Mix(stream + (ulong)column.Feature)) < share)
                {
                    batch.Hidden.Add(((row * record.Length) + column.Feature, value));
                    (value, cells[column.Source]) = (double.NaN, default);
                }
            }
        }
    }

    /// <summary>The top 53 bits, which are all that a double holds, as a number below 1.</summary>
    private static double Uniform(ulong bits) => (bits >> 11) / (double)(1L << 53);

    /// <summary>One step of SplitMix64, whose outputs for neighbouring inputs are as good as independent.</summary>
    private static ulong Mix(ulong value)
    {
        value += 0x9E3779B97F4A7C15;
        value = (value ^ (value >> 30)) * 0xBF58476D1CE4E5B9;
        value = (value ^ (value >> 27)) * 0x94D049BB133111EB;
        return value ^ (value >> 31);
    }
}
