using System.Runtime.CompilerServices;
using GrassFusion.Kernels;
using GrassFusion.LinearAlgebra;

namespace GrassFusion.Completion;

/// <summary>Projections of stored records on a subspace.</summary>
internal static class Projections
{
    /// <summary>Beside the summed rows, a projection's set-up costs about as much as this many more.</summary>
    private const int SetUpRows = 8;

    /// <summary>
    /// A table's row is about the packed triangle of this many more than the rank, and never less than that of one
    /// tile.
    /// </summary>
    private const int ExtraSide = 3, TileSide = 8;

    /// <summary>The multiply-adds of one projection, roughly.</summary>
    public static long Work(SparseRecords records, int rank) => Work(records.CellsPerRecord, rank);

    public static long Work(double cells, int rank) =>
        (long)((cells + rank + SetUpRows) * Math.Max(Packed.Size(rank + ExtraSide), Packed.Size(TileSide)) / 2);

    /// <summary>Loads and solves up to a vector's worth of records.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Project(this Projector projector, SparseRecords records, ReadOnlySpan<int> block)
    {
        for (int lane = 0; lane < block.Length; lane++)
        {
            int i = block[lane];
            if (records.IsDense)
            {
                projector.Load(lane, records.Features(i), records.Values(i), records.Gaps(i));
            }
            else
            {
                projector.Load(lane, records.Features(i), records.Values(i));
            }
        }

        projector.Solve(block.Length);
    }

    /// <summary>A row of coefficients for each chosen record.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Matrix Coefficients(Subspace subspace, SparseRecords records, ReadOnlySpan<int> rows)
    {
        var coefficients = new Matrix(rows.Length, subspace.Rank);
        Projector projector = Workspace.Current.ProjectorFor(subspace, records.IsDense);
        for (int start = 0; start < rows.Length; start += LaneCholesky.Lanes)
        {
            int lanes = Math.Min(LaneCholesky.Lanes, rows.Length - start);
            projector.Project(records, rows.Slice(start, lanes));
            projector.SolveCoefficients();
            for (int lane = 0; lane < lanes; lane++)
            {
                projector.CopyCoefficients(lane, coefficients.Row(start + lane));
            }
        }

        return coefficients;
    }

    /// <summary>Each record's squared residual, for each value beyond those that its coefficients use up.</summary>
    public static double[] MeanSquaredResiduals(Subspace subspace, SparseRecords records)
    {
        SparseRecords residuals = Residuals(subspace, records, Rows.All(records.Count));
        return Array.ConvertAll(
            Rows.All(records.Count),
            i =>
                Vectors.Dot(residuals.Values(i), residuals.Values(i))
                    / Math.Max(records.Observed(i) - subspace.Rank, 1));
    }

    /// <summary>What the subspace leaves unexplained of the chosen records.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static SparseRecords Residuals(Subspace subspace, SparseRecords records, ReadOnlySpan<int> rows)
    {
        Matrix coefficients = Coefficients(subspace, records, rows);
        SparseRecords residuals = records.Take(rows);
        for (int i = 0; i < residuals.Count; i++)
        {
            ReadOnlySpan<int> features = residuals.Features(i);
            Span<double> values = residuals.Values(i), theta = coefficients.Row(i);
            for (int cell = 0; cell < features.Length; cell++)
            {
                values[cell] -= subspace.Predict(features[cell], theta);
            }
        }

        return residuals;
    }
}
