using System.Numerics;
using System.Runtime.CompilerServices;
using GrassFusion.Completion;
using GrassFusion.LinearAlgebra;
using GrassFusion.Partitioning;
using GrassFusion.Tuning;
using static GrassFusion.Tuning.ProposalTuning.PreferenceGraph;

namespace GrassFusion.Fusion;

/// <summary>
/// Preference analysis: links the records that rank the same <see cref="LocalProxies"/> best, after the ordered
/// residual kernel of Chin, Wang and Suter. It needs no completion, so long gaps do not mislead it.
/// </summary>
internal static class PreferenceGraph
{
    /// <summary>Each window's proxies fill this many words, with a bit for each.</summary>
    private const int Words = 3, WordBits = 64;

    /// <summary>A sparse affinity, or null where the gaps are so scattered that records share no windows.</summary>
    /// <param name="table">One record a row, NaN in the gaps.</param>
    /// <param name="random">Draws the windows and the proxies.</param>
    /// <param name="budget">The threads.</param>
    public static Matrix? Of(Matrix table, Random random, Budget budget)
    {
        // Proxies of rank 2 and 3 take turns.
        FeatureWindow[] windows = Array.FindAll(
            Array.ConvertAll(Rows.All(table.Columns > 1 ? Windows : 0), w =>
                FeatureWindow.Around(table, w * table.Columns / Windows, width: w % 2 == 0 ? 6 : 4, random)),
            window => window.Records.Length > ProposalTuning.LocalProxies.Neighbours);
        double[] seen = new double[table.Rows];
        Array.ForEach(windows, window => Array.ForEach(window.Records, record => seen[record]++));
        if (table.Rows - seen.AsSpan().Count(0) < LeastReach * table.Rows)
        {
            return null;
        }

        ulong[][] preferences = budget.Map(windows.Length, random, (w, own, _) =>
            Preferences(LocalProxies.Residuals(windows[w], Words * WordBits, own)));
        Matrix similarity = Similarity(windows, preferences, seen), graph = Affinities.Neighbours(similarity, Links);
        Vectors.Multiply(graph.Data, similarity.Data, graph.Data);
        return graph;
    }

    private static ulong[] Preferences(Matrix residuals)
    {
        ulong[] bits = new ulong[residuals.Rows * Words];
        Vectors.Scale(residuals.Data, -1);
        for (int i = 0; i < residuals.Rows; i++)
        {
            foreach (int proxy in Vectors.Largest(residuals.Row(i), Preferred))
            {
                bits[(i * Words) + (proxy / WordBits)] |= 1UL << (proxy % WordBits);
            }
        }

        return bits;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Matrix Similarity(FeatureWindow[] windows, ulong[][] preferences, double[] seen)
    {
        Matrix shared = new(seen.Length, seen.Length), met = new(seen.Length, seen.Length);
        for (int w = 0; w < windows.Length; w++)
        {
            (int[] records, ulong[] bits) = (windows[w].Records, preferences[w]);
            for (int a = 0; a < records.Length; a++)
            {
                Span<double> sharedRow = shared.Row(records[a]), metRow = met.Row(records[a]);
                for (int b = 0; b < a; b++)
                {
                    int count = 0;
                    for (int word = 0; word < Words; word++)
                    {
                        count += BitOperations.PopCount(bits[(a * Words) + word] & bits[(b * Words) + word]);
                    }

                    sharedRow[records[b]] += count;
                    metRow[records[b]]++;
                }
            }
        }

        // A mean over the windows in which two records met would trust one lucky meeting, and a mean over all of
        // theirs would group records by their gaps. This divides by the geometric mean of the two counts.
        for (int i = 0; i < seen.Length; i++)
        {
            for (int j = 0; j < i; j++)
            {
                shared[i, j] = shared[j, i] =
                    met[i, j] > 0 ? shared[i, j] / Math.Sqrt(met[i, j] * Math.Sqrt(seen[i] * seen[j])) : 0;
            }
        }

        return shared;
    }
}
