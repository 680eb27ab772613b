namespace GrassFusion.Testing;

/// <summary>
/// Seeded time series: machines whose sensors follow two hidden causes, in another way for each regime.
/// </summary>
public sealed class Plant(int seed, int features = 8)
{
    public static readonly DateTimeOffset Start = new(2025, 3, 3, 0, 0, 0, TimeSpan.Zero);

    private readonly Random _random = new(seed);

    public string[] Features { get; } = [.. Enumerable.Range(1, features).Select(number => $"f{number}")];

    /// <summary>The root mean square error of the fills.</summary>
    public static double Error(
        IReadOnlyList<double[]> truth, IReadOnlyList<double[]> gappy, IEnumerable<IReadOnlyList<double>> filled) =>
        Math.Sqrt(filled.SelectMany((values, row) => Enumerable.Range(0, values.Count)
            .Where(j => double.IsNaN(gappy[row][j])).Select(j => Math.Pow(values[j] - truth[row][j], 2))).Average());

    public double Gaussian() => Gaussian(_random);

    /// <summary>A first-order autoregression of unit variance.</summary>
    public double[] Wander(int count, double memory)
    {
        var value = Gaussian();
        return [.. Enumerable.Range(0, count)
            .Select(_ => value = (memory * value) + (Math.Sqrt(1 - (memory * memory)) * Gaussian()))];
    }

    /// <summary>One machine's records, near 20 with a deviation of about 1.</summary>
    public double[][] Run(int count, double memory = 0.9, double noise = 0.05, Func<int, int> regimeOf = null)
    {
        var (first, second) = (Wander(count, memory), Wander(count, memory));
        var regimes = Enumerable.Range(0, count).Select(row => regimeOf?.Invoke(row) ?? 0).ToArray();
        var sensors = regimes.Distinct().ToDictionary(regime => regime, regime =>
        {
            var own = new Random((1000 * seed) + regime + 1);
            return Array.ConvertAll(Features, _ => (Offset: 20 + Gaussian(own), Angle: Math.Tau * own.NextDouble()));
        });
        return [.. regimes.Select((regime, row) => Array.ConvertAll(sensors[regime], sensor =>
            sensor.Offset + (Math.Cos(sensor.Angle) * first[row]) + (Math.Sin(sensor.Angle) * second[row])
                + (noise * Gaussian())))];
    }

    /// <summary>Sensors that only their own pasts explain.</summary>
    public double[][] Loners(int count, double memory = 0.99)
    {
        var series = Array.ConvertAll(Features, _ => Wander(count, memory));
        return [.. Enumerable.Range(0, count).Select(row => Array.ConvertAll(series, one => one[row]))];
    }

    public double[][] WithGaps(IEnumerable<double[]> records, double share = 0.2) =>
        [.. records.Select(
            record => Array.ConvertAll(record, value => _random.NextDouble() < share ? double.NaN : value))];

    private static double Gaussian(Random random) =>
        Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(Math.Tau * random.NextDouble());
}
