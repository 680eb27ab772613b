using GrassFusion.LinearAlgebra;
using static GrassFusion.Tuning.ProposalTuning.GraphCuts;

namespace GrassFusion.Partitioning;

/// <summary>Partitions of a graph, by the links that they cut.</summary>
internal static class GraphCuts
{
    /// <summary>Shi and Malik's measure: the sum over clusters of the share of their links that leave them.</summary>
    public static double Normalised(Matrix affinity, int[] labels, int clusters)
    {
        Matrix links = Links(affinity, labels, clusters);
        return Enumerable.Range(0, clusters)
            .Sum(k => links[k, k] > 0 ? 1 - (links[k, k] / Vectors.Sum(links.Row(k))) : 1);
    }

    /// <summary>
    /// A partition with a small normalised cut. Spectral clustering alone would rather halve a long cluster than set a
    /// small one apart, so it is also asked for more parts, which are then joined.
    /// </summary>
    public static int[] Least(Matrix affinity, int clusters, Random random)
    {
        int most = (2 * clusters) + SpareParts;
        var embedding = SpectralEmbedding.Of(affinity, most);
        return Enumerable.Range(0, Tries)
            .Select(t => embedding.Partition(clusters + ((most - clusters) * t / (Tries - 1)), random))
            .Select(parts => Join(affinity, parts, clusters))
            .MinBy(labels => Normalised(affinity, labels, clusters))!;
    }

    /// <summary>
    /// Joins parts until only <paramref name="clusters"/> are left. Each time, the part that gives the largest share
    /// of its links to another joins that one.
    /// </summary>
    private static int[] Join(Matrix affinity, int[] labels, int clusters)
    {
        int parts = labels.Max() + 1;
        Matrix links = Links(affinity, labels, parts);
        List<int> live = [.. Enumerable.Range(0, parts)];
        while (live.Count > clusters)
        {
            // Of parts with no link between them, the smallest goes first.
            (int from, int to) = live.SelectMany(a => live.Where(b => b != a).Select(b => (From: a, To: b)))
                .MaxBy(pair => (links[pair.From, pair.To] + 1e-9) / (Vectors.Sum(links.Row(pair.From)) + 1e-9));
            live.Remove(from);
            Vectors.AddScaled(links.Row(from), 1, links.Row(to));
            foreach (int other in live)
            {
                (links[other, to], links[other, from]) = (links[other, to] + links[other, from], 0);
            }

            labels = Array.ConvertAll(labels, label => label == from ? to : label);
        }

        return Array.ConvertAll(labels, live.IndexOf);
    }

    /// <summary>The weight of the links between each two clusters. A record's link to itself does not count.</summary>
    private static Matrix Links(Matrix affinity, int[] labels, int clusters)
    {
        var marks = new Matrix(clusters, labels.Length);
        for (int i = 0; i < labels.Length; i++)
        {
            marks[labels[i], i] = 1;
        }

        Matrix links = MatrixProducts.MultiplyByTranspose(MatrixProducts.Multiply(marks, affinity), marks);
        for (int i = 0; i < labels.Length; i++)
        {
            links[labels[i], labels[i]] -= affinity[i, i];
        }

        return links;
    }
}
