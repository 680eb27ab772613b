namespace SensorFleet;

internal enum Regime
{
    Idle,
    Pumping,
    WornBearing,
}

/// <summary>
/// Simulated pumps. In each regime every sensor follows the load and the ambient temperature in its own way.
/// </summary>
internal sealed class Fleet(int seed)
{
    private const double LossRate = 0.3;
    private const double NoiseShare = 0.03;

    /// <summary>
    /// For each regime in turn: the sensor's level, and its response to load. Ambient temperature acts alike in all.
    /// </summary>
    private static readonly (string Name, double[] Level, double[] Load, double Ambient)[] Sensors =
    [
        ("speed_rpm", [600, 2900, 2850], [40, 120, 110], 0),
        ("current_a", [4, 31, 35], [0.5, 4, 5.5], 0.1),
        ("power_kw", [1.5, 18, 20.5], [0.2, 2.5, 3.4], 0.05),
        ("flow_m3h", [2, 120, 112], [0.5, 18, 14], 0),
        ("inlet_bar", [1.2, 0.9, 0.9], [-0.02, -0.08, -0.07], 0.01),
        ("outlet_bar", [1.4, 6.1, 5.8], [0.05, 0.5, 0.3], 0),
        ("vibration_x", [0.4, 1.8, 5.2], [0.03, 0.2, 1.1], 0),
        ("vibration_y", [0.3, 1.5, 4.1], [0.03, 0.15, 0.9], 0),
        ("noise_db", [52, 74, 83], [1, 1.5, 3], 0),
        ("bearing_c", [28, 55, 78], [0.5, 3, 8], 3),
        ("winding_c", [32, 70, 76], [1, 6, 7], 3.5),
        ("casing_c", [24, 38, 43], [0.3, 1.5, 2.5], 4),
    ];

    private readonly Random _random = new(seed);

    /// <summary>One report from a pump. The radio link loses some of its readings.</summary>
    public Dictionary<string, double> Report(Regime regime)
    {
        var (load, ambient) = (Gaussian(), Gaussian());
        Dictionary<string, double> readings = [];
        foreach (var sensor in Sensors.Where(_ => _random.NextDouble() >= LossRate))
        {
            var noise = NoiseShare * sensor.Load[(int)Regime.Pumping] * Gaussian();
            readings[sensor.Name] =
                sensor.Level[(int)regime] + (sensor.Load[(int)regime] * load) + (sensor.Ambient * ambient) + noise;
        }

        return readings;
    }

    private double Gaussian() =>
        Math.Sqrt(-2 * Math.Log(1 - _random.NextDouble())) * Math.Cos(Math.Tau * _random.NextDouble());
}
