using GrassFusion.Kalman;
using GrassFusion.LinearAlgebra;
using GrassFusion.Temporal;
using GrassFusion.TimeLearning;

namespace GrassFusion.Tests.Temporal;

/// <summary>Gates are trained on cells whose truth is zero, so that each source's estimate is its error.</summary>
public class GatingTests
{
    private readonly Random _random = new(1);

    [Fact]
    public void AFeatureAtRestIsLeftAtItsNeighbours()
    {
        var gate = Train(cell => cell % 2 == 0 ? Gap(0.5, 0.01, activity: 0) : Gap(0.5, 1, activity: 2));

        Assert.InRange(gate.Weigh(Gap(0, 0, activity: 0)).Neighbours, 0.8, 1);
        Assert.InRange(gate.Weigh(Gap(0, 0, activity: 2)).Neighbours, 0, 0.4);
    }

    [Fact]
    public void ASubspaceThatIsFarFromThePastLosesWeight()
    {
        var gate = Train(cell => Gap(cell % 50 == 0 ? 10 : 0.2, 1));

        var (near, far) = (Gap(0, 0), Gap(0, 0) with { Subspace = new(10, 1) });

        Assert.InRange(gate.Weigh(far).Subspace / gate.Weigh(near).Subspace, 0, 0.5);
    }

    [Fact]
    public void TheSubspaceAloneFillsARecordThatItKnowsExactly() =>
        Assert.Equal(1, Train(_ => Gap(1, 0.1)).Weigh(Gap(0, 0) with { IsExact = true }).Subspace);

    [Fact]
    public void AFewWildErrorsDoNotDecideTheWeights()
    {
        GapEstimates Usual() => Gap(0, 1) with { Subspace = Estimate.Unknown, Forecast = Gap(0.2, 0).Subspace };

        var gate = Train(cell => cell % 200 == 0 ? Usual() with { Forecast = new(10, 1) } : Usual());

        Assert.InRange(gate.Weigh(Usual()).Neighbours, 0, 0.22);
    }

    private static GatingNetwork Train(Func<int, GapEstimates> gap) =>
        GatingFit.From([.. Enumerable.Range(0, 2000).Select(cell => new ValidationCell(gap(cell), 0))], features: 1);

    private GapEstimates Gap(double subspaceError, double neighbourError, double activity = 1) => new(
        Feature: 0, Band: 0, new(subspaceError * _random.NextGaussian(), 1),
        new(neighbourError * _random.NextGaussian(), 1), Estimate.Unknown, activity);
}
