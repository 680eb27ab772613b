using GrassFusion.Assignment;
using GrassFusion.Completion;
using GrassFusion.Tests.Kernels;

namespace GrassFusion.Tests.Assignment;

public class AssignerTests
{
    private const int Features = 27;

    private static readonly Union Noisy = new(seed: 1, Features, [2, 3, 3], records: 900, observed: 0.4, noise: 0.3);
    private static readonly Union Clean = new(seed: 2, Features, [3, 3], records: 400, observed: 0.7, noise: 0.01);
    private static readonly SubspaceModel NoisyModel = Noisy.Fit(
        new() { Clusters = 3, MaxRank = 3, Proposals = Proposals.SelfExpression });
    private static readonly SubspaceModel CleanModel = Clean.Fit(
        new() { Clusters = 2, MaxRank = 3, Proposals = Proposals.SelfExpression });

    [Fact]
    public void AnswersAgreeWithThePlainReference()
    {
        var (model, scaling) = (NoisyModel, NoisyModel.Scaling);
        var (placements, filled, deviations) = Union.Answer(model, Noisy.Records.Data);
        foreach (var i in Rows.Where(100, i => placements[i].Status == RecordStatus.Assigned))
        {
            var seen = Rows.Where(Features, j => !double.IsNaN(Noisy.Records[i, j]));
            var values = Array.ConvertAll(seen, j => (Noisy.Records[i, j] - scaling.Centres[j]) / scaling.Scales[j]);
            var plain = model.Pieces.Select(
                c => (c.Subspace, Projection: new PlainProjection(c.Subspace, seen, values))).ToArray();
            var odds = Array.ConvertAll(
                plain, p => p.Subspace.Share
                    * Math.Exp(model.Tail.LogDensity(p.Projection.Misfit, p.Projection.LogVolume, seen.Length)));
            Assert.Equal(model.Clusters[Array.IndexOf(odds, odds.Max())].Id, placements[i].Cluster);
            Assert.Equal(odds.Max() / odds.Sum(), placements[i].Confidence, 1e-6);
            foreach (var j in Rows.All(Features).Except(seen))
            {
                var moments = Array.ConvertAll(plain, p => FillMoments(
                    p.Subspace, p.Projection, j, model.Tail.VarianceFactor(p.Projection.Misfit, seen.Length)));
                var mean = odds.Zip(moments, (weight, m) => weight * m.Mean).Sum() / odds.Sum();
                var variance =
                    odds.Zip(moments, (weight, m) => weight * (m.Variance + Math.Pow(m.Mean - mean, 2))).Sum()
                        / odds.Sum();
                Assert.Equal((mean * scaling.Scales[j]) + scaling.Centres[j], filled[(i * Features) + j], 1e-5);
                Assert.Equal(Math.Sqrt(variance) * scaling.Scales[j], deviations[(i * Features) + j], 1e-4);
            }
        }
    }

    [Fact]
    public void ObservedValuesComeBackBitForBitWithNoDoubt()
    {
        var (_, filled, deviations) = Union.Answer(NoisyModel, Noisy.Records.Data);
        Assert.All(Rows.Where(filled.Length, cell => !double.IsNaN(Noisy.Records.Data[cell])), cell =>
            Assert.Equal((Noisy.Records.Data[cell], 0), (filled[cell], deviations[cell])));
    }

    [Fact]
    public void AnAnswerDependsOnNeitherItsBatchNorTheThreads()
    {
        var whole = Union.Answer(NoisyModel, Noisy.Records.Data);
        var single = Noisy.Records.Data.Chunk(Features).Select(record => Union.Answer(NoisyModel, record)).ToArray();
        var (placements, filled) = (new Placement[whole.Placements.Length], new double[whole.Filled.Length]);
        new ParallelAssigner(NoisyModel, threads: 2).Assign(Noisy.Records.Data, placements, filled, default);

        Assert.Equal(whole.Placements, single.SelectMany(answer => answer.Placements));
        Assert.Equal(whole.Filled, single.SelectMany(answer => answer.Filled));
        Assert.Equal(whole.Placements, placements);
        Assert.Equal(whole.Filled, filled);
    }

    [Fact]
    public void AssigningAllocatesNothing()
    {
        var assigner = new Assigner(NoisyModel);
        var (placements, filled, deviations) = Union.Answer(NoisyModel, Noisy.Records.Data);
        assigner.Assign(Noisy.Records.Data, placements, filled, deviations);

        var before = GC.GetAllocatedBytesForCurrentThread();
        assigner.Assign(Noisy.Records.Data, placements, filled, deviations);

        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
    }

    [Fact]
    public void ConfidenceAndIntervalsAreCalibratedOnFreshRecords()
    {
        // The same seed gives the same subspaces, and the records beyond the first 900 are new.
        var fresh = new Union(seed: 1, Features, [2, 3, 3], records: 6000, observed: 0.3, noise: 0.3);
        var (placements, filled, deviations) = Union.Answer(NoisyModel, fresh.Records.Data);
        var assigned = Rows.Where(6000, i => i >= 900 && placements[i].Status == RecordStatus.Assigned);
        var accuracy =
            assigned.GroupBy(i => placements[i].Cluster)
                .Sum(group => group.CountBy(i => fresh.Labels[i]).Max(count => count.Value)) / (double)assigned.Length;
        var hidden = assigned.SelectMany(i => Enumerable.Range(i * Features, Features))
            .Where(cell => double.IsNaN(fresh.Records.Data[cell]));

        Assert.InRange(accuracy, 0.8, 0.98);
        Assert.Equal(accuracy, assigned.Average(i => placements[i].Confidence), 0.02);
        Assert.Equal(
            0.95,
            hidden.Average(cell => Math.Abs(filled[cell] - fresh.Truth.Data[cell]) <= 1.96 * deviations[cell] ? 1 : 0),
            0.02);
    }

    [Theory]
    [InlineData(0.3)]
    [InlineData(1.0)]
    public void OutlierScoresAreStandardNormalHoweverManyValuesAreObserved(double observed)
    {
        var fresh = new Union(seed: 2, Features, [3, 3], records: 3000, observed, noise: 0.01);
        var scores = Union.Answer(CleanModel, fresh.Records.Data).Placements.Skip(400).Where(p => p.HasCluster)
            .Select(p => p.OutlierScore).ToArray();

        Assert.Equal(0, scores.Average(), 0.3);
        Assert.Equal(1, Math.Sqrt(scores.Average(score => Math.Pow(score - scores.Average(), 2))), 0.15);
    }

    [Theory]
    [InlineData(0, RecordStatus.Insufficient)]
    [InlineData(1, RecordStatus.Insufficient)]
    [InlineData(3, RecordStatus.Insufficient)]
    [InlineData(4, RecordStatus.Assigned)]
    public void ARecordNeedsOneValueMoreThanTheRank(int values, RecordStatus status)
    {
        var (placements, filled, _) = Union.Answer(
            CleanModel, [.. Clean.Truth.Row(0).ToArray().Select((value, j) => j < values ? value : double.NaN)]);

        Assert.Equal((status, status == RecordStatus.Assigned), (placements[0].Status, placements[0].HasCluster));
        Assert.Equal(values > 0, double.IsFinite(filled[^1]));
    }

    [Theory]
    [InlineData(2)]
    [InlineData(1e6)]
    [InlineData(-1e300)]
    public void ASpikeMakesAnOutlierButSpoilsNeitherItsClusterNorItsFills(double spike)
    {
        var record = Clean.Truth.Row(1).ToArray();
        record.AsSpan(20).Fill(double.NaN);
        var sound = Union.Answer(CleanModel, record);
        record[3] += spike;

        var (placements, filled, _) = Union.Answer(CleanModel, record);

        Assert.Equal(
            (RecordStatus.Outlier, sound.Placements[0].Cluster, record[3]),
            (placements[0].Status, placements[0].Cluster, filled[3]));
        Assert.All(Enumerable.Range(20, Features - 20), j => Assert.Equal(sound.Filled[j], filled[j], 0.02));
    }

    [Fact]
    public void AnInfinityIsAGap()
    {
        double[] infinite = Clean.Truth.Row(0).ToArray(), gapped = Clean.Truth.Row(0).ToArray();
        (infinite[0], infinite[^1], gapped[0], gapped[^1]) =
            (double.PositiveInfinity, double.NegativeInfinity, double.NaN, double.NaN);

        Assert.Equal(Union.Answer(CleanModel, gapped).Filled, Union.Answer(CleanModel, infinite).Filled);
    }

    private static (double Mean, double Variance) FillMoments(
        Subspace subspace, PlainProjection projection, int feature, double tailFactor)
    {
        var (w, doubt, r) =
            (PlainProjection.Loadings(subspace, feature), PlainProjection.Doubt(subspace, feature), subspace.Rank);
        var z = MathNet.Numerics.LinearAlgebra.Vector<double>.Build.DenseOfEnumerable(
            projection.Coefficients.Append(1));
        var fromCoefficients = (projection.Covariance * (w.OuterProduct(w) + doubt).SubMatrix(0, r, 0, r)).Trace();
        return (w * z, (tailFactor * (subspace.Noise[feature] + fromCoefficients)) + (z * (doubt * z)));
    }
}
