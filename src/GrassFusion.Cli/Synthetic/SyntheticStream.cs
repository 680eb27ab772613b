using System.Numerics.Tensors;

namespace GrassFusion.Cli.Synthetic;

/// <summary>Draws records near random subspaces, without end. Equal options give equal records.</summary>
internal sealed class SyntheticStream
{
    /// <summary>Values are rounded to this many decimals, so that every format holds the same numbers.</summary>
    public const int Decimals = 6;

    private readonly SyntheticOptions _options;
    private readonly Random _random;
    private readonly (double[][] Start, double[][] Turned)[] _subspaces;
    private readonly double[] _weights;
    private readonly double[] _place;
    private int? _cluster;
    private long _drawn;

    public SyntheticStream(SyntheticOptions options)
    {
        (_options, _random) = (options, new Random(options.Seed));
        _subspaces = [.. options.Ranks.Select(rank => (Directions(rank), Directions(rank)))];
        _weights = [.. options.Shares ?? options.Ranks.Select(_ => 1.0)];
        _place = new double[options.Ranks.Max()];
        Features = FeatureNames.Numbered(options.Features);
    }

    public IReadOnlyList<string> Features { get; }

    /// <summary>Draws the next record, and returns its cluster, counted from 1, or null for junk.</summary>
    /// <param name="observed">Gets the record, with NaN for its gaps.</param>
    /// <param name="truth">Gets the record without gaps.</param>
    public int? Next(Span<double> observed, Span<double> truth)
    {
        int? cluster = _random.NextDouble() < _options.Junk ? null : NextCluster();
        truth.Clear();
        if (cluster is { } index)
        {
            var (start, turned) = _subspaces[index];
            var (sine, cosine) = Math.SinCos(_options.Drift is { } records ? _drawn / records * Math.PI / 2 : 0);
            for (int direction = 0; direction < start.Length; direction++)
            {
                double memory = _drawn == 0 ? 0 : _options.Memory;
                _place[direction] =
                    (memory * _place[direction]) + (Math.Sqrt(1 - (memory * memory)) * NextGaussian());
                double coefficient = _place[direction] / Math.Sqrt(start.Length);
                TensorPrimitives.MultiplyAdd(start[direction], coefficient * cosine, truth, truth);
                TensorPrimitives.MultiplyAdd(turned[direction], coefficient * sine, truth, truth);
            }
        }

        for (int feature = 0; feature < truth.Length; feature++)
        {
            // Adding zero turns a negative zero into the zero that text formats write.
            truth[feature] =
                Math.Round(truth[feature] + ((cluster is null ? 1 : _options.Noise) * NextGaussian()), Decimals)
                    + 0.0;
            observed[feature] = _random.NextDouble() < _options.Observed ? truth[feature] : double.NaN;
        }

        _drawn++;
        return cluster + 1;
    }

    private double[][] Directions(int rank) =>
        [.. Enumerable.Range(0, rank * _options.Features).Select(_ => NextGaussian()).Chunk(_options.Features)];

    /// <summary>A standard normal draw, by the Box–Muller transform.</summary>
    private double NextGaussian() =>
        Math.Sqrt(-2 * Math.Log(1 - _random.NextDouble())) * Math.Cos(Math.Tau * _random.NextDouble());

    private int? NextCluster() =>
        _cluster = _cluster is not null && _options.Stay is { } stay && _random.NextDouble() * stay >= 1
            ? _cluster
            : DrawCluster();

    private int DrawCluster()
    {
        ReadOnlySpan<double> weights = _weights.AsSpan(
            0, _drawn < _options.Birth ? _weights.Length - 1 : _weights.Length);
        double point = _random.NextDouble() * TensorPrimitives.Sum(weights);
        int cluster = 0;
        while (cluster < weights.Length - 1 && (point -= weights[cluster]) >= 0)
        {
            cluster++;
        }

        return cluster;
    }
}
