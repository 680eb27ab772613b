using GrassFusion.Batch;
using GrassFusion.LinearAlgebra;

namespace GrassFusion.Tests.Regimes;

public class ClassTests
{
    [Fact]
    public void EachCurveIsOneClusterOfSeveralPieces()
    {
        var random = new Random(1);
        var (speeds, phases) = (Uniform(random, 3, 10), Uniform(random, 3, 10));
        var (records, labels) = Table(random, 1500, 3, label =>
        {
            double along = random.NextDouble();
            return Values(10, j =>
                Math.Sin((along * (3 + (6 * speeds[label, j]))) + (6 * phases[label, j]))
                + (0.02 * random.NextGaussian()));
        });

        ClusteredTable fit = SubspaceClustering.Fit(records, new() { Threads = 1 });

        // Chance may part a short end from its curve.
        Assert.InRange(fit.Model.Clusters.Take(3).Sum(cluster => cluster.Share), 0.9, 1.001);
        Assert.All(fit.Model.Clusters.Take(3), cluster => Assert.InRange(cluster.Pieces.Count, 2, 48));
        Assert.InRange(Purity(labels, fit), 0.98, 1);
    }

    [Theory]
    [InlineData(null)]
    [InlineData(4)]
    public void ClassesAreFoundUnderANuisanceThatDwarfsThem(int? clusters)
    {
        var random = new Random(2);
        var (centres, axes) = (Gaussian(random, 4, 30), Gaussian(random, 16, 30));
        var (records, labels) = Table(random, 800, 4, label => Cloud(
            random, axes, direction => direction < 4 ? 3 : 1.5 / direction, j => centres[label, j], noise: 0.4));

        ClusteredTable fit = SubspaceClustering.Fit(records, new() { Threads = 1, Clusters = clusters });

        Assert.Equal(4, fit.Model.Clusters.Count);
        Assert.InRange(Purity(labels, fit), 0.97, 1);
    }

    [Theory]
    [InlineData(0.4)]
    [InlineData(0.7)]
    public void AGaussianCloudWithEverWeakerDirectionsIsOnePiece(double decay)
    {
        var random = new Random(3);
        Matrix axes = Gaussian(random, 8, 20);
        var (records, _) = Table(
            random, 1000, 1, _ => Cloud(random, axes, direction => Math.Pow(decay, direction), _ => 0));

        ClusteredTable fit = SubspaceClustering.Fit(records, new() { Threads = 1 });

        Assert.Single(Assert.Single(fit.Model.Clusters).Pieces);
    }

    [Fact]
    public void AFlagThatChangesNothingElseMakesNoCluster()
    {
        var random = new Random(4);
        var (centres, axes) = (Gaussian(random, 2, 12), Gaussian(random, 2, 12));
        var (records, labels) = Table(random, 1000, 2, label =>
            [.. Cloud(random, axes, _ => 0.1, j => 3 * centres[label, j]), random.Next(2)]);

        ClusteredTable fit = SubspaceClustering.Fit(records, new() { Threads = 1 });

        Assert.Equal([2, 2], fit.Model.Clusters.Select(cluster => cluster.Pieces.Count));
        Assert.InRange(Purity(labels, fit), 0.99, 1);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void AnEvenlyFilledSquareIsOneCluster(int seed)
    {
        var random = new Random(seed);
        var (records, _) = Table(random, 600, 1, _ => [random.NextDouble(), random.NextDouble()], hidden: 0);

        Assert.Single(SubspaceClustering.Fit(records, new() { Threads = 1 }).Model.Clusters);
    }

    [Fact]
    public void ARecordingIsNotCutIntoPatches()
    {
        var random = new Random(5);
        Matrix phases = Uniform(random, 1, 10);
        var records = new Matrix(1000, 10, Values(10_000, cell =>
            Math.Sin((cell / 10 * (1 + (cell % 10)) / 300.0) + (6 * phases[0, cell % 10]))
            + (0.1 * random.NextGaussian())));
        int Pieces(StreamOrder order) => Union.Fit(records, new() { Threads = 1, Order = order }).Pieces.Count;

        Assert.InRange(Pieces(StreamOrder.Time), 1, Pieces(StreamOrder.None) / 2);
    }

    private static double[] Values(int count, Func<int, double> value) => [.. Enumerable.Range(0, count).Select(value)];

    private static Matrix Uniform(Random random, int rows, int columns) =>
        new(rows, columns, Values(rows * columns, _ => random.NextDouble()));

    private static Matrix Gaussian(Random random, int rows, int columns) =>
        new(rows, columns, Values(rows * columns, _ => random.NextGaussian()));

    private static double[] Cloud(
        Random random, Matrix axes, Func<int, double> spread, Func<int, double> centre, double noise = 0.05)
    {
        double[] values = Values(axes.Columns, j => centre(j) + (noise * random.NextGaussian()));
        for (int direction = 0; direction < axes.Rows; direction++)
        {
            Vectors.AddScaled(axes.Row(direction), spread(direction) * random.NextGaussian(), values);
        }

        return values;
    }

    /// <summary>Records of random classes, with some of their cells hidden.</summary>
    private static (double[,] Records, int[] Labels) Table(
        Random random, int count, int classes, Func<int, double[]> record, double hidden = 0.1)
    {
        int[] labels = [.. Enumerable.Range(0, count).Select(_ => random.Next(classes))];
        double[][] rows = Array.ConvertAll(labels, label => record(label));
        var records = new double[count, rows[0].Length];
        for (int cell = 0; cell < records.Length; cell++)
        {
            var (i, j) = Math.DivRem(cell, rows[0].Length);
            records[i, j] = random.NextDouble() < hidden ? double.NaN : rows[i][j];
        }

        return (records, labels);
    }

    private static double Purity(int[] labels, ClusteredTable fit) =>
        labels.Zip(fit.Labels).CountBy(pair => pair).GroupBy(count => count.Key.Second)
            .Sum(counts => counts.Max(count => count.Value)) / (double)labels.Length;
}
