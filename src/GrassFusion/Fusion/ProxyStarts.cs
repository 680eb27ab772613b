using GrassFusion.LinearAlgebra;
using GrassFusion.Partitioning;
using static GrassFusion.Tuning.ProposalTuning.ProxyStarts;

namespace GrassFusion.Fusion;

/// <summary>First proxies. Each holds its own record, so the chordal terms start at zero.</summary>
internal static class ProxyStarts
{
    /// <summary>The paper's start: the record, and random directions.</summary>
    public static Matrix[] Gaussian(Matrix directions, int rank, Random random)
    {
        var proxies = new Matrix[directions.Rows];
        for (int i = 0; i < proxies.Length; i++)
        {
            var vectors = new Matrix(rank, directions.Columns);
            directions.Row(i).CopyTo(vectors.Row(0));
            for (int cell = vectors.Columns; cell < vectors.Data.Length; cell++)
            {
                vectors.Data[cell] = random.NextGaussian();
            }

            proxies[i] = Orthonormal.Rows(vectors);
        }

        return proxies;
    }

    /// <summary>The record, and the leading directions in which its most similar records differ from it.</summary>
    public static Matrix[] FromNeighbours(Matrix directions, Matrix similarity, int rank, Workers workers)
    {
        var proxies = new Matrix[directions.Rows];
        workers.Run(proxies.Length, i =>
        {
            int[] nearest = Affinities.MostSimilar(similarity, i, NeighboursPerRank * rank);
            var others = new Matrix(nearest.Length, directions.Columns);
            for (int k = 0; k < nearest.Length; k++)
            {
                Span<double> other = others.Row(k);
                Vectors.AddScaled(directions.Row(nearest[k]), Math.Sqrt(similarity[i, nearest[k]]), other);
                Vectors.AddScaled(directions.Row(i), -Vectors.Dot(other, directions.Row(i)), other);
            }

            var vectors = new Matrix(rank, directions.Columns);
            directions.Row(i).CopyTo(vectors.Row(0));
            TruncatedSvd.Top(others, rank - 1).Right.Data.CopyTo(vectors.Data, vectors.Columns);
            proxies[i] = Orthonormal.Rows(vectors);
        });
        return proxies;
    }
}
