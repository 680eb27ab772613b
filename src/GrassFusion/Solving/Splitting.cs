using GrassFusion.Completion;
using GrassFusion.LinearAlgebra;
using GrassFusion.Partitioning;
using GrassFusion.Tuning;
using static GrassFusion.Tuning.SearchTuning.Splitting;

namespace GrassFusion.Solving;

/// <summary>Halves a cluster that is two.</summary>
internal static class Splitting
{
    public static bool IsLargeEnough(Component component) =>
        component.Subspace.Rank > 0 && component.Size > RecordsPerDirection * (component.Subspace.Rank + 2);

    /// <summary>Two clusters for the members of one, or null where one is better.</summary>
    public static Mixture? Try(Mixture one, Random random, Budget budget)
    {
        Subspace subspace = one.Components[0].Subspace;
        Matrix coefficients = Projections.Coefficients(subspace, one.Records, Rows.All(one.Records.Count));
        List<int[]> halvings = subspace.Rank > 0 ? [AcrossFirstDirection(coefficients)] : [];
        if (subspace.Rank > 1)
        {
            halvings.Add(ByDirection(coefficients, random));
        }

        Mixture? two = halvings.Select(sides => Halve(one, sides)
            .Refine(FitPlan.Local with { HeldSteps = 2, Steps = 6 }, budget)).MaxBy(halves => halves.Evidence);

        // A real split shows within a few steps.
        return two is not null && two.Evidence > one.Evidence - two.Components[0].Subspace.Cost
            && AreTwo(two.Refine(FitPlan.Local, budget), one)
            ? two
            : null;
    }

    /// <summary>
    /// Whether two clusters are better than one over the same records. Evidence alone would also cut one subspace in
    /// two wherever its records are not spread like a Gaussian, so the halves must lie closer to theirs, or need fewer
    /// directions.
    /// </summary>
    public static bool AreTwo(Mixture two, Mixture one)
    {
        Subspace whole = one.Components[0].Subspace;
        double closer = two.Subspaces.Sum(half => half.Share * (whole.MeanLogNoise - half.MeanLogNoise))
            * one.Records.CellsPerRecord / 2;
        return two.Evidence > one.Evidence + (SearchTuning.LeastGain * one.Records.Count)
            && (closer > LeastCloser || two.Subspaces.Any(half => half.StrongRank < whole.StrongRank));
    }

    private static Mixture Halve(Mixture one, int[] sides)
    {
        Mixture two = one.Part([one.Components[0], one.Components[0]], one.Records);
        for (int i = 0; i < sides.Length; i++)
        {
            two.Components[sides[i]].Membership[i] = 1;
        }

        return two;
    }

    /// <summary>For a curved or lumpy cluster.</summary>
    private static int[] AcrossFirstDirection(Matrix coefficients) =>
        Array.ConvertAll(Rows.All(coefficients.Rows), i => coefficients[i, 0] > 0 ? 1 : 0);

    /// <summary>
    /// For several subspaces within one: coefficients are white and have no gaps, so those of different subspaces are
    /// nearly orthogonal.
    /// </summary>
    private static int[] ByDirection(Matrix coefficients, Random random)
    {
        Matrix points = Directions(coefficients, Rows.All(coefficients.Rows));
        Matrix landmarks = Directions(coefficients, Rows.Sample(Rows.All(points.Rows), Landmarks, random));
        int[] sides = SpectralEmbedding.Of(Affinities.Cosines(landmarks, Sharpness), 2).Partition(2, random);
        double second = sides.Sum();
        double[] weights = Array.ConvertAll(sides, side => side == 1 ? 1 / second : -1 / (sides.Length - second));
        Matrix affinities = MatrixProducts.MultiplyByTranspose(points, landmarks);
        for (int power = 1; power < Sharpness; power *= 2)
        {
            Vectors.Multiply(affinities.Data, affinities.Data, affinities.Data);
        }

        return Array.ConvertAll(Rows.All(points.Rows), i => Vectors.Dot(affinities.Row(i), weights) > 0 ? 1 : 0);
    }

    private static Matrix Directions(Matrix coefficients, int[] rows)
    {
        var points = new Matrix(rows.Length, coefficients.Columns + 1);
        for (int i = 0; i < rows.Length; i++)
        {
            coefficients.Row(rows[i]).CopyTo(points.Row(i));
            points.Row(i)[^1] = Lift;
            Vectors.Normalise(points.Row(i));
        }

        return points;
    }
}
