using GrassFusion.Assignment;
using GrassFusion.Batch;
using GrassFusion.LinearAlgebra;
using GrassFusion.Solving;

namespace GrassFusion.Tests.Solving;

public class CountedSearchTests
{
    private const int Frames = 12, Tracks = 200, CarTracks = 40;

    private static readonly SolverOptions TwoMotions = new() { Clusters = 2, MaxRank = 4, Threads = 1 };

    [Fact]
    public void FusionSetsACarApartFromAStreetThatPerspectiveBends()
    {
        Matrix[] streets = [Street(seed: 1), Street(seed: 2), Street(seed: 3)];
        var others = TwoMotions with { Proposals = Proposals.Default & ~Proposals.Fusion };

        Assert.All(streets, tracks => Assert.InRange(Error(Clusters(tracks, TwoMotions)), 0, 0.03));
        Assert.InRange(streets.Average(tracks => Error(Clusters(tracks, others))), 0.1, 0.5);
    }

    [Fact]
    public void LocalProxiesDoNotDependOnTheThreads()
    {
        var tracks = Street(seed: 1);

        double[] Filled(int threads) =>
            Union.Answer(Union.Fit(tracks, TwoMotions with { Threads = threads }), tracks.Data).Filled;

        Assert.Equal(Filled(1), Filled(2));
    }

    [Fact]
    public void PlanesThatCrossAreKeptAlthoughTheyCutTheGraphOfLocalProxies()
    {
        var union = new Union(seed: 1, features: 3, [2, 2, 2], records: 300, observed: 1, noise: 0.003);

        Assert.InRange(union.LabelError(union.Fit(new() { Clusters = 3, MaxRank = 2, Threads = 1 })), 0, 0.05);
    }

    [Fact]
    public void NoisyClustersUnderHeldLabelsDoNotTakeTheirNoiseForDirections()
    {
        var union = new Union(seed: 2, features: 60, [1, 1], records: 60, observed: 0.3, noise: 0.7, random =>
            2 + random.NextGaussian());

        var model = union.Fit(new() { Clusters = 2, MaxRank = 5, Threads = 1 });

        Assert.Equal([1, 1], model.Clusters.Select(cluster => cluster.Rank));
    }

    [Fact]
    public void CloseFittingSubspacesStayTheClustersOfATableThatIsLooselySorted()
    {
        var random = new Random(1);
        var union = new Union(seed: 1, features: 12, [2, 2], records: 2, observed: 1, noise: 0);
        var learner = new TableLearner(
            [.. Enumerable.Range(0, 12).Select(j => $"f{j}")], new() { Clusters = 2, MaxRank = 2, Threads = 1 });

        // The subspaces take turns in runs of eight records, which lie elsewhere in each half of the table.
        for (var row = 0; row < 640; row++)
        {
            var record = Array.ConvertAll(new double[12], _ => 0.01 * random.NextGaussian());
            for (var a = 0; a < 2; a++)
            {
                var coefficient = (a == row / 320 ? 5 : 0) + random.NextGaussian();
                Vectors.AddScaled(union.Bases[row / 8 % 2].Row(a), coefficient, record);
            }

            learner.Observe(Stamp.None, record);
        }

        var model = learner.Fit(progress: null, setsBaseline: false, default);

        Assert.True(model.IsOrdered);
        Assert.Null(model.Time.Regimes.Motion);
    }

    /// <summary>Image points seen by a camera that drives ahead while a car crosses. Each lasts some frames.</summary>
    private static Matrix Street(int seed)
    {
        var random = new Random(seed);
        double Between(double least, double most) => least + ((most - least) * random.NextDouble());
        var tracks = new Matrix(Tracks, 2 * Frames);
        Array.Fill(tracks.Data, double.NaN);
        for (var i = 0; i < Tracks; i++)
        {
            var (x, y, depth, speed) = i < CarTracks
                ? (Between(-6, -2), Between(-1.5, 0), Between(24, 26), 0.15)
                : (Between(-12, 12), Between(-2, 4), Between(14, 50), 0);
            var length = random.Next(5, Frames + 1);
            foreach (var frame in Enumerable.Range(random.Next(Frames - length + 1), length))
            {
                tracks[i, 2 * frame] = 600 + (700 * (x + (speed * frame)) / (depth - frame)) + Between(-0.3, 0.3);
                tracks[i, (2 * frame) + 1] = 200 - (700 * y / (depth - frame)) + Between(-0.3, 0.3);
            }
        }

        return tracks;
    }

    private static int[] Clusters(Matrix tracks, SolverOptions options) =>
        [.. Union.Answer(Union.Fit(tracks, options), tracks.Data).Placements.Select(placement => placement.Cluster)];

    private static double Error(int[] clusters) =>
        Enumerable.Range(0, 2).Min(car =>
            clusters.Index().Average(track => track.Item == (track.Index < CarTracks ? car : 1 - car) ? 0.0 : 1));
}
