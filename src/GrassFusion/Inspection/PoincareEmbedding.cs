using System.Runtime.CompilerServices;
using GrassFusion.LinearAlgebra;

namespace GrassFusion.Inspection;

/// <summary>
/// Places points on the Poincaré disk in the manner of GrassCaré (Li and Pimentel-Alarcón): it lowers the
/// Kullback-Leibler divergence between affinities of the given distances and affinities of the hyperbolic ones.
/// </summary>
internal static class PoincareEmbedding
{
    /// <summary>
    /// A hyperbolic affinity is exp(−d² / this). With it, clusters at right angles come to lie most of the way to the
    /// rim.
    /// </summary>
    private const double Reach = 1.2;

    /// <summary>Radians. Points that have all met would otherwise be spread out by their rounding errors.</summary>
    private const double LeastWidth = 0.15;

    // The first picture starts from a flat layout, and each further one from its neighbour.
    private const int FirstMoves = 200;
    private const int FurtherMoves = 40;

    /// <summary>A longer move would carry a point past those that pull it.</summary>
    private const double LongestMove = 0.5;

    /// <param name="steps">For each step, the squared distances between the same points.</param>
    /// <param name="proxies">
    /// How many of the points come first and are proxies. The rest are placed by their distances to those alone:
    /// subspaces have no gaps, so they can be nearer to each other than to any proxy, and would then leave the picture
    /// in one heap.
    /// </param>
    /// <returns>For each step, x and y of each point.</returns>
    public static float[][] Place(IReadOnlyList<Matrix> steps, int proxies)
    {
        // Backwards, so that the last step, which has the structure, decides the layout.
        var pictures = new float[steps.Count][];
        HyperbolicPoint[] points = FlatLayout(steps[^1]);
        for (int step = steps.Count - 1; step >= 0; step--)
        {
            Matrix wanted = Affinities(steps[step], proxies), reached = new(wanted.Rows, wanted.Rows);
            for (int move = step == steps.Count - 1 ? FirstMoves : FurtherMoves; move > 0; move--)
            {
                points = Move(points, wanted, reached);
            }

            HyperbolicPoint sum = points.Aggregate((a, b) => a + b), centre = 1 / Math.Sqrt(sum.Product(sum)) * sum;
            points = Array.ConvertAll(points, point => point.RelativeTo(centre));
            pictures[step] = [.. points.SelectMany(point => new[] { (float)point.OnDisk.X, (float)point.OnDisk.Y })];
        }

        return pictures;
    }

    /// <summary>
    /// Gaussian in the distance, as wide as each point's own distances vary. They are symmetric, and sum to one.
    /// </summary>
    private static Matrix Affinities(Matrix squaredDistances, int proxies)
    {
        int count = squaredDistances.Rows;
        var affinities = new Matrix(count, count);
        for (int i = 0; i < count; i++)
        {
            int[] others = [.. Enumerable.Range(0, i < proxies ? count : proxies).Where(j => j != i)];
            double[] squares = Array.ConvertAll(others, j => squaredDistances[i, j]);
            double nearest = squares.Min(), variance = Math.Max(
                squares.Average() - Math.Pow(squares.Average(Math.Sqrt), 2), LeastWidth * LeastWidth);
            double[] weights = Array.ConvertAll(squares, square => Math.Exp((nearest - square) / (2 * variance)));
            double total = 2 * count * weights.Sum();
            foreach (var (j, weight) in others.Zip(weights))
            {
                affinities[i, j] += weight / total;
                affinities[j, i] += weight / total;
            }
        }

        return affinities;
    }

    /// <summary>Classical scaling: the two leading directions of the doubly centred distances.</summary>
    private static HyperbolicPoint[] FlatLayout(Matrix squaredDistances)
    {
        int count = squaredDistances.Rows;
        Matrix axes = SymmetricEigen.Top(Partitioning.Affinities.InnerProducts(squaredDistances), 2).Vectors;
        return [.. Enumerable.Range(0, count)
            .Select(i => HyperbolicPoint.Above(Math.Sqrt(count) * axes[0, i], Math.Sqrt(count) * axes[1, i]))];
    }

    /// <summary>
    /// One step down the Riemannian gradient, which draws two points together by as much as their affinity falls short.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static HyperbolicPoint[] Move(HyperbolicPoint[] points, Matrix wanted, Matrix scratch)
    {
        // The lower triangle takes the affinities, and the upper one the factor d / sinh d of the logarithm.
        double total = 0;
        for (int i = 0; i < points.Length; i++)
        {
            for (int j = 0; j < i; j++)
            {
                double cosh = Math.Max(1, points[i].Product(points[j])), sinh = Math.Sqrt((cosh * cosh) - 1),
                    distance = Math.Log(cosh + sinh);
                total += 2 * (scratch[i, j] = Math.Exp(-distance * distance / Reach));
                scratch[j, i] = sinh > 0 ? distance / sinh : 1;
            }
        }

        var moved = new HyperbolicPoint[points.Length];
        for (int i = 0; i < points.Length; i++)
        {
            var (pull, weight) = (default(HyperbolicPoint), 0.0);
            for (int j = 0; j < points.Length; j++)
            {
                var (high, low) = (Math.Max(i, j), Math.Min(i, j));
                double reached = scratch[high, low] / total;
                pull += (wanted[i, j] - reached) * scratch[low, high] * points[j];
                weight += wanted[i, j] + reached;
            }

            HyperbolicPoint tangent = pull + (-points[i].Product(pull) * points[i]);
            moved[i] = points[i].Move(1 / weight * tangent, LongestMove);
        }

        return moved;
    }
}
