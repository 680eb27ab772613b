using System.Runtime.CompilerServices;
using GrassFusion.LinearAlgebra;
using static GrassFusion.Tuning.GroupingTuning.NeighbourGraph;

namespace GrassFusion.Partitioning;

/// <summary>
/// Links each point to its nearest neighbours. A link weighs the Jaccard index of its ends' neighbourhoods (Jarvis and
/// Patrick's shared neighbours) over its rank, so the few links that stray into another group count for little.
/// </summary>
internal sealed class NeighbourGraph
{
    /// <param name="points">Unit vectors, one a row.</param>
    /// <param name="workers">The threads.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public NeighbourGraph(Matrix points, Workers workers)
    {
        Points = points;
        int[][] nearest = Nearest(points, workers);
        var weights = new List<Link>[points.Rows];
        for (int i = 0; i < weights.Length; i++)
        {
            weights[i] = [];
        }

        for (int i = 0; i < weights.Length; i++)
        {
            foreach (int j in nearest[i])
            {
                int back = Array.IndexOf(nearest[j], i);
                double weight = (1.0 / (Array.IndexOf(nearest[i], j) + 1)) + (back < 0 ? 0 : 1.0 / (back + 1));
                weights[i].Add(new(j, weight));
                if (back < 0)
                {
                    weights[j].Add(new(i, weight));
                }
            }
        }

        Links = new Link[weights.Length][];
        int[] marks = new int[weights.Length];
        for (int i = 0; i < weights.Length; i++)
        {
            Link[] links = Links[i] = [.. weights[i]];
            foreach (Link link in links)
            {
                marks[link.To] = i + 1;
            }

            foreach (ref Link link in links.AsSpan())
            {
                // A neighbourhood includes its own point, so both ends of a link are shared.
                double shared = 2;
                foreach (Link onward in weights[link.To])
                {
                    shared += marks[onward.To] == i + 1 ? 1 : 0;
                }

                link = new(link.To, link.Weight * shared / (links.Length + weights[link.To].Count + 2 - shared));
            }
        }
    }

    public Matrix Points { get; }

    /// <summary>Each point's links. A link is listed at both its ends.</summary>
    public Link[][] Links { get; }

    public int Count => Links.Length;

    private static int[][] Nearest(Matrix points, Workers workers)
    {
        const int Block = 96;
        int count = points.Rows, size = points.Columns;
        Matrix transposed = MatrixProducts.Transpose(points);
        int[][] nearest = new int[count][];
        workers.Run(workers.Threads, thread =>
        {
            double[] cosines = new double[Block * count];
            for (int start = thread * Block; start < count; start += workers.Threads * Block)
            {
                int rows = Math.Min(Block, count - start);
                Array.Clear(cosines);
                MatrixProducts.Accumulate(
                    new(points.Data.AsSpan(start * size), rows, size), Operand.Of(transposed), cosines);
                for (int i = 0; i < rows; i++)
                {
                    Span<double> row = cosines.AsSpan(i * count, count);
                    row[start + i] = double.NegativeInfinity;
                    nearest[start + i] = Vectors.Largest(row, Math.Min(Neighbours, count - 1));
                }
            }
        });
        return nearest;
    }

    internal readonly record struct Link(int To, double Weight);
}
