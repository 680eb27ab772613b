namespace GrassFusion.Testing;

/// <summary>Seeded records near random subspaces, with gaps.</summary>
public sealed class SyntheticStream(int seed, int features = 16, int rank = 2)
{
    private const double Noise = 0.02;
    private const double GapShare = 0.25;

    private readonly Random _random = new(seed);
    private readonly Dictionary<int, double[]> _bases = [];

    public string[] Features { get; } = [.. Enumerable.Range(1, features).Select(number => $"f{number}")];

    /// <summary>A whole record of that subspace. A subspace is the same whenever it is first asked for.</summary>
    public double[] Whole(int subspace)
    {
        if (!_bases.TryGetValue(subspace, out var basis))
        {
            _bases[subspace] = basis = Gaussians(new Random((1000 * seed) + subspace + 1), features * rank);
        }

        var weights = Gaussians(_random, rank);
        var record = Gaussians(_random, features);
        for (var feature = 0; feature < features; feature++)
        {
            record[feature] *= Noise;
            for (var direction = 0; direction < rank; direction++)
            {
                record[feature] += basis[(feature * rank) + direction] * weights[direction];
            }
        }

        return record;
    }

    public double[] WithGaps(double[] whole) =>
        Array.ConvertAll(whole, value => _random.NextDouble() < GapShare ? double.NaN : value);

    public double[] Next(int subspace) => WithGaps(Whole(subspace));

    /// <summary>Records that go round the first few subspaces.</summary>
    public double[][] Take(int count, int subspaces) =>
        [.. Enumerable.Range(0, count).Select(index => Next(index % subspaces))];

    /// <summary>A record near no subspace.</summary>
    public double[] Junk() => Array.ConvertAll(Gaussians(_random, features), value => 3 * value);

    public double[] Empty() => [.. Enumerable.Repeat(double.NaN, features)];

    private static double[] Gaussians(Random random, int count) =>
        [.. Enumerable.Range(0, count)
            .Select(_ => Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(Math.Tau * random.NextDouble()))];
}
