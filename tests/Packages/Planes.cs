using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

/// <summary>Records with gaps that take turns among random planes, and a check of what was made of them.</summary>
internal sealed class Planes
{
    private const int Count = 600;

    private readonly int _clusters;
    private readonly double[][] _truth;

    public Planes(int seed, int features, int clusters)
    {
        var random = new Random(seed);
        var normal = new Normal(0, 1, random);
        var bases = Array.ConvertAll(new int[clusters], _ => CreateMatrix.Random<double>(features, 2, normal));
        _clusters = clusters;
        _truth = [.. Enumerable.Range(0, Count).Select(row =>
            ((bases[row % clusters] * CreateVector.Random<double>(2, normal))
                + (0.01 * CreateVector.Random<double>(features, normal))).ToArray())];
        Features = [.. Enumerable.Range(1, features).Select(number => $"f{number}")];
        Records = Array.ConvertAll(
            _truth, record => Array.ConvertAll(record, value => random.NextDouble() < 0.2 ? double.NaN : value));
    }

    public string[] Features { get; }

    public double[][] Records { get; }

    public void Check(string name, IReadOnlyList<int> labels, IEnumerable<double> filled)
    {
        var commonest = labels.Index().GroupBy(row => row.Index % _clusters, row => row.Item)
            .Select(plane => plane.CountBy(label => label).MaxBy(label => label.Value)).ToList();
        var right = commonest.DistinctBy(label => label.Key).Sum(label => label.Value);
        var error = Math.Sqrt(_truth.SelectMany(row => row).Zip(filled, (a, b) => (a - b) * (a - b)).Average());

        Console.WriteLine($"{name}: {right} of {labels.Count} labels right, values off by {error:0.000}");
        if (labels.Count != Count || right < 0.98 * Count || !(error < 0.05))
        {
            throw new InvalidOperationException($"The answers of {name} are wrong.");
        }
    }
}
