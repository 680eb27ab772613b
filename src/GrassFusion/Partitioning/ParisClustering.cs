using static GrassFusion.Tuning.GroupingTuning.ParisClustering;

namespace GrassFusion.Partitioning;

/// <summary>
/// Bonald and others' Paris (2018). A graph's points start alone and are joined two groups at a time, and the next two
/// are those whose links most exceed what chance would give them.
/// </summary>
internal static class ParisClustering
{
    /// <summary>Labels for about this many groups, or for more where no link is left between them.</summary>
    public static int[] Partition(NeighbourGraph graph, int count)
    {
        int[] labels = Agglomerate(graph, count);
        double[] votes = new double[labels.Max() + 1];

        // The early joins rest on single links, so each point then moves to the group that has most of its own.
        for (int visit = 0; visit < Sweeps * labels.Length; visit++)
        {
            int i = visit % labels.Length;
            Array.Clear(votes);
            foreach (var (to, weight) in graph.Links[i])
            {
                votes[labels[to]] += weight;
                labels[i] = votes[labels[to]] > votes[labels[i]] ? labels[to] : labels[i];
            }
        }

        return DisjointSets.Renumber(labels);
    }

    private static int[] Agglomerate(NeighbourGraph graph, int count)
    {
        var links = new Dictionary<int, double>[graph.Count];
        double[] degrees = new double[graph.Count];
        for (int i = 0; i < links.Length; i++)
        {
            links[i] = new(graph.Links[i].Length);
            foreach (var (to, weight) in graph.Links[i])
            {
                degrees[i] += links[i][to] = weight;
            }
        }

        // Joining never raises a ratio, so a group's stale best is a bound, and is only checked when it comes first.
        (int Partner, double Ratio) Best(int group)
        {
            (int Partner, double Ratio) best = (-1, 0);
            foreach (var (other, weight) in links[group])
            {
                best = weight / degrees[other] > best.Ratio ? (other, weight / degrees[other]) : best;
            }

            return (best.Partner, best.Ratio / degrees[group]);
        }

        var (queue, sets) = (new PriorityQueue<int, double>(), new DisjointSets(graph.Count));
        for (int i = 0; i < links.Length; i++)
        {
            queue.Enqueue(i, double.NegativeInfinity);
        }

        for (int left = graph.Count; left > count && queue.TryDequeue(out int group, out double bound);)
        {
            var (partner, ratio) = Best(group);
            if (partner >= 0 && -ratio <= bound)
            {
                foreach (var (other, weight) in links[partner])
                {
                    links[other].Remove(partner);
                    if (other != group)
                    {
                        links[other][group] = links[group][other] = links[group].GetValueOrDefault(other) + weight;
                    }
                }

                links[partner].Clear();
                degrees[group] += degrees[partner];
                sets.Join(group, partner);
                left--;
            }

            if (partner >= 0)
            {
                queue.Enqueue(group, -ratio);
            }
        }

        return sets.Labels();
    }
}
