using GrassFusion.Completion;
using GrassFusion.LinearAlgebra;
using GrassFusion.Solving;
using GrassFusion.Testing;

namespace GrassFusion.Tests.Solving;

/// <summary>
/// Tables at the edge of what can be solved. Each seed is one on which a rule of the search decides the outcome, so a
/// bound shows that the rule is there, and not how well such tables are solved on average.
/// </summary>
public class HardCaseTests
{
    private static readonly SolverOptions Open = new() { Threads = 1 }, Two = Open with { Clusters = 2, MaxRank = 5 };

    [Fact]
    public void TwoSubspacesAreToldApartFromASixthOfTheirCells() =>
        Assert.InRange(Scores.Mean(SparsePair, 1, 6, 7), 0, 0.08);

    [Fact]
    public void LearntPriorsAreLeftOutWhereTheyWouldSpoilTheFills()
    {
        var union = new Union(seed: 4, features: 100, [5, 5], records: 100, observed: 0.2, noise: 0.001);

        Assert.InRange(union.FillError(union.Fit(Two)), 0, 0.081);
    }

    [Fact]
    public void AnnealingFindsManySubspacesInFewRecords() =>
        Assert.InRange(Scores.Mean(FewOfMany, 1, 2), 0, 0.06);

    [Fact]
    public void LeftOutScoresFindSubspacesInVerySparseRecords()
    {
        var union = new Union(seed: 2, features: 40, [3, 3, 3, 3], records: 1400, observed: 0.13, noise: 0.01);

        Assert.InRange(LabelError(union, Open), 0, 0.45);
    }

    [Fact]
    public void ASubspaceTooRareForTheSketchIsBornFromTheJunk()
    {
        var union = new Union(seed: 1, features: 30, [3, 3, 3], 2000, 0.5, 0.02, labelOf: i => i % 70 == 0 ? 2 : i % 2);

        Assert.InRange(LabelError(union, Open), 0, 0.005);
    }

    [Fact]
    public void TheFitHelpsToChooseAmongTheCleanestShapes() =>
        Assert.InRange(Motions(seed: 9, observed: 0.3), 0, 0.17);

    [Fact]
    public void ShapeOverrulesProposalsThatGoByNearness() =>
        Assert.InRange(LabelError(Spectra(seed: 21), Two), 0, 0.2);

    [Fact]
    public void MostlyBlankPixelsShareOneNoiseVariance()
    {
        var union = Pixels(seed: 1);

        Assert.InRange(union.FillError(union.Fit(Two)), 0, 0.275);
    }

    [Fact]
    public void ASubspaceWithSkewedRecordsStaysOnePiece()
    {
        var union = new Union(seed: 1, features: 14, [2], records: 1500, observed: 0.5, noise: 0.3, random =>
            Math.Exp(random.NextGaussian()));

        Assert.Single(union.Fit(Open).Pieces);
    }

    [Fact]
    public void ShapeIsTrustedWhereThereIsNextToNoNoise() =>
        Assert.InRange(Motions(seed: 3, observed: 0.7), 0, 0.07);

    [Fact]
    public void ParallelPlanesInOneSubspaceAreSplitAcrossIt() =>
        Assert.InRange(Scores.Mean(ParallelPlanes, 1, 2), 0, 0.01);

    [Fact]
    public void FlatSubspacesAboveAPatchsRankAreNotTakenForCurved()
    {
        var union = new Union(seed: 1, features: 50, [20, 20], records: 800, observed: 0.8, noise: 0.05);

        Assert.Equal([20, 20], union.Fit(Open).Pieces.Select(piece => piece.Rank));
    }

    [Fact]
    public void HeldOutCellsDoNotKeepPiecesThatOnlyRareFlagsMade()
    {
        var random = new Random(5);
        var union = new Union(random, 800, observed: 0.5, _ => 0, _ =>
        {
            var level = random.NextGaussian();
            return [.. Enumerable.Range(0, 12)
                .Select(j => j < 6 ? (random.Next(8) == 0 ? 1 : 0) : level + random.NextGaussian())];
        });

        Assert.InRange(union.Fit(Open).Pieces.Count, 1, 4);
    }

    [Fact]
    public void RecordsWhoseHeldOutCellsAloneFixALoadingAreNotLostAsJunk() =>
        Assert.InRange(Scores.Mean(FewWideRecords, 3, 10, 11), 0, 0.035);

    [Fact]
    public void TheConsensusKeepsItsBordersWhereShapeNearlyAgrees()
    {
        var union = new Union(seed: 21, features: 60, [3, 3], records: 100, observed: 0.2, noise: 0.1);

        Assert.InRange(LabelError(union, Two with { MaxRank = 3 }), 0, 0.025);
    }

    /// <summary>One subspace has a little more evidence, and fills 2% worse.</summary>
    [Fact]
    public void ANoisyCurveKeepsItsPatches()
    {
        var random = new Random(6);
        var waves = Enumerable.Range(0, 30)
            .Select(_ => (Speed: 8 * (0.5 + random.NextDouble()), Phase: 6 * random.NextDouble())).ToArray();
        var union = new Union(random, 800, observed: 0.8, _ => 0, _ =>
        {
            var along = random.NextDouble();
            return [.. waves.Select(wave =>
                Math.Sin((along * wave.Speed) + wave.Phase) + (0.3 * random.NextGaussian()))];
        });

        var model = union.Fit(Open);

        Assert.InRange(model.Pieces.Count, 8, 48);
        Assert.InRange(union.FillError(model), 0, 0.421);
    }

    [Fact]
    public void HeldOutCellsStopSplitsThatOnlyRaiseTheEvidence()
    {
        var plain = new Union(seed: 2, features: 12, [3], records: 380, observed: 1, noise: 0.7);
        var clipped = new Union(new Random(2), 380, observed: 0.6, labelOf: row => row, row =>
            [.. plain.Truth.Row(row).ToArray().Select(value => Math.Max(value, 0))]);

        Assert.InRange(clipped.FillError(clipped.Fit(Open)), 0, 0.745);
    }

    [Fact]
    public void AFirstPartitionWhoseRanksAreTooLowIsGrownAndNotGivenUp()
    {
        var union = new Union(seed: 1, features: 40, [12, 12], records: 300, observed: 0.8, noise: 0.02);

        var first = new OpenSearch(union.Standardised(), Open, new Random(1), new Budget(1, default)).Run();

        Assert.Equal([12, 12], first.Subspaces.Select(subspace => subspace.Rank));
    }

    private static double FewWideRecords(int seed)
    {
        var union = new Union(seed, features: 100, [3], records: 24, observed: 0.4, noise: 0.001);
        return union.FillError(union.Fit(Open));
    }

    private static double LabelError(Union union, SolverOptions options) => union.LabelError(union.Fit(options));

    private static double SparsePair(int seed) =>
        LabelError(new(seed, features: 100, [5, 5], records: 100, observed: 0.17, noise: 0.001), Two);

    private static double FewOfMany(int seed) =>
        LabelError(new(seed, features: 25, [4, 4, 4, 4, 4], records: 300, observed: 0.35, noise: 0.01), Open);

    private static double ParallelPlanes(int seed)
    {
        var (random, plane) = (new Random(seed), new Union(seed, features: 20, [3], 1, 1, 0).Bases[0]);
        var union = new Union(random, 600, observed: 0.5, i => i % 2, side =>
        {
            double[] along = [random.NextGaussian(), random.NextGaussian(), 3 * side];
            return [.. MatrixProducts.Multiply(new Matrix(1, 3, along), plane).Data
                .Select(value => value + (0.05 * random.NextGaussian()))];
        });
        return LabelError(union, Open with { Proposals = Proposals.Random });
    }

    /// <summary>Image points of two rigid bodies that turn a little, seen by a camera that turns as well.</summary>
    private static double Motions(int seed, double observed)
    {
        const int Frames = 15;
        var random = new Random(seed);
        double[] turns = [.. Enumerable.Range(0, 8).Select(_ => 0.01 * random.NextGaussian())];
        return LabelError(
            new(random, records: 150, observed, i => i % 3 / 2, body =>
            {
                double Within(double half) => half * ((2 * random.NextDouble()) - 1);
                var (x, y, z) = body == 0 ? (Within(6), Within(4), Within(3)) : (2 + Within(2), Within(2), Within(2));
                return [.. Enumerable.Range(0, Frames).SelectMany(frame =>
                {
                    double Turn(int axis) => frame * (turns[axis] + (body * turns[4 + axis]));
                    var (u, v) = (x + (Turn(0) * z) + (Turn(2) * y) + (5 * Turn(3)), y + (Turn(1) * z) - (Turn(2) * x));
                    var scale = 800 / (25 + z - (Turn(0) * x) - (Turn(1) * y));
                    return new[] { 320 + (scale * u) + Within(0.1), 240 + (scale * v) + Within(0.1) };
                })];
            }),
            Two with { MaxRank = 4 });
    }

    /// <summary>Spectra of two materials. The first is seen in sun and in shade, and so lies in two lumps.</summary>
    private static Union Spectra(int seed)
    {
        var random = new Random(seed);
        double[] waves = [.. Enumerable.Range(0, 8).Select(_ => 6 * random.NextDouble())];
        double Wave(int which, int band) => Math.Sin((band * (1 + which) / 20.0) + waves[which]);
        return new(random, 100, observed: 0.4, i => i % 2, material =>
        {
            var light = Math.Exp((0.15 * random.NextGaussian()) - (material == 0 ? 0.5 * random.Next(2) : 0));
            var (first, second) = (0.04 * random.NextGaussian(), 0.03 * random.NextGaussian());
            return [.. Enumerable.Range(0, 60).Select(band => (0.04 * random.NextGaussian()) + (light * (2
                + (0.5 * Wave(0, band)) + (0.05 * Wave(1 + material, band)) + (first * Wave(3 + material, band))
                + (second * Wave(5, band)))))];
        });
    }

    /// <summary>Images of a stroke that is upright or slanted, with blank margins.</summary>
    private static Union Pixels(int seed)
    {
        const int Side = 14;
        var random = new Random(seed);
        return new(random, 100, observed: 0.5, i => i % 2, slanted =>
        {
            var (shift, slope) = (0.8 * random.NextGaussian(), (0.6 * slanted) + (0.2 * random.NextGaussian()));
            return [.. Enumerable.Range(0, Side * Side).Select(pixel => Math.Clamp(
                2 - Math.Abs((pixel % Side) - 6.5 - shift - (slope * ((pixel / Side) - 6.5))), 0, 1))];
        });
    }
}
