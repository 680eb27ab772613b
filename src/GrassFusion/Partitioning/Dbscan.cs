using System.Runtime.CompilerServices;
using GrassFusion.LinearAlgebra;
using static GrassFusion.Tuning.ProposalTuning.Dbscan;

namespace GrassFusion.Partitioning;

/// <summary>DBSCAN on a matrix of distances (or of their squares), with its radius taken from the data.</summary>
internal static class Dbscan
{
    private const int Noise = -1;

    /// <summary>
    /// Labels from 0, with noise given to the nearest cluster. Of the radii tried it takes the one with the best
    /// silhouette. DBSCAN cannot be made to give a set number of clusters, but those nearest to
    /// <paramref name="clusters"/> come first.
    /// </summary>
    public static int[] Partition(Matrix distances, int? clusters = null)
    {
        int n = distances.Rows;
        if (n <= CoreNeighbours || clusters == 1)
        {
            return new int[n];
        }

        double[] reach = CoreDistances(distances), sorted = [.. reach.Order()];
        return Enumerable.Range(1, Radii)
            .Select(quantile => AdoptNoise(distances, Grow(distances, reach, sorted[(n - 1) * quantile / Radii])))
            .OrderBy(labels => clusters is int wanted ? Math.Abs(labels.Max() + 1 - wanted) : 0)
            .ThenByDescending(labels => Silhouette(distances, labels))
            .First();
    }

    /// <summary>
    /// How much nearer points are to their own cluster than to the next, summed over points. Zero for one cluster.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Silhouette(Matrix distances, int[] labels)
    {
        double[] sizes = new double[labels.Max() + 1], totals = new double[sizes.Length];
        Array.ForEach(labels, label => sizes[label]++);
        double sum = 0;
        for (int i = 0; sizes.Length > 1 && i < labels.Length; i++)
        {
            Array.Clear(totals);
            for (int j = 0; j < labels.Length; j++)
            {
                totals[labels[j]] += distances[i, j];
            }

            double own = totals[labels[i]] / Math.Max(sizes[labels[i]] - 1, 1), next = double.PositiveInfinity;
            for (int k = 0; k < sizes.Length; k++)
            {
                next = k == labels[i] ? next : Math.Min(next, totals[k] / sizes[k]);
            }

            sum += next == own ? 0 : (next - own) / Math.Max(next, own);
        }

        return sum;
    }

    private static double[] CoreDistances(Matrix distances)
    {
        Matrix nearness = distances.Clone();
        Vectors.Scale(nearness.Data, -1);
        double[] reach = new double[distances.Rows];
        for (int i = 0; i < reach.Length; i++)
        {
            reach[i] = distances[i, Affinities.MostSimilar(nearness, i, CoreNeighbours)[^1]];
        }

        return reach;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int[] Grow(Matrix distances, double[] reach, double radius)
    {
        int[] labels = new int[reach.Length];
        Array.Fill(labels, Noise);
        var frontier = new Stack<int>();
        for (int seed = 0, next = 0; seed < labels.Length; seed++)
        {
            if (labels[seed] != Noise || reach[seed] > radius)
            {
                continue;
            }

            labels[seed] = next++;
            for (frontier.Push(seed); frontier.TryPop(out int core);)
            {
                for (int j = 0; j < labels.Length; j++)
                {
                    if (labels[j] == Noise && distances[core, j] <= radius)
                    {
                        labels[j] = labels[seed];
                        if (reach[j] <= radius)
                        {
                            frontier.Push(j);
                        }
                    }
                }
            }
        }

        return labels;
    }

    private static int[] AdoptNoise(Matrix distances, int[] labels)
    {
        int[] placed = [.. Enumerable.Range(0, labels.Length).Where(i => labels[i] != Noise)];
        return [.. labels.Select((label, i) => label != Noise ? label : labels[placed.MinBy(j => distances[i, j])])];
    }
}
