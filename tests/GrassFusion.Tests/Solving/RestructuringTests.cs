using GrassFusion.Completion;
using GrassFusion.Solving;

namespace GrassFusion.Tests.Solving;

public class RestructuringTests
{
    private static readonly Union Three = new(
        seed: 1, features: 30, [2, 2, 3], records: 600, observed: 0.7, noise: 0.02);

    [Fact]
    public void TwinsBecomeOneCluster() =>
        AssertCorrected([.. Three.Labels.Select((label, i) => label == 2 && i % 2 == 0 ? 3 : label)], rank: 3);

    [Fact]
    public void AMixedClusterIsSplit() => AssertCorrected([.. Three.Labels.Select(label => label / 2)], rank: 5);

    [Fact]
    public void RanksThatAreTooLowGrow() => AssertCorrected(Three.Labels, rank: 1);

    private static void AssertCorrected(int[] labels, int rank)
    {
        var (budget, random) = (new Budget(1, default), new Random(1));
        var mixture = SubspaceSeed.FromLabels(Three.Standardised(), labels, labels.Max() + 1, rank, random)
            .Refine(FitPlan.Full with { HeldSteps = FitPlan.Always }, budget);
        var restructuring = new Restructuring(mixture.Evaluate(budget), new(), random, budget);

        var rounds = Enumerable.Range(0, 10).TakeWhile(_ => restructuring.Round()).Count();

        Assert.InRange(rounds, 1, 5);
        Assert.Equal([2, 2, 3], mixture.Subspaces.Select(subspace => subspace.Rank).Order());
        Assert.Equal(3, Three.Labels.Zip(mixture.Labels()).Distinct().Count());
    }
}
