using System.Numerics.Tensors;
using GrassFusion.Completion;
using GrassFusion.LinearAlgebra;
using GrassFusion.Tuning;
using static GrassFusion.Tuning.SearchTuning.Births;

namespace GrassFusion.Solving;

/// <summary>Looks for new subspaces among records that fit none of the known ones.</summary>
internal static class Births
{
    /// <summary>The new subspaces, with their shares of the pool.</summary>
    /// <param name="pool">The records that fit nowhere.</param>
    /// <param name="poolShare">The share of recent records that are such.</param>
    /// <param name="known">The subspaces that they do not fit.</param>
    /// <param name="options">How to solve.</param>
    /// <param name="random">The source of random starts.</param>
    /// <param name="budget">The threads and the count of work.</param>
    /// <param name="shareError">The standard error of the share.</param>
    public static List<Subspace> Find(SparseRecords pool, double poolShare, IReadOnlyList<Subspace> known,
    SolverOptions options, Random random, Budget budget, double shareError = 0)
    {
        // A few repeats in a short stretch can pass for a real share of the time.
        double sureShare = Math.Max(poolShare - (2 * shareError), 0);
        pool = pool.Take(Rows.Sample(WithoutRepeats(pool, sureShare), MostRecords, random));
        pool = poolShare < CommonSpikes ? Spikes.Without(pool, known) : pool;
        if (pool.Count < SearchTuning.FewestRecords)
        {
            return [];
        }

        long stop = budget.Spent + MostWork;
        Mixture mixture = new OpenSearch(pool, options, random, budget)
        {
            MostWork = MostWork,
            Anneal = poolShare > CommonOutliers,
        }.Run();
        var restructuring = new Restructuring(mixture, options, random, budget);
        bool changed = mixture.Subspaces.Any(subspace => !JunkClusters.IsScatter(subspace, known));
        for (int round = 0; changed && round < Rounds && (round == 0 || budget.Spent < stop); round++)
        {
            changed = restructuring.Round();
        }

        int[] labels = mixture.Labels();
        List<int> born = [];
        foreach (int k in Rows.All(mixture.Count).OrderByDescending(k => mixture.Components[k].Size))
        {
            // A few dozen records are easily cut in two by chance. Were the smaller part a regime after all, its
            // records would stay outliers and be born later.
            Subspace subspace = mixture.Components[k].Subspace;
            SparseRecords members = pool.Take(Rows.Where(labels, k));
            if (IsNew(subspace, members, known) && !JunkClusters.IsStray(subspace, subspace.Share * sureShare, known)
                && !born.Exists(larger => IsSame(subspace, Residual(mixture.Components[larger].Subspace, members))))
            {
                born.Add(k);
            }
        }

        return [.. born.Order().Select(k => mixture.Components[k].Subspace)];
    }

    /// <summary>Whether another subspace, which leaves this one's members that residual, is the same as it.</summary>
    public static bool IsSame(Subspace subspace, double residual) =>
        residual < (2 * subspace.MeanNoise) + (SameSubspace * subspace.Signal);

    /// <summary>The median over records of the mean squared residual for each spare value.</summary>
    public static double Residual(Subspace subspace, SparseRecords records)
    {
        double[] squares = Projections.MeanSquaredResiduals(subspace, records);
        Array.Sort(squares);
        return squares[squares.Length / 2];
    }

    /// <summary>
    /// A few repeats of a few records would fit a subspace exactly, as when a recording is looped, so they count once.
    /// One record that takes up a real share of the stream is a regime of its own, such as a machine at rest.
    /// </summary>
    private static int[] WithoutRepeats(SparseRecords pool, double poolShare)
    {
        double resting = Math.Max(
            SearchTuning.FewestRecords, SearchTuning.JunkClusters.RestingShare * pool.Count / poolShare);
        return [.. Rows.All(pool.Count)
            .GroupBy(i => (pool.Observed(i), Vectors.Sum(pool.Values(i)), Vectors.Dot(pool.Values(i), pool.Values(i))))
            .SelectMany(copies => copies.Count() >= resting ? copies : copies.Take(1)).Order()];
    }

    private static bool IsNew(Subspace subspace, SparseRecords members, IReadOnlyList<Subspace> known)
    {
        if (members.Count < Math.Max(SearchTuning.FewestRecords, RecordsPerDirection * subspace.Rank)
            || JunkClusters.IsScatter(subspace, known))
        {
            return false;
        }

        double[] nearest = new double[members.Count];
        Array.Fill(nearest, double.PositiveInfinity);
        foreach (Subspace other in known)
        {
            TensorPrimitives.Min(nearest, Projections.MeanSquaredResiduals(other, members), nearest);
        }

        Array.Sort(nearest);
        return Math.Max(Residual(subspace, members), subspace.MeanNoise) < MostResidual * nearest[nearest.Length / 2];
    }
}
