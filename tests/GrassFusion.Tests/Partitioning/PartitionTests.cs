using GrassFusion.LinearAlgebra;
using GrassFusion.Partitioning;
using MathNet.Numerics.LinearAlgebra;
using static GrassFusion.Tests.LinearAlgebra.TestMatrices;

namespace GrassFusion.Tests.Partitioning;

public class PartitionTests
{
    [Theory]
    [InlineData(0)]
    [InlineData(1e9)]
    public void KMeansFindsSeparateBlobsWhereverTheyLie(double offset)
    {
        Matrix points = Blobs(200, 7);
        Matrix moved = new(points.Rows, points.Columns, [.. points.Data.Select(value => value + offset)]);

        Assert.Equal(0, LabelError(KMeans.Partition(moved, 7, 3, new Random(1)), 7));
    }

    [Theory]
    [InlineData(0, 3)]
    [InlineData(1, 3)]
    [InlineData(2, 3)]
    [InlineData(12, 3)]
    public void IdenticalRecordsStillFillEveryCluster(int records, int clusters)
    {
        int[] expected = [.. Enumerable.Range(0, Math.Min(records, clusters))];

        Assert.Equal(expected, KMeans.Partition(new Matrix(records, 2), clusters, 2, new Random(1)).Distinct().Order());
        Assert.Equal(
            expected, SpectralEmbedding.Of(new Matrix(records, records), clusters).Partition(clusters, new Random(1))
                .Distinct().Order());
        Assert.Equal(new int[records], Dbscan.Partition(new Matrix(records, records), clusters));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(6)]
    public void TheEigengapCountsThePiecesOfAGraph(int pieces)
    {
        var embedding = SpectralEmbedding.Of(
            FromMathNet(CreateMatrix.Dense(60, 60, (i, j) => i % pieces == j % pieces ? 1.0 : 0)), 10);

        Assert.Equal(pieces, embedding.ClustersByEigengap());
        Assert.Equal(0, LabelError(embedding.Partition(pieces, new Random(1)), pieces));
    }

    [Theory]
    [InlineData(null)]
    [InlineData(4)]
    public void DbscanFindsBlobsAndGivesNoiseToTheNearest(int? clusters)
    {
        Matrix points = Blobs(120, 4);
        points[0, 0] += 15;

        Assert.Equal(0, LabelError(Dbscan.Partition(SquaredDistances(points), clusters), 4));
    }

    [Fact]
    public void OverlapSeparatesIncompleteSubspaces()
    {
        var random = new Random(1);
        Matrix affinity = Affinities.Overlap(MaskedRecords.Of(Union(90, 80, 3, 3, 0.5, random)));

        Assert.InRange(LabelError(SpectralEmbedding.Of(affinity, 3).Partition(3, random), 3), 0, 0.03);
    }

    [Fact]
    public void OverlapCountsOnlySharedFeatures()
    {
        const double Gap = double.NaN;
        Matrix affinity = Affinities.Overlap(
            MaskedRecords.Of(new Matrix(4, 4, [1, 2, 3, Gap, -2, -4, -6, 9, Gap, Gap, Gap, Gap, 0, 0, 0, 0])));

        AssertClose([0, 2, 0, 0, 2, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0], affinity.Data);
    }

    [Fact]
    public void DoubleCentringRecoversInnerProducts()
    {
        Matrix points = Gaussian(9, 3, new Random(1));
        var centred = (CreateMatrix.DenseIdentity<double>(9) - (1.0 / 9)) * points.ToMathNet();
        var directions = centred.NormalizeRows(2);

        AssertClose(centred.TransposeAndMultiply(centred), Affinities.InnerProducts(SquaredDistances(points)));
        AssertClose(
            directions.TransposeAndMultiply(directions).PointwiseMaximum(0).PointwisePower(2),
            Affinities.Centred(SquaredDistances(points)));
        AssertClose(
            directions.TransposeAndMultiply(directions).PointwiseAbs().PointwisePower(3),
            Affinities.Cosines(FromMathNet(centred), 3));
    }

    [Fact]
    public void NeighboursAreSymmetricAndNeverTheRecordItself() =>
        Assert.Equal(
            [0, 1, 0, 1, 0, 0.5, 0, 0.5, 0],
            Affinities.Neighbours(new Matrix(3, 3, [9, 5, 1, 5, 9, 2, 1, 2, 9]), 1).Data);

    private static Matrix Blobs(int count, int blobs)
    {
        Matrix points = Gaussian(count, blobs, new Random(2));
        for (int i = 0; i < count; i++)
        {
            points[i, i % blobs] += 20;
        }

        return points;
    }

    private static Matrix SquaredDistances(Matrix points) => FromMathNet(CreateMatrix.Dense(
        points.Rows, points.Rows,
        (i, j) => MathNet.Numerics.Distance.SSD(points.Row(i).ToArray(), points.Row(j).ToArray())));
}
