using GrassFusion.Completion;
using GrassFusion.LinearAlgebra;
using GrassFusion.Solving;

namespace GrassFusion.Tests.Solving;

/// <summary>A pool of outliers is searched beside one known subspace.</summary>
public class BirthTests
{
    private const int Features = 20;

    private static readonly Union Known = new(seed: 1, Features, [2], records: 300, observed: 1, noise: 0.05);
    private readonly SubspaceModel _model = Known.Fit(new() { Clusters = 1, Threads = 1 });
    private readonly Random _random = new(2);
    private readonly Budget _budget = new(threads: 1, default);

    [Fact]
    public void ANewSubspaceIsBorn() =>
        Assert.Equal(1, Born(new Union(seed: 2, Features, [2], 100, observed: 0.8, noise: 0.05).Records.Data, 0.1));

    [Fact]
    public void KnownRecordsWithMoreNoiseAreNoNewSubspace() =>
        Assert.Equal(0, Born([.. Known.Records.Data.Select(value => value + (0.2 * _random.NextGaussian()))], 0.1));

    [Theory]
    [InlineData(0.05, 0)]
    [InlineData(0.3, 1)]
    public void AShiftedFeatureIsARegimeOnlyIfItIsCommon(double share, int born) => Assert.Equal(
        born, Born([.. Known.Records.Data.Select((value, cell) => value + (cell % Features == 3 ? 4 : 0))], share));

    [Theory]
    [InlineData(0.01, 0, 0)]
    [InlineData(0.05, 0.02, 0)]
    [InlineData(0.05, 0, 1)]
    public void RecordsThatStandStillAreARegimeOnlyIfTheySurelyAreCommon(double share, double error, int born) =>
        Assert.Equal(born, Born(
            [.. Enumerable.Range(0, 60 * Features)
                .Select(cell => (2 * Math.Sin(cell % Features)) + (0.002 * _random.NextGaussian()))],
            share,
            error));

    [Fact]
    public void RareJunkIsSearchedWithLessWorkThanCommonJunk()
    {
        double[] junk = new Union(seed: 2, Features, [2, 2, 2], records: 100, observed: 0.4, noise: 1).Records.Data;

        Born(junk, share: 0.01);
        var whenRare = _budget.Spent;
        Born(junk, share: 0.1);

        Assert.InRange(whenRare, 1, (_budget.Spent - whenRare) / 2);
    }

    private int Born(double[] cells, double share, double shareError = 0) => Births.Find(
        _model.Scaling.Standardise([.. cells.Chunk(Features).Select(record => (ReadOnlyMemory<double>)record)]),
        share, [_model.Pieces[0].Subspace], new(), _random, _budget, shareError).Count;
}
