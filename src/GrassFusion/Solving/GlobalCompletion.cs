using GrassFusion.Completion;
using GrassFusion.LinearAlgebra;
using GrassFusion.Partitioning;
using static GrassFusion.Tuning.ProposalTuning.GlobalCompletion;

namespace GrassFusion.Solving;

/// <summary>One low-rank completion of a whole sketch, and the partitions that its completed records suggest.</summary>
internal sealed class GlobalCompletion
{
    /// <summary>The completed records, seen from the sketch's origin, in an orthonormal basis of their own.</summary>
    private readonly Matrix _records;

    private readonly SparseRecords _sketch;
    private readonly int _rank;

    public GlobalCompletion(Sketch sketch, int rank, Random random, Budget budget)
    {
        SparseRecords records = _sketch = sketch.Records;
        _rank = Math.Max(0, Math.Min(Math.Min(rank, HighestRank), Math.Min(records.Count, records.FeatureCount) - 1));
        Mixture fit = Complete(records, _rank, random, budget);
        Subspace subspace = fit.Components[0].Subspace;
        IsPrecise = fit.NoiseShare < PreciseNoise;

        // The offset, seen from the origin, is a last direction along which every record has coefficient 1.
        var directions = new Matrix(_rank + 1, records.FeatureCount);
        Matrix coefficients = Projections.Coefficients(subspace, records, Rows.All(records.Count)),
            lifted = new(records.Count, _rank + 1);
        for (int a = 0; a <= _rank; a++)
        {
            subspace.Loading(a).CopyTo(directions.Row(a));
            for (int i = 0; i < records.Count; i++)
            {
                lifted[i, a] = a < _rank ? coefficients[i, a] : 1;
            }
        }

        Vectors.AddScaled(sketch.Origin(), -1, directions.Row(_rank));
        _records = MatrixProducts.Multiply(
            lifted, MatrixProducts.MultiplyByTranspose(directions, Orthonormal.Rows(directions)));
    }

    /// <summary>Whether the completion leaves next to no noise.</summary>
    public bool IsPrecise { get; }

    public int[] ByKMeans(int clusters, Random random) => KMeans.Partition(_records, clusters, KMeansRestarts, random);

    public int[] ByNeighbours(int clusters, Random random) =>
        SpectralEmbedding.Of(Affinities.Neighbours(Affinities.Cosines(_records), GraphNeighbours), clusters)
            .Partition(clusters, random);

    /// <summary>
    /// Shape interaction: cosines between the records' rows of left singular vectors. The right number of vectors is
    /// unknown, so those are preferred whose affinity falls into the cleanest blocks. Among the cleanest few, the
    /// fit of tight subspaces has a say too.
    /// </summary>
    /// <remarks>Under noise no number is right, and there is a partition for each of a few.</remarks>
    public int[][] ByShape(int clusters, int rank, Random random, Budget budget)
    {
        if (!IsPrecise)
        {
            return [.. Shapes([_rank / 2, ((3 * _rank) + 3) / 4, _rank], clusters, random, budget)
                .Select(shape => shape.Labels)];
        }

        int[] dimensions = Rows.Spread(
            [.. Enumerable.Range(clusters, Math.Max(_rank - clusters, 1))], MostDimensionsTried);
        return [Shapes(dimensions, clusters, random, budget).OrderBy(shape => shape.CutOverGap).Take(Finalists)
            .MinBy(shape => Math.Log(shape.CutOverGap) - (EvidenceWeight * Evidence(shape.Labels))).Labels];

        double Evidence(int[] labels) =>
            SubspaceSeed.FromLabels(_sketch, labels, clusters, Math.Max(rank - 1, 1), random)
            .Refine(FitPlan.Search with { HeldSteps = FitPlan.Always, Steps = 12 }, budget).Evidence / _sketch.Cells;
    }

    private (int[] Labels, double CutOverGap)[] Shapes(int[] dimensions, int clusters, Random random, Budget budget)
    {
        Matrix centred = MatrixProducts.Transpose(_records);
        for (int a = 0; a < centred.Rows; a++)
        {
            double mean = Vectors.Sum(centred.Row(a)) / centred.Columns;
            foreach (ref double value in centred.Row(a))
            {
                value -= mean;
            }
        }

        Matrix left = TruncatedSvd.Top(centred, _rank).Right;
        dimensions = [.. dimensions.Select(dimension => Math.Min(dimension, left.Rows)).Distinct()];
        return budget.Map(dimensions.Length, random, (trial, own, _) =>
        {
            // The constant column turns affine subspaces into linear ones.
            var shape = new Matrix(left.Columns, dimensions[trial] + 1);
            for (int i = 0; i < shape.Rows; i++)
            {
                for (int a = 0; a < shape.Columns; a++)
                {
                    shape[i, a] = a < dimensions[trial] ? left[a, i] : 1 / Math.Sqrt(shape.Rows);
                }
            }

            Matrix affinity = Affinities.Cosines(shape, Sharpness);
            var embedding = SpectralEmbedding.Of(affinity, clusters);
            int[] labels = embedding.Partition(clusters, own);
            double gap = embedding.Values.Count > clusters
                ? embedding.Values[clusters - 1] - embedding.Values[clusters]
                : 1;
            return (labels, GraphCuts.Normalised(affinity, labels, clusters) / Math.Max(gap, double.Epsilon));
        });
    }

    private static Mixture Complete(SparseRecords records, int rank, Random random, Budget budget)
    {
        FitPlan pass = FitPlan.Search with { Steps = 10, DropDirections = true };
        Mixture fit = SubspaceSeed.FromLabels(records, new int[records.Count], 1, rank, random).Refine(pass, budget);

        // Faint directions are switched off while the noise is still high, so they are offered again once it has
        // fallen.
        foreach (FitPlan plan in new[] { pass, pass with { DropDirections = false, LearnRanks = false } })
        {
            fit.Components[0].Subspace = SubspaceSeed.Grow(fit.Components[0].Subspace, rank, records, random);
            fit.Refine(plan, budget);
        }

        return fit;
    }
}
