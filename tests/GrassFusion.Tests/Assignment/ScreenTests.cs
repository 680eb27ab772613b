using GrassFusion.Assignment;
using GrassFusion.Completion;

namespace GrassFusion.Tests.Assignment;

public class ScreenTests
{
    private const int Features = 50;

    /// <summary>More than one group of lanes, with a point and a subspace too large to screen among them.</summary>
    private static readonly int[] MixedRanks = [3, 1, 14, 5, 0, 2, 2, 7, 4, 3, 6];

    [Theory]
    [InlineData(1e-5, Tail.Lightest)]
    [InlineData(0.02, Tail.Lightest)]
    [InlineData(0.02, Tail.Heaviest)]
    [InlineData(0.3, 30)]
    public void ScreeningChangesNoAnswer(double noise, double freedom)
    {
        var union = new Union(seed: 3, Features, MixedRanks, records: 500, observed: 0.4, noise);
        var (model, records) = (TrueModel(union, noise, freedom), union.Records.Data);
        records.AsSpan(0, Features).Fill(double.NaN);
        records.AsSpan(Features + 4, Features - 4).Fill(double.NaN);
        (records[(2 * Features) + 1], records[3 * Features], records[4 * Features]) =
            (1e300, 30, double.NegativeInfinity);

        // A lone record is never screened, so its answer is the reference.
        var together = Union.Answer(model, records);
        var alone = records.Chunk(Features).Select(record => Union.Answer(model, record)).ToArray();

        Assert.Equal(alone.SelectMany(answer => answer.Placements), together.Placements);
        Assert.Equal(alone.SelectMany(answer => answer.Filled), together.Filled);
        Assert.Equal(alone.SelectMany(answer => answer.Deviations), together.Deviations);
    }

    [Theory]
    [InlineData(0.02, 1, 1.1)]
    [InlineData(2, 4.9, 5)]
    public void ARecordIsProjectedOnlyOnTheSubspacesThatCouldHoldIt(double noise, double least, double most)
    {
        const int Blocks = 10;
        var union = new Union(seed: 4, Features, [3, 3, 3, 3, 3], Blocks * RecordBlock.Capacity, observed: 0.6, noise);
        var block = new RecordBlock(TrueModel(union, noise, Tail.Lightest));

        foreach (var records in union.Records.Data.Chunk(RecordBlock.Capacity * Features))
        {
            block.Project(records, RecordBlock.Capacity);
        }

        Assert.InRange((double)block.Projections / union.Records.Rows, least, most);
    }

    private static SubspaceModel TrueModel(Union union, double noise, double freedom)
    {
        double[] Each(double value) => [.. Enumerable.Repeat(value, Features)];
        var scaling = new FeatureScaling(
            Each(0), Each(1), Each(double.NegativeInfinity), Each(double.PositiveInfinity));
        var clusters = union.Bases.Select((basis, id) =>
        {
            var subspace = new Subspace(Features, basis.Rows) { Share = 1.0 / union.Bases.Length };
            Array.ForEach(Rows.All(basis.Rows), a => basis.Row(a).CopyTo(subspace.Loading(a)));
            Array.ForEach(Rows.All(Features), j => subspace.Noise[j] = noise * noise * (1 + (j % 3)));
            return new Piece(id, subspace, scaling);
        });
        return new SubspaceModel(
            1, [.. Rows.All(Features).Select(j => $"f{j}")], scaling, clusters, new Tail(freedom, Features),
            SubspaceModel.LeastOutlierThreshold, union.Bases.Length);
    }
}
