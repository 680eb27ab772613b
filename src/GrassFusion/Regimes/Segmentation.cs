using GrassFusion.Completion;
using GrassFusion.LinearAlgebra;
using GrassFusion.Partitioning;
using GrassFusion.Temporal;
using GrassFusion.Tuning;
using static GrassFusion.Tuning.RegimeTuning.Segmentation;

namespace GrassFusion.Regimes;

/// <summary>Sets the boundaries between regimes: a law for each, and then the Viterbi path through them.</summary>
internal static class Segmentation
{
    public static double SwitchCost(Embedding embedding) => CostInWindows * embedding.Window;

    /// <summary>One round of fitting and relabelling. A regime with less than half a window is dropped.</summary>
    public static int[] Refine(EmbeddedSeries series, int[] labels)
    {
        MotionLaw[] laws = [.. Members(labels).Where(points => 2 * points.Length > series.Window)
            .Select(points => Fit(series.Points, points))];
        return laws.Length < 2 ? new int[labels.Length] : DisjointSets.Renumber(Viterbi(series, laws));
    }

    public static MotionLaw[] Laws(EmbeddedSeries series, int[] labels) =>
        [.. Members(labels).Select(points => Fit(series.Points, points))];

    /// <summary>Each point's law on the best path.</summary>
    public static int[] Viterbi(EmbeddedSeries series, MotionLaw[] laws)
    {
        Matrix scores = Scores(series.Points, laws);
        double cost = SwitchCost(series.Embedding) / series.Stride;
        int[] labels = new int[scores.Rows];
        foreach (var (start, end) in series.Runs)
        {
            for (int t = start + 1; t < end; t++)
            {
                Span<double> last = scores.Row(t - 1), now = scores.Row(t);
                double best = last[ArgMax(last)];
                for (int k = 0; k < now.Length; k++)
                {
                    now[k] += Math.Max(last[k] - best, -cost);
                }
            }

            for (int t = end - 1; t >= start; t--)
            {
                int best = ArgMax(scores.Row(t));
                labels[t] = t + 1 < end && scores[t, labels[t + 1]] >= scores[t, best] - cost ? labels[t + 1] : best;
            }
        }

        return labels;
    }

    private static IEnumerable<int[]> Members(int[] labels) =>
        Rows.All(labels.Max() + 1).Select(label => Rows.Where(labels, label));

    private static int ArgMax(ReadOnlySpan<double> values)
    {
        int best = 0;
        for (int k = 1; k < values.Length; k++)
        {
            best = values[k] > values[best] ? k : best;
        }

        return best;
    }

    private static MotionLaw Fit(Matrix points, int[] members)
    {
        members = Rows.Spread(members, MostFitted);
        var (centred, mean) = (new Matrix(members.Length, points.Columns), new double[points.Columns]);
        Array.ForEach(members, point => Vectors.AddScaled(points.Row(point), 1.0 / members.Length, mean));
        for (int i = 0; i < members.Length; i++)
        {
            points.Row(members[i]).CopyTo(centred.Row(i));
            Vectors.AddScaled(mean, -1, centred.Row(i));
        }

        var (values, whitening) = SymmetricEigen.Decompose(MatrixProducts.TransposeAndMultiply(centred, centred));
        double logVolume = 0;
        for (int i = 0; i < values.Length; i++)
        {
            double deviation =
                Math.Sqrt((Math.Max(values[i], 0) / members.Length) + RegimeTuning.WindowProxies.NoiseFloor);
            Vectors.Scale(whitening.Row(i), 1 / deviation);
            logVolume += Math.Log(deviation);
        }

        return new MotionLaw(mean, whitening, logVolume);
    }

    private static Matrix Scores(Matrix points, MotionLaw[] laws)
    {
        const int Block = 256;
        int size = points.Columns;
        var (scores, whitened) = (new Matrix(points.Rows, laws.Length), new Matrix(Block, size));
        foreach (var (k, law) in laws.Index())
        {
            Matrix transform = MatrixProducts.Transpose(law.Whitening);
            double[] offset = Array.ConvertAll(Rows.All(size), i => -Vectors.Dot(law.Whitening.Row(i), law.Mean));
            for (int start = 0; start < points.Rows; start += Block)
            {
                int rows = Math.Min(Block, points.Rows - start);
                for (int i = 0; i < rows; i++)
                {
                    offset.CopyTo(whitened.Row(i));
                }

                MatrixProducts.Accumulate(
                    new(points.Data.AsSpan(start * size), rows, size), Operand.Of(transform), whitened.Data);
                for (int i = 0; i < rows; i++)
                {
                    scores[start + i, k] = law.LogDensityAt(Vectors.Dot(whitened.Row(i), whitened.Row(i)));
                }
            }
        }

        return scores;
    }
}
