using GrassFusion.LinearAlgebra;
using GrassFusion.Partitioning;

namespace GrassFusion.Solving;

/// <summary>The partition that several agree on: spectral clustering of how often two records share a label.</summary>
internal static class Consensus
{
    public static int[] Of(IReadOnlyList<Start> partitions, int clusters, Random random)
    {
        int labels = partitions.Max(partition => partition.Clusters);
        var marks = new Matrix(partitions[0].Labels.Length, partitions.Count * labels);
        for (int p = 0; p < partitions.Count; p++)
        {
            foreach ((int record, int label) in partitions[p].Labels.Index().Where(entry => entry.Item >= 0))
            {
                marks[record, (p * labels) + label] = Math.Sqrt(partitions[p].Votes);
            }
        }

        return SpectralEmbedding.Of(MatrixProducts.MultiplyByTranspose(marks, marks), clusters)
            .Partition(clusters, random);
    }
}
