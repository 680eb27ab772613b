using GrassFusion.Cli.Report.Findings;
using GrassFusion.Inspection;
using GrassFusion.LinearAlgebra;
using GrassFusion.Streaming;
using GrassFusion.Testing;

namespace GrassFusion.Cli.Tests.Report;

public class DiskTests
{
    [Fact]
    public void MovesAndTranslationsKeepToTheDisksMetric()
    {
        var random = new Random(1);
        HyperbolicPoint Any() => HyperbolicPoint.Above(2 * random.NextGaussian(), 2 * random.NextGaussian());
        for (int trial = 0; trial < 100; trial++)
        {
            var (a, b, centre) = (Any(), Any(), Any());
            double distance = Distance(a.OnDisk, b.OnDisk);
            HyperbolicPoint log = distance / Math.Sinh(distance) * (b + (-a.Product(b) * a));

            Assert.Equal(distance, Math.Acosh(a.Product(b)), tolerance: 1e-6);
            Assert.Equal(distance, Distance(a.RelativeTo(centre).OnDisk, b.RelativeTo(centre).OnDisk), tolerance: 1e-6);
            Assert.Equal(0, Distance(centre.RelativeTo(centre).OnDisk, (0, 0)), tolerance: 1e-6);
            Assert.Equal(0, Distance(a.Move(log, double.MaxValue).OnDisk, b.OnDisk), tolerance: 1e-5);
        }
    }

    [Fact]
    public void HyperbolicDistancesFollowTheGivenOnes()
    {
        // Three tight groups on a line, two of them near each other.
        double[] places = [.. new[] { 0, 0.5, 1.4 }.SelectMany(centre => Enumerable.Range(0, 10)
            .Select(member => centre + (0.01 * member)))];
        var distances = new Matrix(30, 30, [.. places.SelectMany(a => places.Select(b => (a - b) * (a - b)))]);

        float[] picture = Assert.Single(PoincareEmbedding.Place([distances], proxies: 30));

        double Apart(int i, int j) => Distance(At(picture, i), At(picture, j));
        double[] rising = [Apart(0, 9), Apart(5, 15), Apart(15, 25), Apart(5, 25)];
        Assert.Equal(rising.Order(), rising);
        Assert.Equal(0.5 / 0.9, rising[1] / rising[2], tolerance: 0.15);
    }

    [Fact]
    public void FusionBringsProxiesToTheirOwnClustersSubspace()
    {
        var stream = new SyntheticStream(seed: 6, features: 30);
        double[][] records = [.. stream.Take(300, subspaces: 3)];
        SubspaceModel model =
            ModelFitter.Fit(records.Select(values => new StreamRecord(values)), new() { Clusters = 3 });

        FusionDisk disk = new ModelInspector(model).DrawFusion(
            model.Clusters, records.SelectMany(row => row).ToArray());

        int proxies = disk.Proxies.Count;
        double To(float[] step, int proxy, int cluster) =>
            Distance(At(step, proxy), At(step, proxies + disk.Subspaces.ToList().IndexOf(cluster)));
        double Spread(float[] step) =>
            Enumerable.Range(0, proxies).Average(proxy => To(step, proxy, disk.Proxies[proxy]));
        Assert.InRange(
            Enumerable.Range(0, proxies).Count(
                proxy => disk.Subspaces.MinBy(cluster => To(disk.Steps[^1], proxy, cluster)) == disk.Proxies[proxy]),
            0.95 * proxies,
            proxies);
        Assert.True(Spread(disk.Steps[^1]) < 0.8 * Spread(disk.Steps[0]));
    }

    private static (double X, double Y) At(float[] picture, int point) =>
        (picture[2 * point], picture[(2 * point) + 1]);

    private static double Distance((double X, double Y) a, (double X, double Y) b) =>
        2 * Math.Asinh(
            double.Hypot(a.X - b.X, a.Y - b.Y)
                / Math.Sqrt((1 - (a.X * a.X) - (a.Y * a.Y)) * (1 - (b.X * b.X) - (b.Y * b.Y))));
}
