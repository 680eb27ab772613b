using System.Runtime.CompilerServices;
using GrassFusion.Geometry;
using GrassFusion.LinearAlgebra;
using GrassFusion.Partitioning;
using static GrassFusion.Tuning.ProposalTuning.NeighbourCoupling;

namespace GrassFusion.Fusion;

/// <summary>
/// Each proxy is tied to the records most like its own, with fixed weights, so that a step is linear in the records.
/// </summary>
internal sealed class NeighbourCoupling : Coupling
{
    private readonly List<Tie> _ties = [];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public NeighbourCoupling(Matrix similarity, int rank, int features, Workers workers)
        : base(similarity.Rows, rank, features, workers)
    {
        Matrix chosen = Affinities.Neighbours(similarity, Neighbours);
        double[] totals = new double[Records];
        for (int i = 0; i < Records; i++)
        {
            totals[i] = (1 + Inertia) * Vectors.Dot(chosen.Row(i), similarity.Row(i));
            for (int j = 0; j < i; j++)
            {
                double strength = chosen[i, j] * similarity[i, j];
                if (strength > 0)
                {
                    _ties.Add(new Tie(i, j, strength / totals[i], strength / totals[j]));
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override double MeasureShard(int shard, Matrix? pull)
    {
        var batch = new PairBatch(Rank);
        var block = new Matrix(Rank, Rank);
        double sum = 0;
        for (int first = shard * PairBatch.Capacity; first < _ties.Count; first += Shards * PairBatch.Capacity)
        {
            Workers.Token.ThrowIfCancellationRequested();
            int count = Math.Min(PairBatch.Capacity, _ties.Count - first);
            for (int slot = 0; slot < count; slot++)
            {
                Cross(_ties[first + slot], block);
                batch.Load(slot, block.Data, Rank);
            }

            batch.Solve(count, pull is not null);
            for (int slot = 0; slot < count; slot++)
            {
                Tie tie = _ties[first + slot];
                sum += (tie.OnFirst + tie.OnSecond) * batch.SquaredDistance(slot);
                if (pull is not null)
                {
                    batch.StoreLink(slot, block.Data, Rank);
                    Pull(tie, block, pull);
                }
            }
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Cross(Tie tie, Matrix block)
    {
        for (int k = 0; k < Rank; k++)
        {
            for (int l = 0; l < Rank; l++)
            {
                block[k, l] = Vectors.Dot(Stacked.Row((tie.First * Rank) + k), Stacked.Row((tie.Second * Rank) + l));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Pull(Tie tie, Matrix link, Matrix pull)
    {
        for (int k = 0; k < Rank; k++)
        {
            for (int l = 0; l < Rank; l++)
            {
                int first = (tie.First * Rank) + k, second = (tie.Second * Rank) + l;
                Vectors.AddScaled(Stacked.Row(second), tie.OnFirst * link[k, l], pull.Row(first));
                Vectors.AddScaled(Stacked.Row(first), tie.OnSecond * link[k, l], pull.Row(second));
            }
        }
    }

    /// <summary>Two records, and the weight with which each is pulled by the other.</summary>
    private sealed record Tie(int First, int Second, double OnFirst, double OnSecond);
}
