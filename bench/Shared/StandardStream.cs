using System.Numerics.Tensors;
using MathNet.Numerics.Distributions;

namespace GrassFusion.Benchmarks;

/// <summary>
/// 100 features and 5 subspaces of rank 5, with half the cells observed. Every instance gives the same records.
/// </summary>
internal sealed class StandardStream
{
    public const int Features = 100;
    public const int Subspaces = 5;
    public const int Rank = 5;

    private const double Noise = 0.02;

    /// <summary>
    /// Drawing each normal afresh would cost more than answering the record, so records take theirs from a pool.
    /// </summary>
    private const int PoolSize = 1 << 20;

    private readonly Random _random = new(1);
    private readonly double[] _normals = new double[PoolSize];
    private readonly double[] _bases = new double[Subspaces * Rank * Features];
    private readonly double[] _record = new double[Features];
    private readonly double _junkShare;

    /// <param name="junkShare">The share of records that lie near no subspace.</param>
    public StandardStream(double junkShare = 0)
    {
        _junkShare = junkShare;
        Normal.Samples(_random, _normals, 0, 1);
        Normal.Samples(_random, _bases, 0, 1 / Math.Sqrt(Rank));
    }

    /// <summary>The first records, one after another.</summary>
    public static double[] First(int count)
    {
        var stream = new StandardStream();
        double[] records = new double[count * Features];
        for (int i = 0; i < count; i++)
        {
            stream.Next().CopyTo(records.AsSpan(i * Features));
        }

        return records;
    }

    /// <summary>The next record, with NaN in its gaps. It is valid until the next call.</summary>
    public ReadOnlySpan<double> Next()
    {
        bool isJunk = _random.NextDouble() < _junkShare;
        TensorPrimitives.Multiply(
            _normals.AsSpan(_random.Next(PoolSize - Features), Features), isJunk ? 1 : Noise, _record);
        for (int direction = 0, first = _random.Next(Subspaces) * Rank; direction < Rank && !isJunk; direction++)
        {
            TensorPrimitives.MultiplyAdd(
                _bases.AsSpan((first + direction) * Features, Features),
                _normals[_random.Next(PoolSize)],
                _record,
                _record);
        }

        Span<byte> coins = stackalloc byte[(Features + 7) / 8];
        _random.NextBytes(coins);
        for (int feature = 0; feature < Features; feature++)
        {
            _record[feature] = ((coins[feature / 8] >> (feature % 8)) & 1) == 0 ? double.NaN : _record[feature];
        }

        return _record;
    }
}
