using GrassFusion.Batch;
using GrassFusion.Cli.Tests.Support;
using GrassFusion.Testing;
using MathNet.Numerics.LinearAlgebra;

namespace GrassFusion.Cli.Tests.Commands;

public sealed class BatchApiTests : IDisposable
{
    private readonly Tool _tool = new();

    [Fact]
    public async Task TheBatchApiAnswersAsFitDoesWithoutOrder()
    {
        var source = new SyntheticStream(seed: 3);
        double[][] records = [.. Enumerable.Range(0, 200).Select(row =>
        {
            double[] whole = source.Whole(row % 2);
            return source.WithGaps([.. whole, Math.Exp(whole[0]), whole[1] > 0 ? 1 : 0]);
        })];
        _tool.Write("table.csv", Csv.Of(records));

        Csv tool = (await _tool.SucceedAsync("fit table.csv --order none")).Table;
        ClusteredTable fit = SubspaceClustering.Fit(CreateMatrix.DenseOfRowArrays(records));

        Assert.Equal([FeatureKind.Positive, FeatureKind.Binary], fit.Model.Kinds.TakeLast(2));
        Assert.Equal(tool.Numbers("cluster"), fit.Labels.Select(label => (double)label));
        Assert.Equal(tool["status"], fit.Statuses.Select(status => status.ToString().ToLowerInvariant()));
        Assert.Equal(
            tool.Records().SelectMany(row => row), fit.Completed.ToRowMajorArray(), (a, b) => Math.Abs(a - b) < 1e-4);
    }

    public void Dispose() => _tool.Dispose();
}
