using GrassFusion.Geometry;
using GrassFusion.LinearAlgebra;

namespace GrassFusion.Fusion;

/// <summary>
/// The geodesic half of the objective: which proxies pull on which, with weights wᵢⱼ that sum to 1 over j.
/// </summary>
internal abstract class Coupling
{
    /// <summary>
    /// Pairs are dealt to this many shards, each with its own sums, which are added in order. It is fixed, not the
    /// number of threads, so that every machine adds in the same order.
    /// </summary>
    protected const int Shards = 4;

    private readonly Matrix?[] _pulls = new Matrix?[Shards];

    protected Coupling(int records, int rank, int features, Workers workers)
    {
        Records = records;
        Rank = rank;
        Workers = workers;
        Stacked = new Matrix(records * rank, features);
    }

    protected int Records { get; }

    protected int Rank { get; }

    protected Workers Workers { get; }

    /// <summary>The proxies last measured, one under the other.</summary>
    protected Matrix Stacked { get; }

    /// <summary>
    /// Returns Σᵢⱼ wᵢⱼ d_g², and prepares <see cref="MeanLog"/> if <paramref name="withLogs"/> is set.
    /// </summary>
    public double Measure(Matrix[] proxies, bool withLogs)
    {
        for (int i = 0; i < proxies.Length; i++)
        {
            proxies[i].Data.CopyTo(Block(Stacked, i));
        }

        double[] sums = new double[Shards];
        Workers.Run(Shards, shard =>
        {
            Matrix? pull = withLogs ? _pulls[shard] ??= new Matrix(Stacked.Rows, Stacked.Columns) : null;
            pull?.Data.AsSpan().Clear();
            sums[shard] = MeasureShard(shard, pull);
        });
        return Vectors.Sum(sums);
    }

    /// <summary>Σⱼ wᵢⱼ Logᵢ(j) at a record's proxy, as last measured with Logs.</summary>
    public Matrix MeanLog(int record, Matrix proxy)
    {
        var sum = new Matrix(proxy.Rows, proxy.Columns);
        foreach (Matrix? pull in _pulls)
        {
            Vectors.AddScaled(Block(pull!, record), PullScale, sum.Data);
        }

        return Grassmann.Reject(proxy, sum);
    }

    /// <summary>A weight common to all pairs, which <see cref="MeasureShard"/> may leave out of its pull.</summary>
    protected virtual double PullScale => 1;

    /// <summary>
    /// Returns the shard's part of Σ wᵢⱼ d_g², and adds its part of Σⱼ wᵢⱼ Bᵢⱼ Uⱼ to each record's block of the pull.
    /// </summary>
    protected abstract double MeasureShard(int shard, Matrix? pull);

    /// <summary>The rows of a stacked matrix that belong to one record, or to several in a row.</summary>
    protected Span<double> Block(Matrix stacked, int record, int count = 1) =>
        stacked.Data.AsSpan(record * Rank * stacked.Columns, count * Rank * stacked.Columns);
}
