using GrassFusion.Completion;
using GrassFusion.LinearAlgebra;
using GrassFusion.Partitioning;
using static GrassFusion.Tuning.RegimeTuning.Agglomeration;

namespace GrassFusion.Regimes;

/// <summary>Clustering of a few hundred points that are known by their squared distances.</summary>
internal static class Agglomeration
{
    /// <summary>Ward's method, by the Lance–Williams update.</summary>
    public static int[] Ward(Matrix squaredDistances, int groups)
    {
        Matrix costs = squaredDistances.Clone();
        List<int> live = [.. Rows.All(costs.Rows)];
        double[] sizes = [.. live.Select(_ => 1.0)];
        var sets = new DisjointSets(costs.Rows);
        while (live.Count > groups)
        {
            var (a, b, least) = (live[0], live[1], double.MaxValue);
            for (int i = 1; i < live.Count; i++)
            {
                ReadOnlySpan<double> row = costs.Row(live[i]);
                for (int j = 0; j < i; j++)
                {
                    if (row[live[j]] < least)
                    {
                        (a, b, least) = (live[j], live[i], row[live[j]]);
                    }
                }
            }

            live.Remove(b);
            foreach (int c in live)
            {
                costs[a, c] = costs[c, a] = (((sizes[a] + sizes[c]) * costs[a, c])
                    + ((sizes[b] + sizes[c]) * costs[b, c]) - (sizes[c] * least))
                    / (sizes[a] + sizes[b] + sizes[c]);
            }

            sizes[a] += sizes[b];
            sets.Join(a, b);
        }

        return sets.Labels();
    }

    /// <summary>Rousseeuw's mean silhouette: near 1 for tight groups far apart, and near 0 for none.</summary>
    public static double Silhouette(Matrix squaredDistances, int[] labels)
    {
        int groups = labels.Max() + 1;
        int[] sizes = Array.ConvertAll(Rows.All(groups), group => labels.AsSpan().Count(group));
        double total = 0;
        for (int i = 0; i < labels.Length; i++)
        {
            double[] sums = new double[groups];
            for (int j = 0; j < labels.Length; j++)
            {
                sums[labels[j]] += Math.Sqrt(squaredDistances[i, j]);
            }

            double own = sums[labels[i]] / (sizes[labels[i]] - 1);
            double other = Rows.Where(groups, group => group != labels[i] && sizes[group] > 0)
                .Select(group => sums[group] / sizes[group]).DefaultIfEmpty(double.NaN).Min();
            double silhouette = (other - own) / Math.Max(own, other);
            total += double.IsFinite(silhouette) ? silhouette : 0;
        }

        return total / labels.Length;
    }

    /// <summary>The share of the points' variance that lies between the groups.</summary>
    public static double Explained(Matrix squaredDistances, int[] labels)
    {
        double within = 0;
        for (int i = 0; i < labels.Length; i++)
        {
            double sum = 0;
            for (int j = 0; j < labels.Length; j++)
            {
                sum += labels[i] == labels[j] ? squaredDistances[i, j] : 0;
            }

            within += sum / labels.AsSpan().Count(labels[i]);
        }

        return 1 - (within * labels.Length / (Vectors.Sum(squaredDistances.Data) + 1e-9));
    }

    /// <summary>The two groups whose centres are closest, in units of their spreads, and that distance.</summary>
    /// <param name="squaredDistances">Between the points.</param>
    /// <param name="members">Each group's points, of which it has some.</param>
    public static (int One, int Other, double Separation) Closest(Matrix squaredDistances, int[][] members)
    {
        double Mean(int[] some, int[] others)
        {
            double sum = 0;
            foreach (int i in some)
            {
                foreach (int j in others)
                {
                    sum += squaredDistances[i, j];
                }
            }

            return sum / (some.Length * others.Length);
        }

        double[] within = Array.ConvertAll(members, group => Mean(group, group) / 2);
        double common = members.Select((group, g) => within[g] * group.Length).Sum()
            / Math.Max(members.Sum(group => group.Length - 1), 1);
        double Spread(int g) =>
            ((within[g] * members[g].Length) + (PriorPoints * common)) / (members[g].Length - 1 + PriorPoints);
        return Rows.All(members.Length).SelectMany(a => Enumerable.Range(0, a).Select(b => (
                One: a,
                Other: b,
                Separation: Math.Sqrt(
                    Math.Max(Mean(members[a], members[b]) - within[a] - within[b], 0)
                        / (Spread(a) + Spread(b) + 1e-9)))))
            .MinBy(pair => pair.Separation);
    }
}
