using System.Runtime.CompilerServices;
using GrassFusion.LinearAlgebra;
using static GrassFusion.Tuning.ProposalTuning.KMeans;

namespace GrassFusion.Partitioning;

/// <summary>Lloyd's k-means from greedy k-means++ seeds.</summary>
internal sealed class KMeans
{
    private readonly Matrix _points;
    private readonly double[] _squaredLengths;
    private readonly int _clusters;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private KMeans(Matrix uncentred, int clusters)
    {
        // Distances come from inner products, which lose digits far from the origin.
        _clusters = clusters;
        _points = uncentred.Clone();
        _squaredLengths = new double[_points.Rows];
        double[] total = new double[_points.Columns];
        for (int i = 0; i < _points.Rows; i++)
        {
            Vectors.AddScaled(_points.Row(i), 1, total);
        }

        for (int i = 0; i < _points.Rows; i++)
        {
            Vectors.AddScaled(total, -1.0 / _points.Rows, _points.Row(i));
            _squaredLengths[i] = Vectors.Dot(_points.Row(i), _points.Row(i));
        }
    }

    /// <summary>The tightest of several runs. Every label from 0 to min(clusters, points) − 1 is used.</summary>
    /// <param name="points">One point a row, without gaps.</param>
    /// <param name="clusters">How many clusters to make.</param>
    /// <param name="restarts">How many runs to compare.</param>
    /// <param name="random">The source of the seeds.</param>
    public static int[] Partition(Matrix points, int clusters, int restarts, Random random)
    {
        clusters = Math.Min(clusters, points.Rows);
        if (clusters <= 1)
        {
            return new int[points.Rows];
        }

        var search = new KMeans(points, clusters);
        int[] best = search.Run(random, out double least);
        for (int run = 1; run < restarts; run++)
        {
            int[] labels = search.Run(random, out double scatter);
            if (scatter < least)
            {
                (best, least) = (labels, scatter);
            }
        }

        return best;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int[] Run(Random random, out double scatter)
    {
        Matrix centres = Seed(random), distances = new(_points.Rows, _clusters);
        int[] labels = new int[_points.Rows], before = new int[_points.Rows], sizes = new int[_clusters];
        double[] misfits = new double[_points.Rows];
        for (int step = 0; step < MostSteps; step++)
        {
            Measure(centres, distances);
            Array.Clear(sizes);
            for (int i = 0; i < labels.Length; i++)
            {
                Span<double> row = distances.Row(i);
                int nearest = 0;
                for (int k = 1; k < row.Length; k++)
                {
                    nearest = row[k] < row[nearest] ? k : nearest;
                }

                (labels[i], misfits[i]) = (nearest, row[nearest]);
                sizes[nearest]++;
            }

            FillEmptyClusters(labels, sizes, misfits);
            if (labels.AsSpan().SequenceEqual(before))
            {
                break;
            }

            labels.CopyTo(before, 0);
            Array.Clear(centres.Data);
            for (int i = 0; i < labels.Length; i++)
            {
                Vectors.AddScaled(_points.Row(i), 1.0 / sizes[labels[i]], centres.Row(labels[i]));
            }
        }

        scatter = Vectors.Sum(misfits);
        return labels;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Matrix Seed(Random random)
    {
        int trials = 2 + (int)Math.Log(_clusters);
        Matrix centres = new(_clusters, _points.Columns), candidates = new(trials, _points.Columns),
            distances = new(_points.Rows, trials);
        double[] nearest = new double[_points.Rows], gains = new double[trials];
        Array.Fill(nearest, 1 + (4 * Vectors.LargestMagnitude(_squaredLengths)));
        for (int k = 0; k < _clusters; k++)
        {
            double total = Vectors.Sum(nearest);
            for (int t = 0; t < trials; t++)
            {
                int drawn = 0;
                for (double left = total * random.NextDouble();
                    drawn < nearest.Length - 1 && (left -= nearest[drawn]) > 0;)
                {
                    drawn++;
                }

                _points.Row(drawn).CopyTo(candidates.Row(t));
            }

            Measure(candidates, distances);
            Array.Clear(gains);
            for (int i = 0; i < nearest.Length; i++)
            {
                for (int t = 0; t < trials; t++)
                {
                    gains[t] += double.MaxNative(nearest[i] - distances[i, t], 0);
                }
            }

            // The first seed is left to chance, so that restarts differ.
            int chosen = k == 0 ? 0 : Vectors.Largest(gains, 1)[0];
            candidates.Row(chosen).CopyTo(centres.Row(k));
            for (int i = 0; i < nearest.Length; i++)
            {
                nearest[i] = double.MinNative(nearest[i], distances[i, chosen]);
            }
        }

        return centres;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Measure(Matrix centres, Matrix squaredDistances)
    {
        Array.Clear(squaredDistances.Data);
        MatrixProducts.Accumulate(Operand.Of(_points), Operand.Of(centres).Transposed, squaredDistances.Data);
        for (int k = 0; k < centres.Rows; k++)
        {
            double squaredLength = Vectors.Dot(centres.Row(k), centres.Row(k));
            for (int i = 0; i < _points.Rows; i++)
            {
                ref double cell = ref squaredDistances[i, k];
                cell = double.MaxNative(_squaredLengths[i] + squaredLength - (2 * cell), 0);
            }
        }
    }

    private static void FillEmptyClusters(int[] labels, int[] sizes, double[] misfits)
    {
        for (int empty; (empty = Array.IndexOf(sizes, 0)) >= 0;)
        {
            int worst = -1;
            for (int i = 0; i < labels.Length; i++)
            {
                worst = sizes[labels[i]] > 1 && (worst < 0 || misfits[i] > misfits[worst]) ? i : worst;
            }

            sizes[labels[worst]]--;
            (labels[worst], sizes[empty], misfits[worst]) = (empty, 1, 0);
        }
    }
}
