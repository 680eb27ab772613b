using GrassFusion.Completion;
using GrassFusion.LinearAlgebra;
using GrassFusion.Solving;

namespace GrassFusion.Tests.Solving;

/// <summary>Beside a real subspace, a second one is fitted to a few odd records.</summary>
public class PruningTests
{
    private const int Features = 20, Usual = 1500;

    private readonly Random _random = new(1);

    [Fact]
    public void ASmallSubspaceStays() => Assert.Equal(2, Left(Other(records: 30), rank: 2));

    [Fact]
    public void ScatteredRecordsAreNoCluster() =>
        Assert.Equal(1, Left([.. Enumerable.Range(0, 100 * Features).Select(_ => 0.5 * _random.NextGaussian())], 0));

    [Fact]
    public void ARareRecordThatRecursIsNoCluster() =>
        Assert.Equal(1, Left([.. Enumerable.Range(0, 25 * Features).Select(cell => Math.Sin(cell % Features))], 0));

    [Fact]
    public void RecordsTooFewToTestTheirSubspaceAreNoCluster() => Assert.Equal(1, Left(Other(records: 5), rank: 2));

    private static double[] Other(int records) =>
        new Union(seed: 2, Features, [2], records, observed: 1, noise: 0.05).Records.Data;

    private int Left(double[] odd, int rank)
    {
        double[] cells = [.. new Union(seed: 1, Features, [2], Usual, observed: 1, noise: 0.05).Records.Data, .. odd];
        ReadOnlyMemory<double>[] rows = [.. cells.Chunk(Features).Select(row => (ReadOnlyMemory<double>)row)];
        var budget = new Budget(1, default);
        var mixture = SubspaceSeed.FromLabels(
            ScalingEstimate.From(rows, Features).Standardise(rows),
            [.. rows.Select((_, row) => row < Usual ? 0 : 1)], clusters: 2, rank: 2, _random);
        mixture.Components[1].Subspace = mixture.Components[1].Subspace.WithRank(rank);
        mixture.Refine(FitPlan.Full with { HeldSteps = FitPlan.Always }, budget).Evaluate(budget);

        Pruning.Run(mixture);
        return mixture.Count;
    }
}
