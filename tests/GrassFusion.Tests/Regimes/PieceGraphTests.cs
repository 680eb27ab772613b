using GrassFusion.Completion;
using GrassFusion.LinearAlgebra;
using GrassFusion.Regimes;

namespace GrassFusion.Tests.Regimes;

/// <summary>Pieces that are strokes in a plane, each given by its two ends and its number of records.</summary>
public class PieceGraphTests
{
    [Fact]
    public void StrokesThatMeetEndToEndAreOneCluster() =>
        Assert.Equal([0, 0], Groups([new(0, 0, 1, 0), new(1, 0, 2, 0.5)]));

    [Fact]
    public void StrokesThatCrossInTheirMiddlesAreTwo() =>
        Assert.All(
            Enumerable.Range(1, 4),
            seed => Assert.Equal([0, 1], Groups([new(-1, 0, 1, 0), new(-0.9, -0.1, 1.1, 0.1)], seed: seed)));

    [Fact]
    public void StrokesThatLeaveOnePointTheSameWayAreTwo() =>
        Assert.Equal([0, 1], Groups([new(0, 0, 1, 0), new(0, 0, 0.5, 0.85)]));

    [Fact]
    public void ASmallCopyJoinsTheStrokeThatItLiesIn() =>
        Assert.Equal([0, 0], Groups([new(0, 0, 1, 0), new(0.2, 0.025, 0.8, 0.025, Records: 45)]));

    [Fact]
    public void ACrumbDoesNotBridgeTwoClusters()
    {
        var groups = Groups([new(0, 0, 1, 0), new(1.1, 0, 2.1, 0), new(0.97, 0, 1.13, 0, Records: 14)]);

        Assert.Equal([0, 1], groups[..2]);
        Assert.InRange(groups[2], 0, 1);
    }

    [Fact]
    public void ACornerThatWasOneClusterStaysSo()
    {
        Stroke[] corner = [new(0, 0, 1, 0), new(1, 0, 1.2, 1)];

        Assert.Equal([0, 1], Groups(corner));
        Assert.Equal([0, 0], Groups(corner, wereOne: true));
    }

    private static int[] Groups(Stroke[] strokes, bool wereOne = false, int seed = 1)
    {
        var random = new Random(seed);
        int[] labels = [.. strokes.SelectMany((stroke, label) => Enumerable.Repeat(label, stroke.Records))];
        var union = new Union(random, labels.Length, observed: 1, i => labels[i], label =>
        {
            var (stroke, along) = (strokes[label], random.NextDouble());
            double[] point = [double.Lerp(stroke.X, stroke.ToX, along), double.Lerp(stroke.Y, stroke.ToY, along), 0];
            return Array.ConvertAll(point, value => value + (0.01 * random.NextGaussian()));
        });
        double[][] sample = [.. union.Records.Data.Chunk(3)];
        var scaling = new FeatureScaling(
            [0, 0, 0], [1, 1, 1], [.. Enumerable.Repeat(double.NegativeInfinity, 3)],
            [.. Enumerable.Repeat(double.PositiveInfinity, 3)]);
        var records = scaling.Standardise([.. sample.Select(record => (ReadOnlyMemory<double>)record)]);
        var mixture = SubspaceSeed.FromLabels(records, labels, strokes.Length, rank: 1, random)
            .Refine(FitPlan.Search with { HeldSteps = FitPlan.Always }, new Budget(1, default));
        var model = new SubspaceModel(
            1, ["x", "y", "z"], scaling, mixture.Subspaces.Select((subspace, id) => new Piece(id, subspace, scaling)),
            mixture.Tail, SubspaceModel.LeastOutlierThreshold, strokes.Length);
        return PieceGraph.Groups(model, sample, Array.ConvertAll(strokes, _ => wereOne ? 0 : -1));
    }

    private sealed record Stroke(double X, double Y, double ToX, double ToY, int Records = 200);
}
