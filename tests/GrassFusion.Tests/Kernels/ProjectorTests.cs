using CsCheck;
using GrassFusion.Completion;
using GrassFusion.Kernels;

namespace GrassFusion.Tests.Kernels;

public class ProjectorTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void ProjectionsAgreeWithThePlainReferenceAtEveryRank(bool byGaps) =>
        Gen.Select(Gen.Int[1, 20], Gen.Int[1, 45], Gen.Int).Sample(
        (rank, features, seed) =>
        {
            var random = new Random(seed);
            var subspace = Draw.Subspace(features, rank, random);
            var records = Enumerable.Range(0, random.Next(LaneCholesky.Lanes) + 1)
                .Select(_ => Draw.Record(features, random)).ToArray();
            var projector = Workspace.Current.ProjectorFor(subspace, areDense: true);
            foreach (var (lane, record) in records.Index())
            {
                if (byGaps)
                {
                    projector.Load(
                        lane, record.Features, record.Values, [.. Rows.All(features).Except(record.Features)]);
                }
                else
                {
                    projector.Load(lane, record.Features, record.Values);
                }
            }

            projector.Solve(records.Length);
            projector.SolveCoefficients();
            projector.SolveCovariance();

            foreach (var (lane, record) in records.Index())
            {
                var plain = new PlainProjection(subspace, record.Features, record.Values);
                Assert.Equal(plain.Misfit, projector.Misfit[lane], 1e-8);
                Assert.Equal(plain.LogVolume, projector.LogVolume[lane], 1e-9);
                for (var a = 0; a < rank; a++)
                {
                    Assert.Equal(plain.Coefficients[a], projector.Coefficients[a][lane], 1e-9);
                    Assert.Equal(plain.Covariance[a, a / 2], projector.Covariance[Packed.Index(a, a / 2)][lane], 1e-9);
                }
            }
        },
        seed: "0000000000aa",
        iter: 60,
        threads: 1);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void ScatterAddsEachKindOfTermWithItsPowerOfTheValue(bool byGaps)
    {
        const int Constants = 60, Linears = 11;
        var table = new FeatureTable();
        table.Reset(features: 7, Constants, Linears);
        double[] constant = [.. Enumerable.Range(1, table.ConstantLength).Select(Convert.ToDouble)],
            linear = [.. Enumerable.Range(101, table.LinearLength).Select(Convert.ToDouble)];

        if (byGaps)
        {
            table.ScatterByGaps([1, 6], [2, -3], [0, 2, 3, 4, 5], constant, linear, square: 10);
            table.ScatterByGaps([6], [5], [0, 1, 2, 3, 4, 5], constant, linear, square: 10);
            table.SpreadTotals(countTerm: 0);
        }
        else
        {
            table.Scatter([1, 6], [2, -3], constant, linear, square: 10);
            table.Scatter([6], [5], constant, linear, square: 10);
        }

        Assert.Equal([0, 40, 0, 0, 0, 0, 340], table.Squares.ToArray());
        Assert.All(Enumerable.Range(0, Constants), p => Assert.Equal(
            (0, constant[p], 2 * constant[p]), (table.Constant(p)[0], table.Constant(p)[1], table.Constant(p)[6])));
        Assert.All(Enumerable.Range(0, Linears), a => Assert.Equal(
            (0, 2 * linear[a], 2 * linear[a]), (table.Linear(a)[5], table.Linear(a)[1], table.Linear(a)[6])));
    }
}
