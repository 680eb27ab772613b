using System.Buffers;
using System.Runtime.CompilerServices;
using GrassFusion.Geometry;
using GrassFusion.LinearAlgebra;

namespace GrassFusion.Fusion;

/// <summary>
/// Every pair with weight 1/n, as in the paper. The lower triangle of pairs is cut into tiles, each of which costs
/// three
/// matrix products, and no (n·r)² matrix is ever held.
/// </summary>
internal sealed class UniformCoupling(int records, int rank, int features, Workers workers)
    : Coupling(records, rank, features, workers)
{
    // Twelve proxies of any rank fill whole tiles of the product kernel, and their 144 pairs whole batches.
    private const int TileRecords = 12;

    /// <summary>d_g² between the proxies last measured.</summary>
    public Matrix SquaredDistances { get; } = new(records, records);

    protected override double PullScale => 1.0 / Records;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override double MeasureShard(int shard, Matrix? pull)
    {
        var batch = new PairBatch(Rank);
        double[] buffer = ArrayPool<double>.Shared.Rent(TileRecords * Rank * TileRecords * Rank);
        double sum = 0;
        for (int top = 0, tile = 0; top < Records; top += TileRecords)
        {
            for (int left = 0; left <= top; left += TileRecords)
            {
                if (tile++ % Shards == shard)
                {
                    Workers.Token.ThrowIfCancellationRequested();
                    sum += MeasureTile(top, left, batch, buffer, pull);
                }
            }
        }

        ArrayPool<double>.Shared.Return(buffer);
        return 2 * sum / Math.Max(Records, 1);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double MeasureTile(int top, int left, PairBatch batch, double[] buffer, Matrix? pull)
    {
        int height = Math.Min(TileRecords, Records - top), width = Math.Min(TileRecords, Records - left),
            stride = width * Rank;
        var rows = new Operand(Block(Stacked, top, height), height * Rank, Stacked.Columns);
        var columns = new Operand(Block(Stacked, left, width), stride, Stacked.Columns);
        Span<double> blocks = buffer.AsSpan(0, height * Rank * stride);
        blocks.Clear();
        MatrixProducts.Accumulate(rows, columns.Transposed, blocks);

        // A proxy's block with itself stays: it pulls within the subspace, which is no tangent.
        bool diagonal = top == left;
        Span<int> pairs = stackalloc int[TileRecords * TileRecords];
        int count = 0;
        for (int pair = 0; pair < height * width; pair++)
        {
            if (!diagonal || pair % width < pair / width)
            {
                pairs[count++] = pair;
            }
        }

        double sum = 0;
        for (int first = 0; first < count; first += PairBatch.Capacity)
        {
            Span<int> slots = pairs[first..Math.Min(first + PairBatch.Capacity, count)];
            for (int slot = 0; slot < slots.Length; slot++)
            {
                (int i, int j) = Math.DivRem(slots[slot], width);
                batch.Load(slot, blocks[(((i * stride) + j) * Rank)..], stride);
            }

            batch.Solve(slots.Length, pull is not null);
            for (int slot = 0; slot < slots.Length; slot++)
            {
                (int i, int j) = Math.DivRem(slots[slot], width);
                sum +=
                    SquaredDistances[top + i, left + j] =
                        SquaredDistances[left + j, top + i] = batch.SquaredDistance(slot);
                if (pull is not null)
                {
                    batch.StoreLink(slot, blocks[(((i * stride) + j) * Rank)..], stride);
                }
            }
        }

        if (pull is not null)
        {
            var links = new Operand(blocks, height * Rank, stride);
            if (diagonal)
            {
                MirrorLowerTriangle(blocks, stride);
            }
            else
            {
                MatrixProducts.Accumulate(links.Transposed, rows, Block(pull, left, width));
            }

            MatrixProducts.Accumulate(links, columns, Block(pull, top, height));
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void MirrorLowerTriangle(Span<double> square, int side)
    {
        for (int i = 1; i < side; i++)
        {
            for (int j = 0; j < i; j++)
            {
                square[(j * side) + i] = square[(i * side) + j];
            }
        }
    }
}
