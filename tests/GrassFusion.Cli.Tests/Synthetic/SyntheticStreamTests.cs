using GrassFusion.Cli.Synthetic;
using MathNet.Numerics.LinearAlgebra;

namespace GrassFusion.Cli.Tests.Synthetic;

public sealed class SyntheticStreamTests
{
    [Fact]
    public void AStreamHasTheRanksSharesGapsJunkAndBirthThatWereAskedFor()
    {
        var records = Draw(
            new()
            {
                Features = 10,
                Ranks = [1, 2, 4],
                Shares = [3, 1, 4],
                Noise = 0,
                Observed = 0.3,
                Junk = 0.1,
                Birth = 2000,
            },
            4000);

        Assert.Equal(
            [10, 1, 2, 4], records.GroupBy(record =>
                record.Label).OrderBy(group => group.Key).Select(group => Rank(group.Select(record => record.Truth))));
        Assert.InRange(records.FindIndex(record => record.Label == 3), 2000, 2020);
        Assert.InRange(records.Take(2000).Count(record => record.Label == 1) / 2000.0, 0.64, 0.71);
        Assert.InRange(records.Count(record => record.Label is null) / 4000.0, 0.085, 0.115);
        Assert.InRange(
            records.Sum(record => record.Observed.Zip(record.Truth)
                .Count(cell => cell.First == cell.Second)) / 40_000.0, 0.29, 0.31);
    }

    [Fact]
    public void ADriftingSubspaceSweepsTwiceItsRank() =>
        Assert.Equal(
            4, Rank(Draw(new() { Features = 10, Ranks = [2], Noise = 0, Drift = 200 }, 200)
                .Select(record => record.Truth)));

    private static int Rank(IEnumerable<double[]> records) =>
        Matrix<double>.Build.DenseOfRowArrays(records.Take(200))
            .Svd(computeVectors: false).S.Count(value => value > 1e-3);

    private static List<(int? Label, double[] Observed, double[] Truth)> Draw(SyntheticOptions options, int count)
    {
        var stream = new SyntheticStream(options);
        return [.. Enumerable.Range(0, count).Select(_ =>
        {
            var (observed, truth) = (new double[options.Features], new double[options.Features]);
            return (stream.Next(observed, truth), observed, truth);
        })];
    }
}
