namespace GrassFusion.Kafka.Tests.Harness;

/// <summary>One record of a <see cref="Fleet"/>, with the values that its gaps hide.</summary>
internal sealed record Reading(int Unit, int Step, double[] Truth, double[] Values)
{
    public string Id => $"{Unit}-{Step}";

    public string UnitName => $"pump-{Unit}";

    /// <summary>A record a minute.</summary>
    public double Time => 1_700_000_000 + (60 * Step);
}

/// <summary>
/// Machines whose sensors move slowly on one subspace. The last sensor wanders on its own, with a deviation of 1, so
/// only its unit's past can fill it.
/// </summary>
internal sealed class Fleet
{
    public const int Features = 8, Loner = Features - 1;

    private const int Rank = 2;
    private const double Memory = 0.99, Noise = 0.02, GapShare = 0.2;

    private readonly Random _random = new(1);
    private readonly double[][] _basis;
    private readonly double[][] _states;
    private int _step;

    public Fleet(int units)
    {
        _basis = [.. Enumerable.Range(0, Loner).Select(_ => Gaussians(Rank))];
        _states = [.. Enumerable.Range(0, units).Select(_ => Gaussians(Rank + 1))];
    }

    /// <summary>The root mean square error of the loner's fills.</summary>
    public static double Error(IEnumerable<(Reading Reading, double[] Filled)> answers) => Math.Sqrt(answers
        .Where(answer => double.IsNaN(answer.Reading.Values[Loner]))
        .Average(answer => Math.Pow(answer.Filled[Loner] - answer.Reading.Truth[Loner], 2)));

    /// <summary>So many records of each unit, interleaved.</summary>
    public List<Reading> Take(int steps, bool hidesLoner = false)
    {
        List<Reading> readings = [];
        for (var end = _step + steps; _step < end; _step++)
        {
            for (var unit = 0; unit < _states.Length; unit++)
            {
                var truth = Advance(_states[unit]);
                var values = Array.ConvertAll(truth, value => _random.NextDouble() < GapShare ? double.NaN : value);
                values[Loner] = hidesLoner ? double.NaN : values[Loner];
                readings.Add(new(unit, _step, truth, values));
            }
        }

        return readings;
    }

    private double[] Advance(double[] state)
    {
        foreach (ref var value in state.AsSpan())
        {
            value = (Memory * value) + (Math.Sqrt(1 - (Memory * Memory)) * Gaussian());
        }

        double Sensor(double[] row) => row.Zip(state, (weight, value) => weight * value).Sum() + (Noise * Gaussian());
        return [.. _basis.Select(Sensor).Append(state[Rank]).Select(value => Math.Round(value, 4))];
    }

    private double[] Gaussians(int count) => [.. Enumerable.Range(0, count).Select(_ => Gaussian())];

    private double Gaussian() =>
        Math.Sqrt(-2 * Math.Log(1 - _random.NextDouble())) * Math.Cos(Math.Tau * _random.NextDouble());
}
